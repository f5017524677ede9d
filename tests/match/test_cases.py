"""Every rule of matching, through a real library: see cases.txt."""

from pathlib import Path

import pytest

import marie
from marie.words.data import significant_lines


def read_cases():
    cases = []
    for _, line in significant_lines((Path(__file__).parent / "cases.txt").read_text(encoding="utf-8")):
        mark, _, text = line.partition(" ")
        if mark.endswith("?"):
            cases.append((text, mark[:-1] or "exact", set(), set()))
        else:
            cases[-1][2 if mark == "+" else 3].add(text)
    return cases


CASES = read_cases()


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    texts = sorted({text for _, _, find, avoid in CASES for text in find | avoid})
    with marie.Library(tmp_path_factory.mktemp("cases") / "library") as library:
        library.add(marie.Caption(id=text, text=text) for text in texts)
        yield library


@pytest.mark.parametrize(("query", "mode", "find", "avoid"), CASES, ids=[case[0] for case in CASES])
def test_a_query_finds_what_it_should_and_nothing_that_it_should_not(library, query, mode, find, avoid):
    found = {hit.id for hit in library.search(query, mode, limit=None)}
    assert {"missed": find - found, "false": avoid & found} == {"missed": set(), "false": set()}
