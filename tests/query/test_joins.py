"""The index's own unification against the plain one: every bound holds, and most are tight."""

from random import Random

import pytest
from msgspec.structs import replace

import marie
from marie.match.keys import keys_of
from marie.match.pairs import CROWDED, is_posted, pair_terms
from marie.match.path_rules import link_rules
from marie.match.pattern import Pattern, Slot, Tie
from marie.match.scene import Scene
from marie.match.unify import CutShort, unify
from marie.meaning import Kind, Node
from marie.query.exact import lazy
from marie.query.exact.joins import coarse, joined
from marie.query.exact.matches import ExactMatches
from marie.store.courier import spelled
from marie.store.selecting.rows import EVERYTHING, bearing
from marie.words.data import data_path

pytestmark = pytest.mark.each_store

AWKWARD = [
    "Two giraffes stand near each other",
    "A man and a woman and two boys sit on a bench",
    "A couple and a child wave at a bat",  # rival senses
    "A woman with a man in a hat watches a crane with a telescope",  # close calls
    "A boy without a helmet is not riding a bicycle",
    ". ".join(f"A {thing} is near a goat" for thing in ["cart", "barn", "gate"] * 3),
    "A girl holds a kite. " * 22,
]
ANYTHING = frozenset(["is:thing", "is:event", "is:quality"])


@pytest.fixture(scope="module")
def indexed(new_library, store_kind):
    """A view with each row's scene, of captions that between them need every inference rule."""
    lines = data_path("inference/links.txt").read_text(encoding="utf-8").split("\n")
    examples = [line.split(" | ")[1] for line in lines if line.startswith("    # ")]
    with new_library(store_kind) as library:
        library.add(marie.Caption(str(n), text) for n, text in enumerate(examples + AWKWARD))
        view, keys = library.workspace.snapshot(), keys_of(library.workspace.parser.lexicon)
        rows = list(view.in_order(EVERYTHING))
        yield view, {row: Scene(each, keys) for row, each in zip(rows, view.meanings(rows), strict=True)}


def slot(wants, *, distinct=True, count=None):
    return Slot(Node(Kind.THING, "", (), 0, 0, count=count), frozenset(wants), distinct)


def bounds_around_matches(pattern, indexed):
    view, scenes = indexed
    matches, undecided = set(), set()
    for row, scene in scenes.items():
        try:
            matches.update([row] if unify(pattern, scene) is not None else [])
        except CutShort:
            undecided.add(row)
    for bounds in coarse(pattern), joined(pattern, view):
        certain, possible = (set(view.in_order(rows)) for rows in bounds)
        assert certain - undecided <= matches <= possible, pattern
    return certain, possible - set(view.in_order(bearing(CROWDED)))


@pytest.mark.parametrize("rule", [*filter(is_posted, link_rules().paths), "against", "and"])
def test_the_index_alone_decides_a_tie_by_any_rule(indexed, rule):
    pattern = Pattern((slot(ANYTHING), slot(ANYTHING)), (Tie(rule, 0, 1),))
    certain, possible = bounds_around_matches(pattern, indexed)
    assert possible <= certain


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_index_alone_adds_up_a_count(indexed, count):
    certain, possible = bounds_around_matches(Pattern((slot(["c:person-1"], count=count),)), indexed)
    assert certain and possible <= certain


@pytest.mark.parametrize("seed", range(20))
def test_the_bounds_hold_for_any_pattern(indexed, seed):
    """Patterns are cut from the captions' own graphs, so that many match, and then given stray ties."""
    chance, scenes = Random(seed), list(indexed[1].values())
    for scene in chance.sample(scenes[:-2], 8) + chance.sample(scenes[-7:-2], 2):
        entities = chance.choices(list(scene.offers), k=chance.randint(1, 4))
        slots = tuple(
            slot(
                chance.choice([ANYTHING, chance.sample(sorted(scene.offers[each]), 1)]),
                distinct=chance.random() < 0.8,
                count=chance.choice([2, 3, 20]) if chance.random() < 0.1 else None,
            )
            for each in entities
        )
        possible = [
            Tie(r, a, b) for r in link_rules().paths for a in range(len(slots)) for b in range(len(slots))
        ]
        true = [t for t in possible if scene.links.leads(link_rules(), t[0], entities[t[1]], entities[t[2]])]
        ties = chance.sample(true, min(len(true), chance.randint(0, 3))) + chance.sample(possible, seed % 2)
        bounds_around_matches(Pattern(slots, tuple(ties), denial=chance.random() < 0.1), indexed)


def test_a_runner_up_attachment_is_posted_too(indexed):
    scene = indexed[1][min(indexed[1])]
    doubtful = replace(scene.meaning, links=[replace(link, weight=0.4) for link in scene.meaning.links])
    assert any(term.startswith("p:") for term in spelled(pair_terms(Scene(doubtful, scene._keys))))


@pytest.fixture
def farm(library_of):
    beasts, ties = ("goat", "cow", "hen", "pig"), ("near", "in", "behind")
    return library_of(*(f"{n + 2} {beasts[n % 4]}s {ties[n % 3]} a barn" for n in range(120)))


def test_a_count_reads_no_caption(farm, monkeypatch):
    monkeypatch.setattr(lazy, "_WORTH_NARROWING", 5)  # a cluster would sooner read so few
    results = farm.search("animal in a building", "exact", limit=0)
    monkeypatch.setattr(ExactMatches, "passing", None)
    assert results.total == 40


@pytest.mark.parametrize("sort", ["relevance", "date"])
def test_the_order_is_the_same_whenever_the_bounds_are_narrowed(farm, monkeypatch, sort):
    narrowed = [(hit.id, hit.score) for hit in farm.search("animal in a building", "exact", None, sort=sort)]
    monkeypatch.setattr(lazy, "_WORTH_NARROWING", 1000)
    assert narrowed == [
        (hit.id, hit.score) for hit in farm.search("animal in a building", "exact", None, sort=sort)
    ]


def test_a_quick_count_of_too_many_candidates_is_an_estimate(farm, monkeypatch):
    for name in "_NARROWED_QUICKLY", "_COUNTED", "_SAMPLED":
        monkeypatch.setattr(lazy, name, 50)
    results = farm.search("animal in a building", "exact", limit=0)
    assert results.quick_total.estimated and 30 <= results.quick_total.total <= 50
    assert results.total == 40
