"""Installed units and total cost: how long proofs take, and how often TSA finds the optimum."""

import csv
import math
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.problems import optimal_runs
from benchmarks.report import table
from rapcore import Problem, TotalCost, appraise, evaluate, load, solve
from rapcore.model import listing, redundancy
from rapcore.views import display

PROBLEMS, SEEDS, CHOICES = 5, 3, 3
YEAR, REPAIRED = {"mission_time": 8760}, {"measure": "availability"}


class Shape(NamedTuple):
    subsystems: int
    options: dict[str, Any]
    has_installed: bool
    goal: TotalCost | None = None


SHAPES = {
    "Upgrade": Shape(12, YEAR, True),
    "Upgrade, repaired": Shape(12, REPAIRED, True),
    "Upgrade, large": Shape(60, YEAR, True),
    "Failure is cheap, and likely": Shape(10, YEAR, False, TotalCost(failure_cost=300)),
    "Failure is dear": Shape(10, YEAR, False, TotalCost(failure_cost=1e5)),
    "Downtime, with installed units": Shape(
        12, REPAIRED, True, TotalCost(downtime_cost=4, years=15, discount=0.07)
    ),
}


def _write(shape: Shape, seed: int, path: Path) -> None:
    """A more reliable part costs more. Each subsystem has just enough of one type installed."""
    random, rows = np.random.default_rng(seed), []
    for subsystem in range(shape.subsystems):
        required, owned = random.integers(1, 3), random.integers(CHOICES)
        for choice in range(CHOICES):
            quality = random.uniform(-1, 1)
            row: dict[str, Any] = {"subsystem": f"S{subsystem + 1}", "component": f"P{choice + 1}"}
            row["mtbf"] = round(80_000 * math.exp(quality))
            for resource, slope in (("cost", 0.4), ("weight", -0.1)):
                row[resource] = round(20 * math.exp(slope * quality + random.normal(0, 0.25)), 1)
            row |= {"required": required, "max_parallel": required + 3}
            if shape.options == REPAIRED:
                row["mttr"] = random.choice([24, 72, 168])
                row["running_cost"] = random.choice([0.5, 1, 2])
            if shape.has_installed:
                row["installed"] = required if choice == owned else 0
            rows.append(row)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _limits(shape: Shape, free: Problem) -> dict[str, float]:
    """An upgrade may weigh 1.7 times as much as today's system, and cost 18 a subsystem."""
    if not shape.has_installed:
        return {}
    weight: dict[str, float] = {
        "weight": round(1.7 * evaluate(free, free.installed).usage["weight"])
    }
    return weight if shape.goal else weight | {"cost": 18 * shape.subsystems}


def _shape_row(name: str, shape: Shape, path: Path) -> dict[str, object]:
    seconds, appraising, proved, optimal = [], [], 0, 0
    for seed in range(PROBLEMS):
        _write(shape, seed, path)
        limits = _limits(shape, load(path, **shape.options))
        redundancy.forget_tables()
        listing.forget_listings()
        began = time.process_time()
        exact = solve(problem := load(path, limits, **shape.options), target=shape.goal)
        seconds.append(time.process_time() - began)
        if exact.status != "optimal" or not exact.best:
            continue
        proved += 1
        if shape.goal:
            began = time.process_time()
            appraise(problem, shape.goal, exact)
            appraising.append(time.process_time() - began)
        else:
            optimal += optimal_runs(problem, exact.best.loss, SEEDS)
    return {
        "Shape": name,
        "Subsystems × choices": f"{shape.subsystems} × {CHOICES}",
        "Proved": f"{proved} of {PROBLEMS}",
        "Slowest, with reading and tables": display.seconds(max(seconds)),
        "Slowest range and curve": display.seconds(max(appraising)) if appraising else "–",
        "TSA optimal": "–" if shape.goal else f"{optimal} of {proved * SEEDS}",
    }


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        return table([_shape_row(name, shape, path) for name, shape in SHAPES.items()])
