"""The lease, the workers' own writes, and what a kill or a failed request leaves behind."""

import json
import signal
from contextlib import suppress
from itertools import count

import pytest
from click.testing import CliRunner

from marie import Caption, Library, MarieError
from marie.cli import main
from marie.index import indexer, pipeline
from marie.store import deliver
from marie.store.courier import Derived
from marie.store.opensearch import state
from marie.store.opensearch.store import ClusterStore
from marie.store.records import Record
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import parse_definition

pytestmark = pytest.mark.opensearch

HOLDING = """
    import sys
    import marie
    from marie.store.opensearch import state

    state.RENEWAL = 0.1
    with marie.Library(sys.argv[1]) as library, library.workspace.writing():
        print("holding", flush=True)
        sys.stdin.readline()
        try:
            library.remove(["cat"])
        except marie.MarieError as error:
            print(error, flush=True)
"""


def test_a_writer_keeps_others_out_until_it_falls_silent(pets, python, short_lease, monkeypatch, found):
    monkeypatch.setattr(state, "PATIENCE", 2.5)
    other = python(HOLDING, pets.folder)
    assert other.stdout.readline() == "holding\n"
    with pytest.raises(MarieError, match="Another program is writing"):
        pets.remove(["dog"])
    assert found(pets, "dog") == {"dog"}
    other.send_signal(signal.SIGSTOP)
    assert pets.remove(["dog"]) == 1
    other.send_signal(signal.SIGCONT)
    assert "has taken over" in other.communicate("\n")[0]
    assert "cat" in pets


def test_a_late_worker_cannot_undo_what_came_after(pets):
    store, late = (
        pets.workspace.store,
        [Derived(0, Record.of(Caption("dog", "A yak")), b"", [("w:", ["yak"], "")])],
    )
    with store.sole_writer():
        waybill = store.consign(1, {})(["dog"])
        pets.add([Caption("dog", "A goat")])
        assert "version conflict" in deliver(waybill, late).rejected[0]
    pets.remove(["dog"])
    with pytest.raises(MarieError, match="has taken over"):
        deliver(waybill, late)
    assert "dog" not in pets


def test_writes_whose_replies_are_lost_count_once(pets, relay, many):
    requests = count()

    def lose_every_third(request, forward):
        reply = forward()
        return (
            None
            if (request.command == "PUT" or "_bulk" in request.path) and not next(requests) % 3
            else reply
        )

    with Library(relay(pets.folder, lose_every_third)) as library:
        report = library.add([*many(5), Caption("dog", "A goat")])
        assert (report.added, report.changed, library.remove(["cat", "yak"])) == (5, 1, 1)
    assert (len(pets), pets.check()) == (7, [])


def test_only_the_items_that_the_engine_puts_off_are_sent_again(library, relay, many):
    """A real queue overflows only under load, so the relay keeps back the last item as the engine would."""
    sizes = []

    def overflow(request, forward):
        lines = request.body.splitlines(keepends=True)
        if "_bulk" not in request.path or sizes.append(len(lines) // 2) or len(sizes) > 1:
            return forward()
        request.body = b"".join(lines[:-2])
        items = json.loads(forward()[1])["items"]
        items.append({"index": {"status": 429, "error": {"type": "rejected_execution_exception"}}})
        return 200, json.dumps({"errors": True, "items": items}).encode()

    with Library(relay(library.folder, overflow)) as relayed:
        assert relayed.add(many(5)).added == 5
    assert (sizes, len(library)) == ([5, 1], 5)


def test_a_caption_that_the_engine_refuses_is_refused_alone(library, relay, many):
    def spoil(request, forward):
        request.body = request.body.replace(b'"row":1,', b'"row":"one",')
        return forward()

    with Library(relay(library.folder, spoil)) as relayed:
        report = relayed.add(many(3))
    assert (report.added, len(library), report.refused[0][0]) == (2, 2, "1")
    assert "OpenSearch refused it" in report.refused[0][1]


@pytest.mark.parametrize("survived", range(1, 10))
def test_a_lesson_that_is_cut_off_at_any_write_is_whole_or_absent(
    library_of, relay, impatient, monkeypatch, found, survived
):
    library, writes = library_of("A zorbler", "A dog"), []
    definition = [parse_definition("zorbler: kind of heron-2")]

    def cut_off(request, forward):
        if "_bulk" in request.path or (request.command != "GET" and ".state" in request.path):
            writes.append(request.path)
        return forward() if len(writes) <= survived else None

    with Library(relay(library.folder, cut_off)) as doomed, suppress(MarieError):
        Vocabulary(doomed.workspace).define(definition)
    monkeypatch.setattr(state, "ABANDONED", 0)
    is_taught = bool(library.workspace.lessons.statements())
    assert found(library, "heron") == ({"0"} if is_taught else set())
    Vocabulary(library.workspace).define(definition)
    assert (found(library, "heron"), library.outdated, library.check()) == ({"0"}, 0, [])


def test_a_killed_writer_is_resumed(library, python, many, short_lease):
    script = """
        import os, sys, marie
        from marie.index import indexer

        indexer.BATCH_WORK = 500
        captions = [marie.Caption(str(n), f"{n + 2} dogs") for n in range(40)]
        marie.Library(sys.argv[1]).add(captions, progress=lambda done: done == 20 and os.kill(os.getpid(), 9))
    """
    assert python(script, library.folder).wait() == -9
    held = len(library)
    report = library.add(Caption(str(n), f"{n + 2} dogs") for n in range(40))
    assert 20 <= held == report.unchanged < 40
    assert ([caption.id for caption in library], library.check()) == (list(map(str, range(40))), [])


def test_local_workers_write_for_themselves(library, library_of, many, contents, monkeypatch):
    alone = contents(library_of(*many(60)))
    for module, setting, value in (
        (pipeline, "POOL_WORK", 0),
        (pipeline, "TASK_WORK", 200),
        (indexer, "BATCH_WORK", 500),
    ):
        monkeypatch.setattr(module, setting, value)
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr("marie.store.opensearch.writing.courier.upload", None)  # in this process
    assert (library.add(many(60)).added, contents(library)) == (60, alone)


def test_a_search_does_not_parse_a_large_library_again(pets, monkeypatch, caplog, found):
    monkeypatch.setattr(ClusterStore, "unasked", 2)
    with pets.workspace.store.change() as change:
        change.start_afresh("another release")
    assert (found(pets, "dog"), pets.outdated) == ({"dog"}, 3)
    assert "Run `marie reindex`" in caplog.text
    pets.refresh()
    assert (pets.outdated, pets.check()) == (0, [])


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"terms": "w:yak"}, "postings do not match"),
        ({"meaning": "AAAA"}, "meaning is missing"),
        ({"record": {"text": "A yak"}}, "text has changed"),
        ({"words": {"text": ["yak"]}}, "keywords do not match"),
        ({"row": 1}, "searchable rows"),
        ({"row": 900}, "searchable rows"),
    ],
)
def test_check_finds_what_was_tampered_with_and_reindex_mends_it(pets, name, engine, fields, said):
    engine("POST", f"/{name}/_update/dog", {"doc": fields})
    [fault] = pets.check()
    assert said in fault
    pets.reindex()
    assert (pets.check(), len(pets)) == ([], 3)


def test_a_library_moves_to_the_cluster_and_back(library, sample_captions, tmp_path, contents):
    """With the commands of docs/opensearch.md."""

    def run(place, *command, input=None):
        result = CliRunner().invoke(main, ["--library", str(place), *command], input=input)
        assert result.exit_code == 0, result.output
        return result.stdout

    with Library(tmp_path / "first") as first:
        first.add([*sample_captions[::10], Caption("z", "A zorbler"), Caption("c", "A crane")])
        with first.workspace.teach() as lesson:
            lesson.accept("A crane", first.parse("A heron").meaning)
        run(first.folder, "lexicon", "define", "zorbler", "--kind-of", "heron-2")
        for old, new in (first.folder, library.folder), (library.folder, tmp_path / "last"):
            run(old, "lexicon", "export", words := str(tmp_path / "words.txt"))
            run(new, "lexicon", "import", words)
            run(old, "train", "--export", readings := str(tmp_path / "readings.jsonl"))
            run(new, "train", "--import", readings)
            run(new, "index", "-", input=run(old, "export"))
            with Library(new) as moved:
                assert (list(moved), contents(moved)[2]) == (list(first), contents(first)[2])
                assert moved.search("heron").total == 2
