"""A class of visitors who run live searches on one server, while another runs a large study."""

import asyncio
import time
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from statistics import mean

from harness.visitor import Visitor
from rapcore import Settings, load, solve
from rapcore.views import display


@dataclass
class Lesson:
    """What one class of visitors met with."""

    right_results: int
    first_updates: list[float]
    gaps: list[float]
    frame_gaps: list[float]
    stops: list[float]
    study_runs: str

    @property
    def update_rate(self) -> float:
        """Updates a second for one visitor, counted from the click on Run."""
        return 1 / mean([*self.first_updates, *self.gaps])

    @property
    def frame_rate(self) -> float:
        return 1 / mean([*self.first_updates, *self.frame_gaps])


@cache
def _alone(seed: int) -> tuple[str, str]:
    result = solve(load("benchmark"), "tsa", Settings(seed=seed))
    assert result.best
    return display.reliability(result.best.loss), f"seed {seed}: {result.evaluations:,} evaluations"


async def _watch(visitor: Visitor) -> list[float]:
    began = time.monotonic()
    await visitor.press("run")
    await visitor.sees("of solver time")
    return [b - a for a, b in pairwise([began, *(at for at in visitor.updates if at > began)])]


async def _stop(visitor: Visitor, after: float) -> float:
    """Stop can be pressed only once the page shows the run, so `after` counts from then."""
    seen = len(visitor.updates)
    await visitor.press("run")
    await visitor.until(lambda: len(visitor.updates) > seen)
    await asyncio.sleep(after)
    began = time.monotonic()
    await visitor.press("stop-run")
    await visitor.sees("Stopped on request")
    return time.monotonic() - began


async def hold_class(port: int, size: int) -> Lesson:
    """Everyone presses Run at once and watches to the end, then runs again and presses Stop."""
    expected = [_alone(seed) for seed in range(size)]
    async with AsyncExitStack() as room:
        hog = await room.enter_async_context(Visitor(port, "compare"))
        await hog.set("compare-tabs", string_value="Study")
        await hog.set("seeds", string_value="1000")
        await hog.press("study")
        await hog.sees("of 3,000 runs")
        visitors = [
            await room.enter_async_context(Visitor(port, "solve", f"seed={seed}"))
            for seed in range(size)
        ]
        await asyncio.gather(*(visitor.sees("Press Run") for visitor in visitors))
        await asyncio.sleep(2)
        began = time.monotonic()
        waits = await asyncio.gather(*map(_watch, visitors))
        frame_gaps = [b - a for v in visitors for a, b in pairwise(v.frames) if a > began]
        right = sum(
            all(w in v.text for w in words) for v, words in zip(visitors, expected, strict=True)
        )
        stops = await asyncio.gather(
            *(_stop(v, 1.5 + 2 * at / size) for at, v in enumerate(visitors))
        )
        if failures := [message for visitor in (hog, *visitors) for message in visitor.exceptions]:
            raise AssertionError(failures)
        gaps = [gap for own in waits for gap in own[1:]]
        study_runs = hog.text.split(" of 3,000 runs")[0].split()[-1]
        return Lesson(right, [own[0] for own in waits], gaps, frame_gaps, stops, study_runs)


async def warm_up(port: int) -> None:
    """One whole run, so that the server has its compiled code before anything is timed."""
    async with Visitor(port, "solve") as visitor:
        await visitor.sees("Proven optimum")
        await _watch(visitor)
