"""Definition files: one statement a line, about one or more spellings of a word.

tiltrotor, tilt rotor: kind of aircraft-1 | an aircraft whose rotors tilt
boy-1: kind of child-1
w.t.: short for wind tunnel
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marie.errors import MarieError
from marie.words.data import data_lines, data_path, significant_lines
from marie.words.patterns import lazily

KIND_OF = "kind of"
INSTANCE_OF = "instance of"
NOT_KIND_OF = "not kind of"
SAME_AS = "same as"
PART_OF = "part of"
SHORT_FOR = "short for"
MISSPELLING_OF = "misspelling of"
PREFER = "prefer"
RELATIONS = (KIND_OF, INSTANCE_OF, NOT_KIND_OF, SAME_AS, PART_OF, SHORT_FOR, MISSPELLING_OF, PREFER)
REWRITING = (SHORT_FOR, MISSPELLING_OF)  # these lead to words, and the others to senses

_RELATION = lazily(rf":\s*({'|'.join(RELATIONS)})(?:\s|$)")


class Definition(NamedTuple):
    """One statement."""

    words: tuple[str, ...]  # spellings of one word, or senses such as `boy-1`
    relation: str
    targets: tuple[str, ...]  # senses; or the one phrase that the words are rewritten as
    gloss: str = ""
    source: str = ""  # its file
    line: int = 0

    def __str__(self) -> str:
        statement = f"{', '.join(self.words)}: {self.relation} {', '.join(self.targets)}"
        return f"{statement} | {self.gloss}" if self.gloss else statement

    def mistake(self, problem: str) -> MarieError:
        """An error that says where the statement stands."""
        return _mistake(self.source, self.line, problem)


def parse_definition(text: str, source: str = "", line: int = 0) -> Definition:
    """Read one statement. Whether its senses exist is for `Lexicon.check` to say."""
    statement, _, gloss = text.replace("\N{NO-BREAK SPACE}", " ").partition("|")
    found = _RELATION.search(statement)
    if not found:
        expected = ", ".join(RELATIONS)
        raise _mistake(source, line, f"expected a word, a colon, and then one of: {expected}")
    relation, right = found[1], statement[found.end() :].strip()
    words = _items(statement[: found.start()])
    targets = (right,) if relation in REWRITING else _items(right)
    if "" in words:
        raise _mistake(source, line, "a word is missing before the colon")
    if "" in targets:
        raise _mistake(source, line, f"a word is missing after '{relation}'")
    return Definition(words, relation, targets, gloss.strip(), source, line)


def read_definitions(text: str, source: str) -> list[Definition]:
    """The statements in the text of a file; `source` names the file in errors."""
    return _parsed(significant_lines(text), source)


def shipped_definitions() -> Iterator[Definition]:
    """The statements of lexicon/words/*.txt."""
    for path in sorted(data_path("words").glob("*.txt")):
        name = f"words/{path.name}"
        yield from _parsed(data_lines(name), f"lexicon/{name}")


def _parsed(lines: Iterable[tuple[int, str]], source: str) -> list[Definition]:
    return [parse_definition(line, source, number) for number, line in lines]


def _items(text: str) -> tuple[str, ...]:
    return tuple(map(str.strip, text.split(","))) if "," in text else (text.strip(),)


def _mistake(source: str, line: int, problem: str) -> MarieError:
    place = f"{source}, line {line}" if line else source
    return MarieError(f"{place}: {problem}" if place else problem)
