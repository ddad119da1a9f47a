"""Capacities, spares, crews and proof tests: proofs, TSA, and what plain problems pay for them."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.problems import optimal_runs
from benchmarks.released import CHECKOUT, release
from benchmarks.report import table
from rapcore import Problem, load, solve
from rapcore.model import listing, redundancy
from rapcore.model.evaluation import usage_range
from rapcore.views import display

PROBLEMS, SEEDS, TURNS = 8, 4, 2
Cells = dict[str, Any]
Random = np.random.Generator


def _sized(random: Random) -> Cells:
    return {"demand": random.choice([150, 240, 300, 375]), "max_parallel": 8}


def _voting(random: Random) -> Cells:
    required = random.integers(1, 4)
    return {"required": required, "max_parallel": required + 3}


def _warm(random: Random) -> Cells:
    return _voting(random) | {
        "redundancy": random.choice(["standby", "either"]),
        "dormancy": random.choice([0, 0.1, 0.5]),
        "switch": random.choice([1, 0.995, 0.98]),
    }


def _mended(random: Random) -> Cells:
    ways: list[Cells] = [{}, {"common_cause": 0.02}, {"redundancy": "standby", "dormancy": 0.2}]
    return ways[random.integers(3)]


def _with_crews(random: Random) -> Cells:
    return _voting(random) | _mended(random) | {"crews": random.integers(1, 3)}


def _tested(random: Random) -> Cells:
    return _voting(random) | {
        "test_interval": random.choice([4380, 8760, 17520]),
        "test_coverage": random.choice([1, 0.9]),
        "common_cause": random.choice([0.02, 0.05, 0.1]),
    }


class Shape(NamedTuple):
    subsystems: int
    choices: int
    rules: Callable[[Random], Cells]
    options: Cells


YEAR, REPAIRED = {"mission_time": 8760}, {"measure": "availability"}
SHAPES = {
    "Capacities": Shape(10, 3, _sized, YEAR),
    "Capacities, repaired": Shape(10, 3, lambda random: _sized(random) | _mended(random), REPAIRED),
    "Capacities, large": Shape(50, 5, _sized, YEAR),
    "N+1": Shape(10, 3, _sized, YEAR | {"fault_tolerance": 1}),
    "Warm spares": Shape(10, 3, _warm, YEAR),
    "Crews": Shape(10, 3, _with_crews, REPAIRED),
    "Proof tests": Shape(6, 3, _tested, {"mission_time": 87600}),
}


def _row(random: Random, rules: Cells, is_repaired: bool) -> Cells:
    """A more reliable part costs more, and a larger one less for each unit of capacity."""
    quality, size = random.uniform(-1, 1), 1.0
    row: Cells = {"mtbf": round(90_000 * math.exp(quality))}
    if "test_interval" in rules:
        rate = 3e-7 * math.exp(-quality)
        row = {"failure_rate": f"{rate:.2g}", "detected_rate": f"{3 * rate:.2g}", "mttr": 24}
    if is_repaired:
        row["mttr"] = random.choice([24, 168, 720])
    if "demand" in rules:
        row["capacity"] = random.choice([62.5, 80, 100, 125, 250])
        size = (row["capacity"] / 100) ** 0.7
    for resource, slope in (("cost", 0.4), ("weight", 0.1)):
        row[resource] = round(20 * size * math.exp(slope * quality + random.normal(0, 0.25)), 1)
    return row


def _reader(shape: Shape, seed: int, folder: str) -> Callable[[], Problem]:
    """Writes the table. Its limits are 1.9 times the least that a design can use."""
    random, rows = np.random.default_rng(seed), []
    for subsystem in range(shape.subsystems):
        rules = shape.rules(random)
        for choice in range(shape.choices):
            names = {"subsystem": f"S{subsystem + 1}", "component": f"P{choice + 1}"}
            rows.append(names | _row(random, rules, shape.options == REPAIRED) | rules)
    path = Path(folder, "table.csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    free = load(path, **shape.options)
    limits = {name: round(1.9 * usage_range(free, name)[0]) for name in free.resources}
    return lambda: load(path, limits, **shape.options)


def _shape_row(name: str, shape: Shape, folder: str) -> dict[str, object]:
    seconds, proved, optimal = [], 0, 0
    for seed in range(PROBLEMS):
        read = _reader(shape, seed, folder)
        redundancy.forget_tables()
        listing.forget_listings()
        began = time.process_time()
        exact = solve(problem := read())
        seconds.append(time.process_time() - began)
        if exact.status == "optimal" and exact.best:
            proved += 1
            optimal += optimal_runs(problem, exact.best.loss, SEEDS)
    return {
        "Shape": name,
        "Subsystems × choices": f"{shape.subsystems} × {shape.choices}",
        "Proved": f"{proved} of {PROBLEMS}",
        "Slowest, with reading and tables": display.seconds(max(seconds)),
        "TSA optimal": f"{optimal} of {proved * SEEDS}",
    }


# It runs in the release too, so it keeps to the released names.
TIME_PLAIN_PROBLEMS = """
import json, time
from rapcore import Settings, load, methods, solve

SEARCHES = ("tsa", "ts", "sa", "ga", "aco")
if hasattr(methods, "warm_up"):  # the release compiles in its first repeat instead
    methods.warm_up(["exact", *SEARCHES])
cases = [(name, "exact", 150) for name in ("benchmark", "benchmark-56", "data-centre")]
figures = {}
for name, method, repeats in cases + [("benchmark-28", method, 5) for method in SEARCHES]:
    problem, seconds = load(name), []
    for _ in range(repeats):
        began = time.process_time()
        result = solve(problem, method, Settings(budget=2_000_000))
        seconds.append(time.process_time() - began)
    figures[f"`{name}`, {method}"] = min(seconds), result.best.design
print(json.dumps(figures))
"""


def _plain_figures(root: Path) -> dict[str, Any]:
    environment = os.environ | {"PYTHONPATH": str(root)}
    command = [sys.executable, "-c", TIME_PLAIN_PROBLEMS]
    return json.loads(subprocess.check_output(command, cwd=root, env=environment))


def _plain_problems() -> str:
    with release() as released:
        turns = [[_plain_figures(root) for root in (released, CHECKOUT)] for _ in range(TURNS)]
    rows = []
    for case, (_, design) in turns[0][0].items():
        before, now = (min(turn[side][case][0] for turn in turns) for side in (0, 1))
        rows.append(
            {
                "Plain problem": case,
                "Release": display.seconds(before),
                "This version": f"{display.seconds(now)} ({now / before:.2f}×)",
                "Same design": "yes" if turns[0][1][case][1] == design else "no",
            }
        )
    return table(rows)


def _sized_problems() -> str:
    with tempfile.TemporaryDirectory() as folder:
        return table([_shape_row(name, shape, folder) for name, shape in SHAPES.items()])


def measure() -> str:
    return f"{_sized_problems()}\n\n{_plain_problems()}"
