"""The problems that are measured, with optima from outside rapcore where there are any."""

import csv
import json
from pathlib import Path

import numpy as np

from rapcore import Component, Problem, Settings, Subsystem, load, solve
from rapcore.project.examples import benchmark

DATA = Path(__file__).parent / "data"
REPEATED_OPTIMA = {1: 0.986811015873, 2: 0.974071974045, 3: 0.961237370034, 4: 0.948816210620}
RESOURCES = ("cost", "weight", "power", "volume", "cooling", "slots", "labour", "spares")

Known = dict[str, tuple[Problem, float]]
"""Problems by name, each with its least unreliability."""


def optimal_runs(problem: Problem, least: float, seeds: int) -> int:
    """How many runs of TSA reach the `least` loss."""
    found = (solve(problem, "tsa", Settings(seed=101 + run)).best for run in range(seeds))
    return sum(bool(best and best.loss <= least * (1 + 1e-9)) for best in found)


def optima_33() -> list[dict[str, float]]:
    with (DATA / "optima_33.csv").open() as file:
        return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def thirty_three() -> Known:
    rows = (list(row.values()) for row in optima_33())
    return {f"weight {w:.0f}": (benchmark(int(w)).problem(), 1 - r) for w, r, *_ in rows}


def paper_sizes() -> Known:
    return {
        f"{14 * repeats} subsystems": (benchmark(repeats=repeats).problem(), 1 - reliability)
        for repeats, reliability in REPEATED_OPTIMA.items()
    }


def cases(listing: str = "optima.json") -> Known:
    return {
        case["file"].removesuffix(".csv"): (
            load(DATA / case["file"], case["limits"]),
            case["unreliability"],
        )
        for case in json.loads((DATA / listing).read_text())
    }


def hard() -> Known:
    """Six on which TS, SA and their plain alternation all miss the optimum."""
    return cases("hard.json") | {name: cases()[name] for name in ("decimal-100", "money-25")}


def generated(size: int, seed: int = 7) -> Problem:
    """Four choices in each subsystem, small whole amounts, and room for about 2.5 units."""
    random = np.random.default_rng(seed)

    def component(name: str) -> Component:
        cost, weight = random.integers(1, 10, 2).tolist()
        return Component(
            name, round(random.uniform(0.85, 0.995), 3), {"cost": cost, "weight": weight}
        )

    subsystems = [Subsystem(f"S{index}", list(map(component, "ABCD"))) for index in range(size)]
    return Problem(subsystems, {"cost": 12 * size, "weight": 12 * size})


def plant(size: int, choices: int, resources: int, most_required: int, seed: int) -> Problem:
    """Subsystems of unlike size and quality, where surer units take more, with two decimals.

    The limits allow about 1.6 spare units in each.
    """
    random = np.random.default_rng(seed)
    names = RESOURCES[:resources]
    subsystems, limits = [], np.zeros(resources)
    for index in range(size):
        required = int(random.integers(min(2, most_required), most_required + 1))
        failure = np.exp(random.uniform(np.log(0.015), np.log(0.2 if required == 1 else 0.08)))
        scale = np.exp(random.uniform(np.log(12), np.log(70), resources))
        grades = random.uniform(-1, 1, (choices, 1))
        slopes = np.array([0.45, *[0.15] * (resources - 1)])
        amounts = scale * np.exp(slopes * grades + random.normal(0, 0.22, (choices, resources)))
        components = [
            Component(
                f"P{kind + 1}",
                round(float(1 - failure * np.exp(-0.8 * grade)), 5),
                dict(zip(names, uses.round(2).tolist(), strict=True)),
            )
            for kind, ((grade,), uses) in enumerate(zip(grades, amounts, strict=True))
        ]
        most = 8 if required == 1 else required + 6
        subsystems.append(Subsystem(f"S{index + 1}", components, required, most))
        limits += (required + 1.6) * amounts.mean(axis=0)
    return Problem(subsystems, dict(zip(names, limits.round().tolist(), strict=True)))
