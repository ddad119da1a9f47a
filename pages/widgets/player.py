"""The buttons of a page's live run, and its frames."""

from collections.abc import Callable

from pages.runtime import internals, ticker
from pages.runtime.frames import Frame
from pages.runtime.live import SPEEDS, LiveRun, interval
from pages.runtime.session_state import kept
from pages.widgets import controls


class Player:
    """A page's live run and its buttons."""

    def __init__(self, name: str) -> None:
        self.name, self.speed = name, "Watch"
        self.run: LiveRun | None = None
        self._requested = False

    def start_if_asked(self, make: Callable[[], LiveRun]) -> None:
        """Not in the button's callback, which may come before that of a value just typed."""
        if self._requested:
            self.clear()
            self.run = make()

    def buttons(self, label: str, *, disabled: bool = False, **speed_options: str) -> None:
        run, name = self.run, self.name
        play = ":material/play_arrow:"
        controls.button(label, self.request, name, type="primary", icon=play, disabled=disabled)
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
            self._stop,
            internals.STOP_KEY + name,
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
            **speed_options,
        )

    def request(self) -> None:
        self._requested = True

    def clear(self) -> None:
        if self.run:
            self.run.stop()
        self.run, self._requested = None, False

    def _stop(self) -> None:
        if self.run and self.run.searches:
            self.run.stop()
        else:  # it was waiting for compiled code, and has nothing to show
            self.run = None

    def watch(
        self,
        draw: Callable[[LiveRun | None], Frame | None],
        frame_of: Callable[[LiveRun], Frame],
    ) -> None:
        """Draw the run, again and again while it is running.

        All that can change meanwhile must be in `frame_of`, which `draw` lays out and returns.
        """
        run = self.run

        def frame() -> Frame | None:
            if run is None:
                return draw(None)
            run.tick(SPEEDS[self.speed])
            with run.lock:
                return draw(run)

        def next_frame() -> Frame | None:
            assert run
            run.tick(SPEEDS[self.speed])
            with run.lock:
                return frame_of(run) if run.running else None

        until = (lambda: run.done) if run and run.running else None
        ticker.repeat(frame, self.name, interval, until, next_frame=next_frame)


def player(name: str) -> Player:
    return kept(f"player-{name}", lambda: Player(name))
