"""Twenty visitors run live searches on one server, while another runs a large study."""

import asyncio
import time
from contextlib import AsyncExitStack
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import psutil

from benchmarks.report import table
from harness.driving import Server
from harness.visitor import Visitor
from rapcore import Settings, load, solve
from rapcore.views import display

VISITORS, CLASSES = 20, 4
FORGET_SECONDS = 5  # Streamlit's own wait for a lost visitor is two minutes


@dataclass
class Lesson:
    """What one class of visitors met with."""

    right_results: int
    first_updates: list[float]
    gaps: list[float]
    stops: list[float]
    study_runs: str


def _alone(seed: int) -> tuple[str, str]:
    result = solve(load("benchmark"), "tsa", Settings(seed=seed))
    assert result.best
    return display.reliability(result.best.loss), f"seed {seed}: {result.evaluations:,} evaluations"


async def _watch(visitor: Visitor) -> list[float]:
    await visitor.press("run")
    began = time.monotonic()
    await visitor.sees("of solver time")
    return [b - a for a, b in pairwise([began, *(at for at in visitor.updates if at > began)])]


async def _stop(visitor: Visitor, after: float) -> float:
    await visitor.press("run")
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
        await hog.set("seeds", double_value=1000)
        await hog.press("study")
        await hog.sees("of 3,000 runs")
        visitors = [
            await room.enter_async_context(Visitor(port, "solve", f"seed={seed}"))
            for seed in range(size)
        ]
        await asyncio.gather(*(visitor.sees("Press Run") for visitor in visitors))
        await asyncio.sleep(2)
        gaps = await asyncio.gather(*map(_watch, visitors))
        right = sum(
            all(w in v.text for w in words) for v, words in zip(visitors, expected, strict=True)
        )
        stops = await asyncio.gather(
            *(_stop(v, 3 + 4 * at / size) for at, v in enumerate(visitors))
        )
        if failures := [message for visitor in (hog, *visitors) for message in visitor.exceptions]:
            raise AssertionError(failures)
        done = hog.text.split(" of 3,000 runs")[0].split()[-1]
    return Lesson(
        right, [own[0] for own in gaps], [gap for own in gaps for gap in own[1:]], stops, done
    )


def _spread(seconds: list[float]) -> str:
    return f"{median(seconds):.2f} s, {max(seconds):.2f} s"


def measure() -> str:
    rows = []
    environment = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": str(FORGET_SECONDS)}
    with Server(environment=environment) as server:
        process = psutil.Process(server.process.pid)
        for number in range(1, CLASSES + 1):
            lesson = asyncio.run(hold_class(server.port, VISITORS))
            time.sleep(2)
            idle = process.cpu_percent(interval=FORGET_SECONDS)
            rows.append(
                {
                    "Class": number,
                    "Same result as alone": f"{lesson.right_results} of {VISITORS}",
                    "Run to first update": _spread(lesson.first_updates),
                    "Between updates": _spread(lesson.gaps),
                    "Stop": _spread(lesson.stops),
                    "The study's runs": lesson.study_runs,
                    "CPU afterwards": f"{idle:.0f}%",
                    "Memory afterwards": f"{process.memory_info().rss / 2**20:.0f} MB",
                }
            )
        if "Traceback" in server.log:
            raise AssertionError(server.log)
    return table(rows)
