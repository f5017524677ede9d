"""Counting the form that scene graphs give to each sort of fact. `triples()` uses the counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from marie.parsing.parser import Parser
from marie.parsing.scene_graph.facts import Fact
from marie.parsing.scene_graph.triples import JOINED, OMITTED, Conventions, SceneGraph

LEAST = 2  # cases that a sort needs to be listed


def count_conventions(graphs: Iterable[dict[str, Any]], parser: Parser) -> dict[str, str]:
    """Each sort's forms and their counts, as the cells of a table."""
    counts: Conventions = defaultdict(Counter)
    for record in graphs:
        graph = SceneGraph(record["text"], parser.parse(record["text"]).meaning, parser.lexicon)
        for fact in graph.facts:
            if form := _form(fact, graph, record["triples"]):
                for sort in graph.sorts(fact):
                    counts[sort][form] += 1
    return {
        sort: "\t".join(f"{form}\t{n}" for form, n in forms.most_common(4))
        for sort, forms in counts.items()
        if forms.total() >= LEAST
    }


def _form(fact: Fact, graph: SceneGraph, triples: list[list[str]]) -> str:
    """The template of the annotators' triple for this fact; nothing if they left out its subject."""
    subject, other = graph.names[fact.subject], graph.names.get(fact.other, "")
    things = {name for triple in triples for name in triple[::2]}
    if fact.kind in ("attribute", "compound", "entry") and any(
        _same(name, subject) and f" {fact.words} " in f" {name}" for name in things
    ):
        return JOINED
    for first, relation, second in (triple for triple in triples if len(triple) == 3):
        if relation == "is" and _same(first, subject) and fact.words and second.startswith(fact.words):
            if (rest := second.removeprefix(fact.words)) in ("", " of"):
                return f"S,is,W{rest}"
        elif fact.kind == "entry":
            if _same(first, fact.words) and _same(second, subject):
                return f"W,{relation},S"
        elif other and _same(first, subject) and _same(second, other):
            return f"S,{_template(relation, fact)},O"
        elif other and _same(first, other) and _same(second, subject):
            return f"O,{_template(relation, fact)},S"
    return OMITTED if fact.kind != "entry" or any(_same(name, subject) for name in things) else ""


def _same(one: str, other: str) -> bool:
    """Whether two names have the same head, number apart."""
    return one.rpartition(" ")[2].removesuffix("s") == other.rpartition(" ")[2].removesuffix("s")


def _template(relation: str, fact: Fact) -> str:
    spaced = f" {relation} "
    for words, mark in ((fact.verb, "V"), (fact.words, "W")):
        if words and fact.kind != "compound":
            spaced = spaced.replace(f" {words} ", f" {mark} ", 1)
    return spaced.strip()
