"""Seeded problems shaped like real catalogues, where a more reliable part costs more."""

from typing import NamedTuple

import numpy as np

from rapcore import Component, Problem, Subsystem

RESOURCES = ("cost", "weight", "power", "volume", "cooling", "slots", "labour", "spares")


class Shape(NamedTuple):
    subsystems: int
    choices: int
    limits: int
    required: tuple[int, int] = (1, 1)
    most_spares: int = 7
    failures: tuple[float, float] = (0.015, 0.15)  # the range of a subsystem's typical unit's
    spares: float = 2.0  # the limits are 85% of what so many spares of average parts would take


SHAPES = {
    "plant-k-20": Shape(20, 10, 2, (2, 6), 6, (0.008, 0.08)),
    "racks-k-12": Shape(12, 6, 3, (10, 24), 8, (0.005, 0.03), 3),
    "catalogue-k-15": Shape(15, 30, 2, (1, 4), 5, (0.008, 0.08)),
    "catalogue-100": Shape(10, 100, 3),
    "five-limits-40": Shape(40, 5, 5),
    "eight-limits-30": Shape(30, 5, 8),
    "three-limits-200": Shape(200, 4, 3),
    "decimal-2000": Shape(2000, 4, 2, spares=3.5),
}


def generated(shape: Shape, seed: int) -> Problem:
    random = np.random.default_rng(seed)
    names = [*RESOURCES, *(f"resource {n + 1}" for n in range(8, shape.limits))][: shape.limits]
    slopes = np.array([0.5] + [0.1] * (shape.limits - 1))
    subsystems, limits = [], np.zeros(shape.limits)
    for index in range(shape.subsystems):
        required = int(random.integers(*shape.required, endpoint=True))
        quality = random.uniform(-1, 1, shape.choices)
        failures = np.exp(random.uniform(*np.log(shape.failures)) - quality)
        noise = random.normal(0, 0.25, (shape.choices, shape.limits))
        typical = np.exp(random.uniform(np.log(10), np.log(70), shape.limits))
        amounts = (typical * np.exp(quality[:, None] * slopes + noise)).round(2)
        rows = zip((1 - failures).round(5).tolist(), amounts.tolist(), strict=True)
        components = [
            Component(f"P{n}", reliability, dict(zip(names, uses, strict=True)))
            for n, (reliability, uses) in enumerate(rows, 1)
        ]
        most = required + shape.most_spares
        subsystems.append(Subsystem(f"S{index + 1}", components, required, most))
        limits += 0.85 * (required + shape.spares) * amounts.mean(axis=0)
    return Problem(subsystems, dict(zip(names, limits.round().tolist(), strict=True)))
