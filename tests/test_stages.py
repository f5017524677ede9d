import gc
import threading

import pytest
from msgspec import msgpack

from marie.collector import uncollected
from marie.parsing.parser import Parser
from marie.stages import finished, in_step


def counting(name, stages, log):
    for stage in range(stages):
        log.append(f"{name}{stage}")
        yield
    return 6 // stages


def test_jobs_go_a_stage_at_a_time_and_an_error_ends_only_its_own():
    log = []
    first, failed, last = in_step([counting("a", 3, log), counting("b", 0, log), counting("c", 2, log)])
    assert (first, type(failed), last) == (2, ZeroDivisionError, 3)
    assert log == ["a0", "c0", "a1", "c1", "a2"]


def test_a_job_by_itself_raises_its_error():
    assert finished(counting("a", 2, [])) == 3
    with pytest.raises(ZeroDivisionError):
        finished(counting("a", 0, []))


def test_captions_mean_the_same_in_step_as_in_turn(sample_captions):
    texts, alone = [caption.text for caption in sample_captions], Parser()
    together = in_step(map(Parser().parsing, texts))
    assert [msgpack.encode(each.meaning) for each in together] == [
        msgpack.encode(alone.parse(text).meaning) for text in texts
    ]


def test_the_collector_runs_again_after_pauses_that_overlap():
    entered, may_leave = threading.Event(), threading.Event()

    @uncollected
    def pause():
        entered.set()
        may_leave.wait()

    other = threading.Thread(target=pause)
    with uncollected, uncollected:
        assert not gc.isenabled()
        other.start()
        entered.wait()
    may_leave.set()
    other.join()
    assert gc.isenabled()


def test_a_collector_that_was_off_stays_off():
    gc.disable()
    try:
        Parser().parse("a dog")
        assert not gc.isenabled()
    finally:
        gc.enable()
