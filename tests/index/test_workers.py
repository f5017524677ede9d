"""Parsing in this process, in local workers and on a Dask cluster gives one library."""

import gc
import os
import socket
import sys
import weakref

import psutil
import pytest
from msgspec import msgpack

from marie import Caption, Library, MarieError
from marie.index import cluster, indexer, intake, pipeline, workers
from marie.index.derive import derive
from marie.index.tasks import Group, Outcome, Task
from marie.match.keys import keys_of
from marie.parsing.parser import Parser
from marie.store.records import Record


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(pipeline, "POOL_WORK", 0)
    monkeypatch.setattr(pipeline, "TASK_WORK", 200)
    monkeypatch.setattr(indexer, "BATCH_WORK", 500)
    monkeypatch.setattr(intake, "WINDOW_CAPTIONS", 30)


@pytest.fixture
def build(tmp_path, many, contents):
    """Indexes the same captions into a new library that has words, counts and a reading of its own."""

    def run(name, **options):
        with Library(tmp_path / name) as library:
            with library.workspace.teach() as lesson:
                lesson.define("zorbler: kind of bird-1")
                lesson.adapt([("senses", "bass\tbass-8", 500.0)])
                lesson.accept("a crane", library.parse("a heron").meaning)
            odd = [Caption(text, text) for text in ("a zorbler", "a bass", "a crane")]
            assert library.add([*many(60), *odd], **options).added == 63
            assert [library.meaning(c.id).nodes[0].concept for c in odd] == ["zorbler-0", "bass-8", "heron-2"]
            return contents(library)

    return run


def test_a_pool_that_loses_a_worker_builds_the_same_library(build, small_tasks, monkeypatch):
    def kill_one(done):
        if done == 5:
            (set(psutil.Process().children()) - others).pop().kill()

    alone = build("alone")
    others = set(psutil.Process().children())
    monkeypatch.setenv("MARIE_WORKERS", "2")
    assert build("pool", progress=kill_one) == alone
    assert set(psutil.Process().children()) == others


def test_workers_that_fill_up_are_replaced(library, many, small_tasks, monkeypatch):
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(workers, "_SHARED_BYTES", 0)
    monkeypatch.setattr(workers, "_LEAST_BYTES", 1_000_000)
    monkeypatch.setattr(pipeline, "Pool", lambda _: workers.Pool(1))
    started, start = [], workers._Process
    monkeypatch.setattr(workers, "_Process", lambda: started.append(start()) or started[-1])
    assert library.add(many(8)).added == 8
    assert len(started) > 1


@pytest.mark.parametrize(("lesson", "starts"), [("dgo: misspelling of dog", 1), ("dgo: kind of dog-1", 2)])
def test_a_worker_outlives_new_spellings_only(library, many, small_tasks, monkeypatch, found, lesson, starts):
    def captions():
        yield from many(70)
        with library.workspace.teach() as teaching:
            teaching.define(lesson)
        yield from (Caption(f"late {n}", f"a dgo and {n + 2} hens") for n in range(40))

    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(workers, "_SHARED_BYTES", 1 << 40)
    monkeypatch.setattr(pipeline, "Pool", lambda _: workers.Pool(1))
    started, start = [], workers._Process
    monkeypatch.setattr(workers, "_Process", lambda: started.append(start()) or started[-1])
    library.add(captions())
    assert (len(started), len(found(library, "dog and hens"))) == (starts, 40)


def test_workers_that_always_die_end_the_run(library, many, small_tasks, monkeypatch):
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(workers, "_SERVE", "raise SystemExit(9)")
    with pytest.raises(MarieError, match="died 3 times"):
        library.add(many(5))


def test_a_script_without_a_main_guard_may_index_from_a_thread(tmp_path, python):
    script = """
        import os, sys, threading
        import marie, marie.index.pipeline

        print("started")
        os.environ["MARIE_WORKERS"] = "2"
        marie.index.pipeline.POOL_WORK = 0
        library = marie.Library(sys.argv[1])
        thread = threading.Thread(target=library.add, args=([marie.Caption("1", "a dog")],))
        thread.start()
        thread.join()
        print(len(library), os.times().children_user > 0 or os.name == "nt")
    """
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "msgspec.py").write_text("raise SystemExit('imported from the working folder')")
    assert python(script, tmp_path / "library", cwd=tmp_path / "work").communicate() == (
        "started\n1 True\n",
        "",
    )


def test_a_small_add_starts_no_workers(library, many, monkeypatch):
    monkeypatch.setenv("MARIE_WORKERS", "2")
    others, during = set(psutil.Process().children()), set()
    library.add(many(20), progress=lambda _: during.update(psutil.Process().children()))
    assert during == others


def test_a_bad_number_of_workers_is_explained(library, many, small_tasks, monkeypatch):
    monkeypatch.setenv("MARIE_WORKERS", "all")
    with pytest.raises(MarieError, match="MARIE_WORKERS must be"):
        library.add(many(1))


@pytest.fixture
def parsed(monkeypatch):
    """The texts that this process parses from now on."""
    texts, parse = [], Parser.parsing
    monkeypatch.setattr(Parser, "parsing", lambda self, text: texts.append(text) or parse(self, text))
    return texts


def test_identical_texts_are_parsed_once(library, small_tasks, parsed):
    library.add(Caption(str(n), ("a dog", "a cat")[n % 2], fields={"n": n}) for n in range(100))
    with Library(library.folder) as later:
        later.add([Caption("0", "a dog", image="moved.jpg"), Caption("new", "a cat")])
    assert (parsed, len(library)) == (["a dog", "a cat"], 101)
    library.reindex()
    assert sorted(parsed) == ["a cat", "a cat", "a dog", "a dog"]


def test_parsers_of_earlier_lessons_are_freed(library):
    lexicons = []
    for word in ("zorbler", "quindle", "frabbit"):
        with library.workspace.teach() as lesson:
            lesson.define(f"{word}: kind of bird-1")
        library.add([Caption(word, f"two {word}s", keywords=[word])])
        lexicons.append(weakref.ref(keys_of(library.workspace.parser.lexicon)))  # which ends with it
    assert [lexicon() is None for lexicon in lexicons] == [True, True, False]


def test_deriving_leaves_nothing_for_the_garbage_collector(library, sample_captions):
    """Workers run without it."""

    def derived(captions):
        groups = [Group([place], [Record.of(caption)]) for place, caption in enumerate(captions)]
        return derive(dialect, msgpack.encode(Task("", b"", groups)))

    dialect = msgpack.encode(library.workspace.lessons.dialect())
    derived(sample_captions[::3])  # loads what is loaded at first use
    gc.collect()
    gc.disable()
    try:
        assert not msgpack.decode(derived(sample_captions[1::3]), type=Outcome).failures
        assert gc.collect() < 100
    finally:
        gc.enable()


def test_a_twin_lends_the_meaning_of_its_text_and_nothing_else(library_of, sample_captions):
    extras = {"title": "A red barn", "keywords": ["old truck"], "date": "1943", "fields": {"state": "Ohio"}}
    library = library_of(*(Caption(caption.id, caption.text, **extras) for caption in sample_captions[::10]))
    for caption in sample_captions[::10]:
        library.add([Caption("twin", caption.text)])
        assert library.meaning("twin") == library.parse(caption.text).meaning


def test_a_text_that_kills_every_worker_costs_only_itself(library, small_tasks, monkeypatch):
    fragile = """if True:
        import os, sys
        sys.path[:] = sys.argv[1:]
        from marie.index import derive, workers
        sound = derive.derive
        derive.derive = lambda dialect, task: os._exit(9) if b"poison" in task else sound(dialect, task)
        workers.serve()
    """
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(workers, "_SERVE", fragile)
    monkeypatch.setattr(workers, "_TRIES", 1)
    report = library.add(Caption(text, text) for text in ("a dog", "poison"))
    assert (report.added, report.refused) == (1, [("poison", "each process that tried to parse it died")])


def test_what_is_taught_during_a_job_is_parsed_by_its_workers(pets, small_tasks, monkeypatch):
    def captions():
        with pets.workspace.teach() as lesson:
            lesson.touch_all()
        yield Caption("hen", "A hen")

    pools = []
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(pipeline, "Pool", lambda _: pools.append(workers.Pool(1)) or pools[-1])
    assert (pets.add(captions()).added, pets.outdated, len(pools)) == (1, 0, 1)


def test_a_caption_that_trips_the_parser_costs_only_itself(pets, monkeypatch, found):
    parse = Parser.parsing
    monkeypatch.setattr(Parser, "parsing", lambda self, text: 1 / 0 if "sofa" in text else parse(self, text))
    report = pets.add([Caption("1", "a sofa"), Caption("2", "a hen")])
    assert (report.added, [id for id, _ in report.refused]) == (1, ["1"])
    pets.reindex()
    assert (pets.get("dog").text, found(pets, "animal")) == ("A dog sleeps on a sofa", {"cat", "horse", "2"})
    assert "'dog'" in pets.check()[0]


WORKER = """
    import asyncio, sys
    from distributed import Worker

    async def main():
        async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False) as worker:
            print("ready", flush=True)
            await worker.finished()

    asyncio.run(main())
"""


SCHEDULER = """
    import asyncio
    from distributed import Scheduler

    async def main():
        options = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
        async with Scheduler(**options) as scheduler:
            print(scheduler.address, flush=True)
            await scheduler.finished()

    asyncio.run(main())
"""


@pytest.fixture
def scheduler(python):
    """A real scheduler's process, with its `address`."""
    process = python(SCHEDULER)
    process.address = process.stdout.readline().strip()
    assert process.address.startswith("tcp://127.0.0.1:")
    return process


def test_a_cluster_that_loses_a_worker_builds_the_same_library(build, small_tasks, scheduler, python):
    def kill_one(done):
        if done == 5:
            hands[0].kill()

    hands = [python(WORKER, scheduler.address) for _ in range(2)]
    assert [hand.stdout.readline() for hand in hands] == ["ready\n"] * 2
    assert build("cluster", scheduler=scheduler.address, progress=kill_one) == build("alone")
    assert [hand.poll() is None for hand in hands] == [False, True]


@pytest.mark.opensearch
def test_dask_workers_write_to_opensearch_with_their_own_credentials(
    library, library_of, many, contents, small_tasks, scheduler, python, monkeypatch
):
    def kill_one(done):
        if done == 5:
            hands[0].kill()

    alone = contents(library_of(*many(60)))
    monkeypatch.setattr("marie.store.opensearch.writing.courier.upload", None)  # in this process
    hands = [python(WORKER, scheduler.address) for _ in range(2)]
    assert [hand.stdout.readline() for hand in hands] == ["ready\n"] * 2
    assert library.add(many(60), scheduler=scheduler.address, progress=kill_one).added == 60
    assert contents(library) == alone
    hands[1].kill()
    python(WORKER, scheduler.address, env=os.environ | {"MARIE_OPENSEARCH_USER": "ann"})
    with pytest.raises(MarieError, match="Set both"):
        library.reindex(scheduler=scheduler.address)


def test_a_cluster_that_lacks_workers_or_goes_away_is_explained(library, many, scheduler, monkeypatch):
    def captions():
        scheduler.kill()
        yield from many(1)

    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.2)
    with pytest.raises(MarieError, match="has no workers"):
        library.add(many(1), scheduler=scheduler.address)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    with pytest.raises(MarieError, match="Check that it runs"):
        library.add(captions(), scheduler=scheduler.address)


def test_a_scheduler_that_is_not_there_is_explained(library, many, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved, pytest.raises(MarieError, match="cannot be reached"):
        reserved.bind(("127.0.0.1", 0))
        library.add(many(1), scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(MarieError, match=r"marie\[cluster\]"):
        library.add(many(1), scheduler="tcp://127.0.0.1:0")


def test_a_worker_of_another_release_is_refused(library, many, monkeypatch):
    monkeypatch.setattr("marie.index.derive.stamp", lambda: "another")
    with pytest.raises(MarieError, match="same release"):
        library.add(many(1))
    assert len(library) == 0
