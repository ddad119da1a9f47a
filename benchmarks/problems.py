"""The problems that are measured, with optima from outside rapcore where there are any."""

import csv
import json
from pathlib import Path

import numpy as np

from rapcore import Component, Problem, Subsystem, load
from rapcore.project.examples import benchmark

DATA = Path(__file__).parent / "data"
REPEATED_OPTIMA = {1: 0.986811015873, 2: 0.974071974045, 3: 0.961237370034, 4: 0.948816210620}

Known = dict[str, tuple[Problem, float]]
"""Problems by name, each with its least unreliability."""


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


def cases() -> Known:
    return {
        case["file"].removesuffix(".csv"): (
            load(DATA / case["file"], case["limits"]),
            case["unreliability"],
        )
        for case in json.loads((DATA / "optima.json").read_text())
    }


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
