"""Searches advanced when the page asks for a frame, so that a closed tab leaves nothing running."""

import threading
import time
import weakref
from collections.abc import Sequence
from typing import TYPE_CHECKING
from uuid import uuid4

from pages.runtime import compiling, crowd, internals
from rapcore.methods import new_search
from rapcore.study.runs import Contestant, has_own
from rapcore.table.inputs import Inputs

if TYPE_CHECKING:
    from rapcore.search.driver import Search

TICK, SLOWEST_TICK = 0.2, 0.5
FRAME_COST = 0.0125  # seconds of the server's time, with some to spare
SPEEDS = {"Slow": 15.0, "Watch": 2.6, "Full": 0.0}  # seconds for each tenfold, while climbing
BRISK = 0.6  # that time's share once the climb is over
LULL = 2  # it is over when the evaluations have grown this much with no better design
FIRST_EVALUATIONS = 100
WORK_PER_TICK = 0.15  # seconds, shared among all the runs on the server
OWN_SHARE = 0.7  # of a tick's work, for methods of one's own, which are far the slower
RECONNECT_SECONDS = 3.0  # how long their processes outlast a lost connection
_SLICE = 200_000


def interval() -> float:
    """A crowd gets fewer frames, which leaves the server time to answer its clicks."""
    return min(max(TICK, crowd.size() * FRAME_COST), SLOWEST_TICK)


class LiveRun:
    """One or more searches on the inputs as they were when Run was pressed."""

    def __init__(self, inputs: Inputs, contestants: Sequence[Contestant]) -> None:
        self.inputs, self.problem, self.contestants = inputs, inputs.problem(), contestants
        self.id = uuid4().hex
        self.searches: dict[str, Search] = {}
        self.paused = False
        self.ran_uncompiled = False  # if so, its seconds do not compare
        self._last_tick = 0.0
        self.lock = threading.RLock()  # after a reconnection, two runs of a script can overlap
        self._own = [each.name for each in contestants if has_own([each.method])]  # next turn first
        self._lagging: set[str] = set()
        if self._own and (session := internals.session_id()):
            watched = (weakref.ref(self), session)
            threading.Thread(target=_stop_once_left, args=watched, daemon=True).start()

    @property
    def failures(self) -> dict[str, str]:
        return {name: search.failure for name, search in self.searches.items() if search.failure}

    @property
    def done(self) -> bool:
        return bool(self.searches) and all(search.done for search in self.searches.values())

    @property
    def running(self) -> bool:
        return not self.done and not self.paused

    def pause_or_resume(self) -> None:
        self.paused, self._last_tick = not self.paused, 0.0

    def stop(self, reason: str = "Stopped on request.") -> None:
        with self.lock:
            self.paused = False
            for search in self.searches.values():
                search.stop(reason)

    def tick(self, pace: float) -> None:
        """Do the work that is due at one of the `SPEEDS`."""
        if not self.running:
            return
        with self.lock, compiling.waiting_at_most(WORK_PER_TICK):
            self.searches = self.searches or {
                c.name: new_search(self.problem, c.method, c.settings) for c in self.contestants
            }
            self.ran_uncompiled |= compiling.is_under_way()
            now = time.monotonic()
            elapsed = min(now - self._last_tick, 1.5) if self._last_tick else 2 * TICK
            # Where frames are slow to come, each does more, so that the search has half the time.
            work = min(max(WORK_PER_TICK, elapsed / 2), SLOWEST_TICK)
            self._last_tick = now
            crowd.join(self.id)
            due, work = self._due(elapsed, pace), work / max(1, crowd.size())
            self._advance_own(due, now + OWN_SHARE * work)
            self._advance(due, now + work)

    def _due(self, elapsed: float, pace: float) -> float:
        """Evaluations multiply with time: slowly while designs improve, and then briskly."""
        unfinished = {name: search for name, search in self.searches.items() if not search.done}
        keeping_up = [search for name, search in unfinished.items() if name not in self._lagging]
        going = keeping_up or list(unfinished.values())
        if not pace or not going:
            return float("inf")
        done = max(FIRST_EVALUATIONS, min(search.evaluations for search in going))
        latest = (search.trace.improvements[-1:] for search in going)
        is_climbing = any(not found or done < LULL * found[0].evaluations for found in latest)
        return done * 10 ** (elapsed / (pace if is_climbing else pace * BRISK))

    def _advance_own(self, due: float, deadline: float) -> None:
        """They take turns, and one that is slow or hangs holds nobody back."""
        going = [name for name in self._own if not self.searches[name].done]
        for served, name in enumerate(going):
            search, share = self.searches[name], (deadline - time.monotonic()) / len(going[served:])
            search.advance(int(min(due - search.evaluations + 1, _SLICE)), seconds=share)
            self._own.remove(name)
            self._own.append(name)
            if time.monotonic() > deadline:
                break
        self._lagging = {name for name in going if self.searches[name].evaluations < due}

    def _advance(self, due: float, deadline: float) -> None:
        built_in = [search for name, search in self.searches.items() if name not in self._own]
        while behind := [s for s in built_in if not s.done and s.evaluations < due]:
            last = min(behind, key=lambda search: search.evaluations)
            last.advance(int(min(due - last.evaluations + 1, _SLICE)), seconds=0)
            if time.monotonic() > deadline:
                break


def _stop_once_left(reference: "weakref.ref[LiveRun]", session: str) -> None:
    """Streamlit keeps a closed tab's session for minutes, and with it any method's process."""
    last_seen = time.monotonic()
    while (run := reference()) and not run.done:
        if internals.is_connected(session):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > RECONNECT_SECONDS:
            run.stop("Stopped, because the page lost its connection.")
        del run  # or the run could never be forgotten
        time.sleep(0.5)
