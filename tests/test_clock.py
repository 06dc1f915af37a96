import threading

from fjspt import clock as module
from fjspt.clock import Clock


def test_a_pause_counts_on_no_related_clock_and_holds_up_other_threads(monkeypatch):
    now, seen = [0.0], []
    monkeypatch.setattr(module, "time", type("Time", (), {"perf_counter": lambda: now[0]}))
    whole, unrelated = Clock(10), Clock()
    stage, sibling = whole.stage(5), whole.stage(4)
    now[0] = 1
    with stage.paused():
        now[0] = 50
        other = threading.Thread(target=lambda: seen.append(sibling.remaining()))
        other.start()
        other.join(0.05)
        assert not seen
    other.join()
    now[0] = 52
    assert (seen, whole.remaining(), stage.elapsed(), unrelated.elapsed()) == ([3], 7, 3, 52)
