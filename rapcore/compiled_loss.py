"""A subsystem's loss for the kernels of both solvers. `evaluation.py` checks their answers."""

import math

import numpy as np

from rapcore.compiled import helper, inlined, record
from rapcore.problem import Component

CHOICE = record(reliability=float, failure=float, count=int, best_count=int, key=int)


def choice_rows(components: list[Component]) -> np.ndarray:
    rows = np.zeros(len(components), CHOICE)
    rows["reliability"] = [component.reliability for component in components]
    rows["failure"] = [component.failure for component in components]
    return rows


@inlined
def loss_of_counts(
    choices: np.ndarray, first: int, end: int, required: int, scratch: np.ndarray
) -> float:
    """-log R of the subsystem made of `choices[first:end]`, each at its `count`."""
    if required == 1:
        fails = 1.0
        for index in range(first, end):
            for _ in range(choices[index].count):
                fails *= choices[index].failure
        if fails < 1e-4:  # the series is exact to the last digit here, and far quicker
            return fails * (1 + fails * (1 / 2 + fails * (1 / 3 + fails / 4)))
        if fails < 0.5:
            return -math.log1p(-fails)
    return _loss_of_k_out_of_n(choices, first, end, required, scratch)


@helper
def _loss_of_k_out_of_n(
    choices: np.ndarray, first: int, end: int, required: int, short: np.ndarray
) -> float:
    # short[n] is the chance that exactly n units work, for n below the number required.
    for n in range(required):
        short[n] = 1.0 if n == 0 else 0.0
    works = 0.0
    for index in range(first, end):
        choice = choices[index]
        for _ in range(choice.count):
            works += short[required - 1] * choice.reliability
            for n in range(required - 1, 0, -1):
                short[n] = short[n] * choice.failure + short[n - 1] * choice.reliability
            short[0] *= choice.failure
    fails = 0.0
    for n in range(required):
        fails += short[n]
    if fails < 0.5:
        return -math.log1p(-fails)
    return -math.log(works) if works > 0 else math.inf
