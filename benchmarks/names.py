"""How well the names of people and places are found in real captions.

    python benchmarks/names.py DATA [-v]

The labels are captions/labels/names.tsv, on the captions of DATA/wild. A labelled name is `found` if a name
of any type overlaps it, and `typed` if that name is of the labelled type; a name with a typing noun counts as
a place. It is `clean` if none of its words is read as a common word, but for a place's last, which may give
its type. `precision` is the share of the people and places read that overlap a labelled name of their type.
Each figure is given for the captions as they are, and for the same captions in three other letter cases.
"""

import argparse
import string
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from samples import print_table, rows

from marie.parsing.tokens.sentences import sentences
from marie.parsing.tokens.token import Token
from marie.words.lexicon import shipped

LABELS = Path(__file__).parent.parent / "captions" / "labels" / "names.tsv"
TYPES = ("person", "place")
CASES = {
    "as written": str,
    "Title Case": lambda text: " ".join(word[:1].upper() + word[1:] for word in text.split(" ")),
    "UPPER CASE": lambda text: text.translate(str.maketrans(string.ascii_lowercase, string.ascii_uppercase)),
    "lower case": lambda text: text.translate(str.maketrans(string.ascii_uppercase, string.ascii_lowercase)),
}


class Name(NamedTuple):
    type: str
    start: int
    end: int

    def overlaps(self, token: Token) -> bool:
        return token.start < self.end and self.start < token.end


def labelled(data: Path) -> Iterator[tuple[str, list[Name]]]:
    texts: dict[str, dict[str, str]] = {}
    for line in LABELS.read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            collection, caption, spans = line.split("\t")
            if collection not in texts:
                path = data / "wild" / collection / "captions.jsonl"
                texts[collection] = {row["id"]: row["text"] for row in rows(path)}
            pairs = (span.split(":") for span in spans.split())
            yield texts[collection][caption], [Name(kind, *map(int, at.split("-"))) for kind, at in pairs]


def outcomes(text: str, names: list[Name]) -> Iterator[tuple[str, bool, str]]:
    """Each thing judged: its figure, whether it is right, and its words."""
    tokens = [token for each in sentences(text, shipped()) for token in each.tokens]
    for name in names:
        within, words = [token for token in tokens if name.overlaps(token)], text[name.start : name.end]
        types = {"place" if token.form == "name" and token.head else token.form for token in within}
        unsettled = within[:-1] if name.type == "place" and len(within) > 1 else within
        yield f"{name.type} found", not types.isdisjoint([*TYPES, "name"]), words
        yield f"{name.type} typed", name.type in types, words
        yield f"{name.type} clean", not any(map(is_common, unsettled)), words
    for token in tokens:
        if token.form in TYPES:
            is_right = any(name.type == token.form and name.overlaps(token) for name in names)
            yield f"{token.form} precision", is_right, token.text


def is_common(token: Token) -> bool:
    return (
        not token.form
        and len(token.word) > 2
        and token.word not in ("and", "the")
        and shipped().commonness(token.word) > 0
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="list the errors in the captions as written"
    )
    arguments = parser.parse_args()
    captions = list(labelled(arguments.data))
    print(f"{len(captions)} captions,", dict(Counter(name.type for _, names in captions for name in names)))
    shares = {}
    for case, rewritten in CASES.items():
        judged = [each for text, names in captions for each in outcomes(rewritten(text), names)]
        total = Counter(figure for figure, _, _ in judged)
        right = Counter(figure for figure, is_right, _ in judged if is_right)
        shares[case] = {figure: f"{100 * right[figure] / total[figure]:.0f}" for figure in sorted(total)}
        for figure in sorted(total) if arguments.verbose and rewritten is str else ():
            wrong = dict.fromkeys(
                words for each, is_right, words in judged if each == figure and not is_right
            )
            print(f"    not {figure}:", "; ".join(wrong))
    lines = [[figure, *(each[figure] for each in shares.values())] for figure in next(iter(shares.values()))]
    print_table(" | ".join(["Names", *shares]), lines)


if __name__ == "__main__":
    main()
