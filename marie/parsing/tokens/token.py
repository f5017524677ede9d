"""What the parser reads: sentences of tokens."""

from msgspec import Struct

from marie.meaning import Senses, Value

NameWord = tuple[str, int, int]  # folded word, start, end


class Token(Struct, gc=False):
    """A word, a punctuation mark, or the several written words that one format rule recognised.

    `form` is "" for words and punctuation, or else one of:

    number, ordinal, measure, date   with a `value`
    code          bu# 147781, hangar no. 2: a `value`, and a `head` where the label names a thing
    designation   F/A-18C, with its concept in `senses`
    person        with man, woman or person in `senses`, and `names`
    place         a town, state or country, with `senses` and `names`
    name          a title or any other name, with `names`, and a `head` where a word of it gives its type
    """

    text: str  # as written, but with entities decoded
    start: int  # offsets into the original text; the words of an expansion share theirs
    end: int
    word: str  # folded, and expanded where it was an abbreviation
    written: str = ""  # the folded word as written, where `word` is an expansion or a correction
    form: str = ""
    senses: Senses = ()
    value: Value | None = None
    head: str = ""  # the common noun that types a name or a code: "pond" in Turkey Pond
    names: tuple[NameWord, ...] = ()
    setting: bool | None = None  # whether a place is where the photo was taken, if its position tells


class Sentence(Struct, gc=False):
    """The tokens of a sentence, without its final stop."""

    tokens: list[Token]
    aside: bool = False  # a credit line, negative number or publication note
