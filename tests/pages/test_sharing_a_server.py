import asyncio
import threading
import time
from collections import Counter, OrderedDict
from types import SimpleNamespace

import psutil
import pytest

from harness.classroom import hold_class, warm_up
from harness.driving import Server
from harness.visitor import Visitor
from pages.runtime import crowd, pool
from rapcore.cores import cores


@pytest.mark.parametrize("live_runs", [0, 20])
def test_short_work_is_not_starved_and_the_pool_stays_bounded(live_runs, monkeypatch):
    monkeypatch.setattr(crowd, "size", lambda: live_runs)
    leash, working, crowds, lock = pool.Leash(), set(), [], threading.Lock()

    def endless(checkpoint):
        while not checkpoint():
            with lock:
                working.add(threading.get_ident())
                crowds.append(len(working))
            time.sleep(0.002)
            with lock:
                working.remove(threading.get_ident())

    hogs = [pool.submit(endless, leash) for _ in range(min(3 * cores(), 100))]
    try:
        assert pool.submit(lambda _: "served", pool.Leash()).result(timeout=120) == "served"
        assert not any(hog.done() for hog in hogs)
    finally:
        leash.stop()
    for hog in hogs:
        hog.result(timeout=60)
    assert 1 <= max(crowds) <= (max(1, cores() - 1) if live_runs else cores())


@pytest.mark.parametrize(
    ("runs_per_core", "slices", "rests"), [(10, 1000, False), (75, 3, False), (75, 1000, True)]
)
def test_only_long_work_rests_and_only_in_a_crowd(runs_per_core, slices, rests, monkeypatch):
    monkeypatch.setattr(crowd, "size", lambda: runs_per_core * cores())
    assert (pool.rest_after(slices) > 0) == rests


def test_a_run_counts_towards_the_crowd_until_it_has_been_silent_for_a_while(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(crowd, "time", clock)
    monkeypatch.setattr(crowd, "_ticked", OrderedDict())
    crowd.join("going")
    crowd.join("left")
    clock.monotonic = lambda: crowd.LATELY
    crowd.join("going")
    assert crowd.size() == 2
    clock.monotonic = lambda: crowd.LATELY + 1
    assert crowd.size() == 1


@pytest.mark.slow
def test_frames_come_without_the_script_and_end_with_a_pause():
    async def watch(port):
        await warm_up(port)
        async with Visitor(port, "solve") as visitor:
            await visitor.sees("Proven optimum")
            await visitor.press("run")
            await visitor.until(lambda: visitor.updates)
            seen = set()
            while len(visitor.updates) < 8:
                await visitor.until(lambda: (visitor.script_runs, visitor.text) not in seen)
                seen.add((visitor.script_runs, visitor.text))
            assert max(Counter(runs for runs, _ in seen).values()) >= 3
            await visitor.press("pause-run")
            await visitor.sees("paused")
            paused = visitor.text
            await asyncio.sleep(1)
            assert visitor.text == paused

    with Server() as server:
        asyncio.run(watch(server.port))
        assert "Traceback" not in server.log


@pytest.mark.slow
def test_a_small_class_gets_its_own_results_and_leaves_no_work_behind():
    with Server(environment={"PYTHONPROFILEIMPORTTIME": "1"}) as server:
        assert asyncio.run(hold_class(server.port, 3)).right_results == 3
        process = psutil.Process(server.process.pid)
        # The study that was left would keep every core busy for many minutes.
        if not any(process.cpu_percent(interval=1) < 10 for _ in range(30)):
            pytest.fail("The server is still working after everyone has left.")
        assert "Traceback" not in server.log
        imported = {line.split("|")[-1].strip() for line in server.log.splitlines()}
        assert imported & {"numba", "pandas", "scipy.stats"} == {"numba"}
