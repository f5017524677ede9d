"""What the parser reads: sentences of tokens."""

from marie.meaning import Senses, Value

NameWord = tuple[str, int, int]  # folded word, start, end


class Token:
    """A word, a punctuation mark, or the several written words that one format rule recognised.

    `form` is "" for words and punctuation, or else one of:

    number, ordinal, measure, date   with a `value`
    code          bu# 147781, hangar no. 2: a `value`, and a `head` where the label names a thing
    designation   F/A-18C, with its concept in `senses`
    person        with man, woman or person in `senses`, and `names`
    place         a town, state or country, with `senses` and `names`
    name          a title or any other name, with `names`, and a `head` where a word of it gives its type
    """

    def __init__(self, text: str, start: int, end: int, word: str, written: str = "", form: str = "") -> None:
        self.text = text  # as written, but with entities decoded
        self.start = start  # offsets into the original text; the words of an expansion share theirs
        self.end = end
        self.word = word  # folded, and expanded where it was an abbreviation
        self.written = written  # the folded word as written, where `word` is an expansion or a correction
        self.form = form
        self.senses: Senses = ()
        self.value: Value | None = None
        self.head = ""  # the common noun that types a name or a code: "pond" in Turkey Pond
        self.names: tuple[NameWord, ...] = ()
        self.setting: bool | None = None  # whether a place is the photo's, if its position tells

    def at(self, start: int, end: int) -> "Token":
        """The same token in another place."""
        moved = Token(self.text, start, end, self.word, self.written, self.form)
        moved.senses, moved.value, moved.head = self.senses, self.value, self.head
        moved.names, moved.setting = self.names, self.setting
        return moved


class Sentence:
    """The tokens of a sentence, without its final stop."""

    def __init__(self, tokens: list[Token], aside: bool = False) -> None:
        self.tokens = tokens
        self.aside = aside  # a credit line, negative number or publication note
