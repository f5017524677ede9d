"""How words and concepts are named.

A concept is its standard synonym and a sense number, whose range tells the part of speech:
`crane-4` is a noun, `red-51` an adjective, `fly-101` a verb and `fast-151` an adverb.
"""

from typing import Final

from marie.words.data import fold

# The number of a concept that a definition adds. WordNet's senses count on from it.
BASE_NUMBERS: Final = {"n": 0, "a": 50, "v": 100, "r": 150}


def word_key(word: str) -> str:
    """The spelling under which a word or phrase is filed: folded, with spaces between its parts."""
    folded = word.lower() if word.isascii() else fold(word)  # a call out of compiled code is dear
    if folded.isalnum():
        return folded
    return " ".join(folded.replace("-", " ").replace("_", " ").split())


def concept_name(word: str, pos: str, sense: int = 0) -> str:
    """The name of a word's sense; sense 0 is the one that a definition adds."""
    return f"{'_'.join(fold(word).split())}-{BASE_NUMBERS[pos] + sense}"


def split_name(name: str) -> tuple[str, int | None]:
    """The word and the number of `hot_dog-2`. A bare word has no number."""
    word, _, number = name.rpartition("-")
    if word and len(number) <= 3 and number.isascii() and number.isdigit():
        return word, int(number)
    return name, None


def part_of_speech(name: str) -> str:
    """The part of speech that a sense's number shows: "n", "v", "a" or "r"."""
    word, number = split_name(name)
    if word == "break" and number and number >= BASE_NUMBERS["r"]:
        return "v"  # the one word with more than 49 senses
    return "navr"[min((number or 0) // 50, 3)]
