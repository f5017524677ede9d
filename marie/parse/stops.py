"""Which full stops belong to a word, and which end a sentence: lexicon/formats/stops.txt."""

from functools import cache
from typing import Final

from marie.words.data import data_lines

LEADING: Final = "leading"
MIDDLE: Final = "middle"
TRAILING: Final = "trailing"
STATE: Final = "state"


class Stops:
    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.openers: set[str] = set()
        for _, line in data_lines("formats/stops.txt"):
            kind, _, listed = line.partition(": ")
            if kind == "openers":
                self.openers.update(listed.split(", "))
            else:
                self.kinds.update(dict.fromkeys(listed.split(", "), kind))

    def ends_sentence(self, kind: str, gap: str, following: str) -> bool:
        """Whether an abbreviation's stop also ends the sentence, given the space and the word after it."""
        if kind == LEADING or not gap or not following[:1].isupper():
            return False
        return (
            kind != MIDDLE
            or len(gap) > 1
            or (following.lower() in self.openers and following != following.upper())
            or following == "A"
        )


@cache
def stops() -> Stops:
    return Stops()
