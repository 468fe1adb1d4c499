"""Threads take turns at the file system, and none waits for ever."""

from concurrent.futures import ThreadPoolExecutor, wait

from sunledger.storage import turns


def work():
    with turns.in_turn():
        return "done"


def test_a_thread_waits_for_its_turn(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 60)
    with ThreadPoolExecutor(1) as pool:
        with turns.in_turn():
            other = pool.submit(work)
            assert not wait([other], timeout=0.05).done
        assert other.result() == "done"


def test_a_thread_on_a_hung_drive_does_not_stop_the_others():
    with ThreadPoolExecutor(2) as pool, turns.in_turn():
        others = [pool.submit(work) for _ in range(2)]
        assert [other.result(timeout=30) for other in others] == ["done", "done"]
