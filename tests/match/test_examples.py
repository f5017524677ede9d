"""Every path of links.txt and plausible.txt has an example, which fails without that path."""

from functools import cache
from typing import NamedTuple

import pytest
from msgspec.structs import replace

import marie
from marie.match import scene
from marie.match.keys import keys_of
from marie.match.path_rules import Rules, link_rules, placed_lines, plausible_rules
from marie.match.unify import unify
from marie.query.read.compile import compile_query
from marie.words.data import data_path
from marie.words.lexicon import shipped

ON_THE_CAPTION_ALONE = ("[denied]", "[generic]", "[viewpoint]")


class Example(NamedTuple):
    where: str
    heading: str
    texts: list[str]  # the query, a caption to find and one to avoid


def examples(file):
    written = data_path(f"inference/{file}").read_text(encoding="utf-8").split("\n")
    for where, line in placed_lines(file):
        if line.startswith("["):
            heading = line
        else:
            below = written[int(where.rpartition(" ")[2])]
            texts = below.removeprefix("    # ").split(" | ") if below.startswith("    # ") else []
            yield pytest.param(Example(where, heading, texts), id=f"{heading} {line.partition('  : ')[0]}")


@cache
def meaning(text):
    """The best reading with everything pictured, so that only the paths decide."""
    parsed = marie.parse(text).meaning
    nodes = [replace(node, pictured=1.0) for node in parsed.nodes]
    return replace(parsed, nodes=nodes, links=[link for link in parsed.links if link.weight == 1])


def matches(query, caption, rules):
    keys = keys_of(shipped())
    options = compile_query(meaning(query), keys).options
    return any(unify(option, scene.Scene(meaning(caption), keys), rules) is not None for option in options)


def without(example, *files):
    lines = placed_lines("classes.txt", *files)
    return Rules(((where, "nowhere" if where == example.where else line) for where, line in lines), "-")


@pytest.mark.parametrize("example", list(examples("links.txt")))
def test_an_entailing_path_is_needed_and_goes_no_further(example, monkeypatch):
    query, find, avoid = example.texts
    assert matches(query, find, link_rules())
    assert not matches(query, avoid, link_rules())
    rules = without(example, "links.txt")
    if example.heading in ON_THE_CAPTION_ALONE:
        monkeypatch.setattr(scene, "link_rules", lambda: rules)
        assert matches(query, avoid, rules)
    else:
        assert not matches(query, find, rules)


@pytest.mark.parametrize("example", list(examples("plausible.txt")))
def test_a_plausible_path_is_needed_and_makes_no_exact_match(example):
    query, find, avoid = example.texts
    assert matches(query, find, plausible_rules())
    assert not matches(query, avoid, plausible_rules())
    assert not matches(query, find, without(example, "links.txt", "plausible.txt"))
