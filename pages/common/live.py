"""Searches advanced from a timed fragment, which leaves nothing running when a tab closes."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING
from uuid import uuid4

import streamlit as st

from pages.common import controls, kernels
from pages.common.workspace import kept
from rapcore.inputs import Inputs
from rapcore.study.runs import Contestant

if TYPE_CHECKING:
    from rapcore.search.hybrid import Search

TICK = 0.2
SPEEDS = {"Slow": 60.0, "Watch": 10.0, "Full": 0.0}  # seconds that a usual run is spread over
WORK_PER_TICK = 0.15  # seconds, shared among all the runs on the server
_SLICE = 200_000

_ticked: dict[str, float] = {}


def _crowd(run: str, now: float) -> int:
    """How many runs have ticked lately, this one included."""
    _ticked[run] = now
    for other, moment in list(_ticked.items()):
        if now - moment > 2:
            _ticked.pop(other, None)
    return max(1, len(_ticked))


class LiveRun:
    """One or more searches on the inputs as they were when Run was pressed."""

    def __init__(self, inputs: Inputs, contestants: Sequence[Contestant]) -> None:
        self.inputs, self.problem, self.contestants = inputs, inputs.problem(), contestants
        self.id = uuid4().hex
        self.searches: dict[str, Search] = {}
        self.paused = self._stopping = False
        self._last_tick = 0.0
        # Streamlit starts a rerun without waiting for the one that it replaces to end.
        self.lock = threading.RLock()

    @property
    def done(self) -> bool:
        return bool(self.searches) and all(search.done for search in self.searches.values())

    @property
    def running(self) -> bool:
        return not self.done and not self.paused

    def pause_or_resume(self) -> None:
        self.paused, self._last_tick = not self.paused, 0.0

    def stop(self) -> None:
        self._stopping, self.paused = True, False

    def tick(self, duration: float) -> None:
        """Do the work that is due if a usual run is to last `duration` seconds."""
        if not self.running or not kernels.is_ready("search"):
            return
        from rapcore.search.hybrid import Search

        with self.lock:
            self.searches = self.searches or {
                c.name: Search(self.problem, c.method, c.settings) for c in self.contestants
            }
            if self._stopping:
                for search in self.searches.values():
                    search.stop()
            now = time.monotonic()
            elapsed = min(now - self._last_tick, 1.5) if self._last_tick else TICK
            self._last_tick = now
            self._advance(self._due(elapsed, duration), now + WORK_PER_TICK / _crowd(self.id, now))

    def _due(self, elapsed: float, duration: float) -> float:
        """Evaluations grow as the cube of time: most improvements come early."""
        going = [search for search in self.searches.values() if not search.done]
        if not duration or not going:
            return float("inf")
        length = max(search.expected_evaluations for search in self.searches.values())
        progress = (min(search.evaluations for search in going) / length) ** (1 / 3)
        return length * (progress + elapsed / duration) ** 3 + 1

    def _advance(self, due: float, deadline: float) -> None:
        while behind := [s for s in self.searches.values() if not s.done and s.evaluations < due]:
            last = min(behind, key=lambda search: search.evaluations)
            last.advance(int(min(due - last.evaluations + 1, _SLICE)))
            if time.monotonic() > deadline:
                break


class Player:
    """A page's live run and its buttons."""

    def __init__(self, name: str) -> None:
        self.name, self.speed = name, "Watch"
        self.run: LiveRun | None = None
        self._requested = False

    def start_if_asked(self, make: Callable[[], LiveRun]) -> None:
        """Not in the button's callback, which may come before that of a value just typed."""
        if self._requested:
            self.run, self._requested = make(), False

    def buttons(self, label: str, *, disabled: bool = False) -> None:
        run, name = self.run, self.name
        controls.button(
            label,
            self._request,
            name,
            type="primary",
            icon=":material/play_arrow:",
            disabled=disabled,
        )
        paused, idle = bool(run and run.paused), run is None or run.done
        controls.button(
            "Resume" if paused else "Pause",
            lambda: run.pause_or_resume() if run else None,
            f"pause-{name}",
            icon=":material/resume:" if paused else ":material/pause:",
            disabled=idle,
        )
        controls.button(
            "Stop",
            lambda: run.stop() if run else None,
            f"stop-{name}",
            icon=":material/stop:",
            disabled=idle,
        )
        controls.choice(
            "Speed",
            {speed: speed for speed in SPEEDS},
            self.speed,
            lambda speed: setattr(self, "speed", speed),
            f"speed-{name}",
            help="The pace never changes the result.",
        )

    def _request(self) -> None:
        self._requested = True

    def watch(self, draw: Callable[[LiveRun | None], None]) -> None:
        """Draw the run, again and again while it is running."""
        run = self.run
        is_live = bool(run and run.running)

        @st.fragment(run_every=TICK if is_live else None)
        def frame() -> None:
            if run is None:
                return draw(None)
            run.tick(SPEEDS[self.speed])
            if is_live and run.done:
                st.rerun()  # for the buttons and the result
            with run.lock:
                return draw(run)

        frame()


def player(name: str) -> Player:
    return kept(f"player-{name}", lambda: Player(name))
