"""Keyword mode: Whoosh's language, its errors, and an index that looks after itself."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, Library, MarieError
from marie.store.sqlite.whoosh_index import WhooshIndex

pytestmark = pytest.mark.each_store

CAPTIONS = [
    Caption("jet", "F-18 jet on the runway", title="Night launch", date="1987-05-02"),
    Caption("rocket", "Rocket model in a wind tunnel", keywords=("test", "scale model"), date="1961"),
    Caption("café", "Café in São Paulo", fields={"Taken By": "Zoë", "rolls": [7, 12]}),
    Caption("who", "The Who on a stage, to be or not"),
    Caption("wind", "A tunnel in the wind, a jet in the tunnel's mouth"),
    Caption("tokyo", "東京の夜 x"),
]
ALL = {caption.id for caption in CAPTIONS}


@pytest.fixture(scope="module")
def shelf(new_library, store_kind):
    with new_library(store_kind) as library:
        library.add(CAPTIONS)
        yield library


def found(library, query, **options):
    return {hit.id for hit in library.search(query, "keyword", limit=None, **options)}


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ("jet tunnel", {"wind"}),
        ("jet OR rocket", {"jet", "rocket", "wind"}),
        ("jet NOT runway", {"wind"}),
        ("jet -runway", {"wind"}),
        ("jet ANDNOT runway", {"wind"}),
        ("jet ANDMAYBE runway", {"jet", "wind"}),
        ("NOT jet", ALL - {"jet", "wind"}),
        ("NOT (jet OR NOT tunnel)", {"rocket"}),
        ("(jet OR rocket)AND(wind)", {"rocket", "wind"}),
        ('"wind tunnel"', {"rocket"}),
        ("\u201cwind tunnel\u201d", {"rocket"}),
        ('"tunnel wind"~3', {"wind"}),
        ("run*", {"jet"}),
        ("r?cket", {"rocket"}),
        ("*way", {"jet"}),
        ("*", ALL),
        ("F-18", {"jet"}),
        ("f-1*", {"jet"}),
        ("jet zzz*", set()),
        ("date:[1970 TO]", {"jet"}),
        ("date:{TO 1987}", {"rocket"}),
        ("(jet runway)^2.5 rocket^0.5 OR night", {"jet"}),
        ('"wind tunnel"^2', {"rocket"}),
        ("date:\ud80019*", {"jet", "rocket"}),
        ("jet^3 OR rocket", {"jet", "rocket", "wind"}),
        ("tunnel's", {"wind"}),
        ("night", {"jet"}),
        ("title:night", {"jet"}),
        ("text:night", set()),
        ("title:*", {"jet"}),
        ("Title:(night OR day)", {"jet"}),
        ('keywords:"scale model"', {"rocket"}),
        ("taken_by:zoe", {"café"}),
        ("rolls:12", {"café"}),
        ("id:who", {"who"}),
        ('date:"1987-05-02"', {"jet"}),
        ("jet,row:[a TO b]", set()),
        ("date:1987*", {"jet"}),
        ("date:[1960 TO 1970]", {"rocket"}),
        ("cafe sao", {"café"}),
        ("CAFÉ", {"café"}),
        ("sã*", {"café"}),
        ("the who", {"who"}),
        ('"to be or not"', {"who"}),
        ("or", {"who"}),
        ("x", {"tokyo"}),
        ("東京", {"tokyo"}),
    ],
)
def test_the_query_language(shelf, query, ids):
    assert found(shelf, query) == ids


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("", "empty"),
        ('"wind tunnel', "quotation mark is not closed"),
        ("(jet OR rocket", "bracket is not closed"),
        ('jet "?"', "quotation has no word"),
        ("jet)", "no opening one"),
        ("jet AND", "missing after AND"),
        ("OR jet", "missing before OR"),
        ("jet AND OR rocket", "missing after AND"),
        ("()", "missing after"),
        ("date:[1960", "low TO high"),
        ("colour:red", "field 'colour'.*taken_by"),
        ("!!!", "no word to search for"),
        ("(" * 30 + "jet" + ")" * 30, "nest"),
    ],
)
def test_a_malformed_query_is_told_its_fault(shelf, query, message):
    with pytest.raises(MarieError, match=message):
        shelf.search(query, "keyword")


def test_hits_fall_by_score_and_mark_their_words(shelf):
    results = shelf.search("tun* OR jet", "keyword")
    assert results[0].id == "wind"
    assert [hit.score for hit in results] == sorted((hit.score for hit in results), reverse=True)
    assert [results[0].text[start:end] for start, end in results[0].spans] == ["tunnel", "jet", "tunnel"]
    assert (results.total, all(hit.exact for hit in results)) == (3, True)


def test_filters_sorting_and_pages_work_here_too(shelf):
    assert found(shelf, "jet OR rocket", since="1980") == {"jet"}
    pages = [shelf.search("jet OR rocket", "keyword", 2, offset=at, sort="date") for at in (0, 2)]
    assert [hit.id for page in pages for hit in page] == ["rocket", "jet", "wind"]


def test_a_slip_is_offered_its_spelling(shelf):
    [note] = shelf.search("jet tunnle", "keyword").notes
    assert "tunnle" in note and "Did you mean" in note and "tunnel" in note


WORDS = st.sampled_from(["jet", "wind", "tunnel", "the", "a", "rocket", "nothing"])
TREES = st.recursive(
    WORDS,
    lambda inner: st.tuples(st.just("NOT"), inner) | st.tuples(st.sampled_from(["AND", "OR"]), inner, inner),
    max_leaves=6,
)


@settings(max_examples=60)
@given(TREES)
def test_operators_agree_with_plain_sets(shelf, tree):
    def written(tree):
        if isinstance(tree, str):
            return tree
        return (
            f"(NOT {written(tree[1])})"
            if len(tree) == 2
            else f"({f' {tree[0]} '.join(map(written, tree[1:]))})"
        )

    def meant(tree):
        if isinstance(tree, str):
            return {each.id for each in CAPTIONS if tree in each.text.lower().replace(",", "").split()}
        first, *second = map(meant, tree[1:])
        return (
            ALL - first if tree[0] == "NOT" else first & second[0] if tree[0] == "AND" else first | second[0]
        )

    assert found(shelf, written(tree)) == meant(tree)


PIECES = ["jet", "wind", "AND", "OR", "NOT", "ANDNOT", "REQUIRE", "TO", "title:", "date:", "row:", "~2", "^2"]
PIECES += "()[]{}\"'*?~^-:é\\\0\ud800" + " " * 12


@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_query_gets_an_answer_or_a_message(shelf, query):
    try:
        assert found(shelf, query) <= ALL
    except MarieError as error:
        assert "keyword query" in str(error) or "field" in str(error)


def test_the_index_follows_additions_replacements_and_removals(library_of):
    library = library_of("A red barn", "A red kite")
    assert found(library, "red") == {"0", "1"}
    library.add([Caption("1", "A blue kite"), Caption("2", "A red door")])
    library.remove(["0"])
    assert (found(library, "red"), found(library, "NOT red")) == ({"2"}, {"1"})
    assert library.check() == []
    library.remove(["1", "2"])
    assert found(library, "NOT red") == set()


def overwrite(folder, pattern):
    for path in folder.glob(pattern):
        path.write_bytes(b"ruined")


@pytest.mark.parametrize(
    "damage",
    [
        shutil.rmtree,
        lambda folder: shutil.rmtree(folder / "whoosh"),
        lambda folder: overwrite(folder, "whoosh/*.seg"),
        lambda folder: overwrite(folder, "whoosh/*.toc"),
        lambda folder: overwrite(folder, "manifest"),
    ],
)
@pytest.mark.folder_only
def test_a_lost_or_damaged_index_heals(library_of, damage):
    library = library_of("A red barn", "A blue kite")
    found(library, "red")
    damage(WhooshIndex(library.folder).folder)
    assert found(library, "red") == {"0"}
    assert library.check() == []


@pytest.mark.folder_only
def test_check_reports_damage(library_of):
    library = library_of("A red barn")
    found(library, "red")
    overwrite(WhooshIndex(library.folder).folder, "whoosh/*.seg")
    assert "keyword index is damaged" in library.check()[0]


def test_a_library_put_back_from_a_backup_gets_its_own_words(tmp_path):
    folder, backup = tmp_path / "library", tmp_path / "backup"
    with Library(folder) as library:
        library.add([Caption("0", "A barn")])
    shutil.copytree(folder, backup)
    for colour in ("red", "blue"):
        with Library(folder) as library:
            library.add([Caption("1", f"A {colour} kite"), Caption("2", "A gate")])
            assert found(library, colour) == {"1"}
        shutil.rmtree(folder)
        shutil.copytree(backup, folder)


def test_threads_share_one_index(library_of):
    library = library_of("A red barn", "A blue kite")
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: found(library, "red"), range(8))) == [{"0"}] * 8


@pytest.mark.folder_only
def test_whoosh_compiles_without_a_warning(library_of, tmp_path):
    import whoosh

    library = library_of("A red barn")
    shutil.copytree(whoosh.__path__[0], tmp_path / "whoosh", ignore=shutil.ignore_patterns("__pycache__"))
    script = f"import marie; print(marie.Library({str(library.folder)!r}).search(input(), 'keyword').total)"
    run = subprocess.run(
        [sys.executable, "-W", "always::SyntaxWarning", "-W", "always::DeprecationWarning", "-c", script],
        input='"red barn" OR b?r* OR [a TO c]',
        env=os.environ | {"PYTHONPATH": str(tmp_path), "MARIE_KEEP_MEANINGS": "1"},
        capture_output=True,
        text=True,
    )
    assert (run.stdout, run.stderr) == ("1\n", "")


def test_columns_with_odd_names_and_values_are_indexed(library_of):
    fields = {
        "Été": "chaud",
        "場所": "東京",
        "!!": "bang",
        "a/b": "x" * 70_000,
        "text": "shadow",
        "n": {"m": [1.5]},
    }
    library = library_of(Caption("0", "A barn", fields=fields), "A gate")
    for query in ("été:chaud", "場所:東京", "a_b:x*", "n:1.5", "barn"):
        assert found(library, query) == {"0"}


def test_scores_do_not_depend_on_when_captions_arrived(library_of):
    texts = ["A red barn", "A red kite over a red barn", "A gate", "A barn owl"]
    at_once, by_turns = library_of(*texts), library_of()
    for number, text in enumerate(texts):
        by_turns.add([Caption(str(number), text)])
        found(by_turns, "red")
    first, second = (
        [hit.score for hit in each.search("red OR barn", "keyword")] for each in (at_once, by_turns)
    )
    assert first == pytest.approx(second)


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ('"old mill"', "a"),
        ('"mill pond"', ""),
        ("date:[1920 TO 1931]", "ab"),
        ("date:{1920 TO 1931}", ""),
        ("date:{1920 TO]", "b"),
        ("date:[TO 1920]", "a"),
        ("town:[toledo TO toronto]", "a"),
        ("okonjo", "b"),
    ],
)
def test_phrases_keep_within_a_value_and_ranges_take_whole_bounds(library_of, query, ids):
    library = library_of(
        Caption("a", "A view", keywords=("old mill", "pond"), date="1920-02-03", fields={"town": "Topeka"}),
        Caption("b", "A view", date="1931-08-09", fields={"people": "Ada Okonjo"}),
    )
    assert {hit.id for hit in library.search(query, "keyword")} == set(ids)
