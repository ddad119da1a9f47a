"""One crowd on this checkout and on the last release, then other crowds on this checkout."""

import asyncio
import time
from pathlib import Path
from statistics import median

from benchmarks.classroom import spread
from benchmarks.released import CHECKOUT, COMMIT, release
from benchmarks.report import table
from harness.classroom import Lesson, hold_class, warm_up
from harness.driving import Server

VISITORS = 150
OTHER_CROWDS = (60, 300)


def _hold(code: str, root: Path, size: int) -> tuple[Lesson, dict[str, object]]:
    """On a new server, once it has served one visitor."""
    with Server(environment={"PYTHONPATH": str(root)}) as server:
        asyncio.run(warm_up(server.port))
        began, used = time.monotonic(), time.process_time()
        lesson = asyncio.run(hold_class(server.port, size))
        share = (time.process_time() - used) / (time.monotonic() - began)
        if "Traceback" in server.log:
            raise AssertionError(server.log)
    return lesson, {
        "Code": code,
        "Visitors": size,
        "Same result as alone": lesson.right_results,
        "Run to first update": spread(lesson.first_updates),
        "Between frames": spread(lesson.frame_gaps),
        "Frames a second": f"{lesson.frame_rate:.2f}",
        "With a new left chart": f"{lesson.update_rate:.2f}",
        "Stop": spread(lesson.stops),
        "The study's runs": lesson.study_runs,
        "Visitors' CPU": f"{share:.0%}",
    }


def measure() -> str:
    with release() as folder:
        before, released_row = _hold(COMMIT, folder, VISITORS)
    now, row = _hold("This", CHECKOUT, VISITORS)
    others = [_hold("This", CHECKOUT, size)[1] for size in OTHER_CROWDS]
    ratios = (
        f"With {VISITORS} visitors, frames come at {now.frame_rate / before.frame_rate:.2f} "
        f"times the release's rate, and those with a new left chart at "
        f"{now.update_rate / before.update_rate:.2f} times. For Stop, the median wait is "
        f"{median(now.stops) / median(before.stops):.2f} of the release's, and the longest "
        f"{max(now.stops) / max(before.stops):.2f}."
    )
    return f"{table([released_row, row, *others])}\n\n{ratios}"
