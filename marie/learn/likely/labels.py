"""Searches whose answers are known. captions/labels/README.md describes the files."""

import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from marie.caption import Caption
from marie.english.tables import inflect
from marie.learn.data import records, texts_by_id
from marie.query.likely import kinship
from marie.words.data import significant_lines
from marie.words.word_classes import word_classes

_SWAPPED = 1_500  # graphs


class Search(NamedTuple):
    """Every caption that is neither to find nor to ignore is a wrong answer, unless `among` is given."""

    query: str
    find: frozenset[str]
    ignore: frozenset[str] = frozenset()
    among: tuple[str, ...] = ()  # the only captions that are judged


class Sample(NamedTuple):
    collection: str
    captions: list[Caption]
    searches: list[Search]
    calibrates: bool = True  # if not, its labels only say which of two captions is the better answer


def samples(data: Path, labels: Path) -> Iterator[Sample]:
    for path in sorted((labels / "likely").glob("*.jsonl")):
        yield _judged(data, path)
    yield from map(_wild, sorted((data / "wild").iterdir()))
    yield _described(labels / "descriptions.txt")
    yield _swapped(data / "train/graphs.jsonl.gz")


def _judged(data: Path, path: Path) -> Sample:
    """The first line gives the ids of a real collection's captions, or else imagined captions."""
    header, *queries = records(path)
    if "source" in header:
        texts = texts_by_id(data / header["source"])
        captions = [Caption(id, texts[id]) for id in header["ids"]]
    else:
        captions = [Caption(str(number), text) for number, text in enumerate(header["captions"], 1)]
    return Sample(path.stem.rpartition("-")[0], captions, list(map(_search, queries)))


def _wild(folder: Path) -> Sample:
    captions = [Caption(record["id"], record["text"]) for record in records(folder / "captions.jsonl")]
    return Sample(folder.name, captions, list(map(_search, records(folder / "queries.jsonl"))))


def _search(record: dict[str, Any]) -> Search:
    return Search(record["query"], frozenset(record["find"]), frozenset(record["ignore"]))


def _described(path: Path) -> Sample:
    """One description of each photo is its caption, and the other is a query. They take turns.

    Imagined pairs share fewer words than real ones, so the teacher's nearest caption is right too.
    """
    from marie.learn.likely.teacher import SentenceEncoder

    pairs = [line.split(" | ") for _, line in significant_lines(path.read_text(encoding="utf-8"))]
    texts, queries = ([pair[(number + turn) % 2] for number, pair in enumerate(pairs)] for turn in (0, 1))
    encoder = SentenceEncoder()
    nearest = (encoder.encode(queries) @ encoder.encode(texts).T).argmax(axis=1)
    searches = [Search(query, frozenset([str(n), str(nearest[n])])) for n, query in enumerate(queries)]
    return Sample("descriptions", [Caption(str(n), text) for n, text in enumerate(texts)], searches, False)


def _swapped(path: Path) -> Sample:
    """Hard negatives: a caption in which two things or attributes have changed places, or a relation has."""
    chance, captions, searches = random.Random(0), list[Caption](), list[Search]()
    graphs = records(path)
    chance.shuffle(graphs)
    for graph in graphs:
        text, triples = graph["text"], [triple for triple in graph["triples"] if len(triple) == 3]
        if len(triples) < 2 or not (twins := list(_twins(text, triples))):
            continue
        ids = graph["id"], graph["id"] + " swapped"
        captions += [Caption(ids[0], text), Caption(ids[1], chance.choice(twins))]
        searches.append(Search(_retold(triples, chance), frozenset(ids[:1]), among=ids))
        if len(searches) == _SWAPPED:
            break
    return Sample("graphs", captions, searches, calibrates=False)


def _twins(text: str, triples: list[list[str]]) -> Iterator[str]:
    attributes = [(thing, value) for thing, relation, value in triples if relation == "is"]
    pairs = [(one, other) for a, one in attributes for b, other in attributes if a != b and one < other] * 3
    pairs += [(one, other) for one, relation, other in triples if relation != "is" and one != other]
    for one, other in pairs:
        parts = re.split(rf"\b({re.escape(one)}|{re.escape(other)})\b", text)
        if sorted(parts[1::2]) == sorted([one, other]):
            parts[1], parts[3] = parts[3], parts[1]
            yield "".join(parts)
    for _, relation, _ in triples:
        for rival in kinship.rival_relations(preposition := relation.rpartition(" ")[2])[:2]:
            if text.count(f" {preposition} ") == 1:
                yield text.replace(f" {preposition} ", f" {rival.replace('_', ' ')} ")


def _retold(triples: list[list[str]], chance: random.Random) -> str:
    """The graph in other words, as a query."""
    described: dict[str, str] = {}
    for thing, relation, value in triples:
        if relation == "is":
            described[thing] = f"{value} {described.get(thing, thing)}"
    related = [triple for triple in triples if triple[1] != "is"]
    chance.shuffle(related)
    clauses = [
        f"the {described.pop(one, one)} {_participle(relation)} the {described.pop(other, other)}"
        for one, relation, other in related
    ]
    return " and ".join([*clauses, *(f"the {each}" for each in described.values())])


def _participle(relation: str) -> str:
    verb, space, rest = relation.partition(" ")
    return relation if verb in word_classes().closed else inflect(verb, "present participle") + space + rest
