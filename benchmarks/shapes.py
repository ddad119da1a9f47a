"""Seeded problems shaped like real catalogues, where a more reliable part costs more."""

from dataclasses import replace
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


def network_paths(links: int, seed: int) -> list[list[int]]:
    """The links on each way from end to end of a random mesh, with no link in series."""
    random = np.random.default_rng(seed)
    last = (links + 1) // 2
    pairs = [(a, b) for a in range(last) for b in range(a + 1, min(a + 3, last) + 1)]
    pairs = [pair for pair in pairs if pair != (0, last)]
    while True:
        ends = [pairs[n] for n in np.sort(random.choice(len(pairs), links, replace=False))]
        paths, walks = [], [([0], list[int]())]
        while walks:
            nodes, taken = walks.pop()
            if nodes[-1] == last:
                paths.append(sorted(taken))
                continue
            for link, pair in enumerate(ends):
                if nodes[-1] in pair and (onward := sum(pair) - nodes[-1]) not in nodes:
                    walks.append(([*nodes, onward], [*taken, link]))
        if all(0 < sum(link in path for path in paths) < len(paths) for link in range(links)):
            return sorted(paths)


def network(links: int, seed: int, choices: int = 3) -> Problem:
    """Each link is a subsystem of poor units, and the limits leave room for about 1.5 in each."""
    problem = generated(Shape(links, choices, 2, failures=(0.1, 0.25), spares=0.75), seed)
    paths = (" and ".join(f"S{link + 1}" for link in path) for path in network_paths(links, seed))
    return replace(problem, structure=" or ".join(paths))
