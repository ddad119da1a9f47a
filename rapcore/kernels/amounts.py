"""A resource's amounts as whole numbers of one step, so that the solvers add them exactly."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from rapcore.model.problem import Problem, as_decimal

_LARGEST_EXACT_TOTAL = 2**52


@dataclass(frozen=True)
class Grid:
    """`below` and `above` hold every component's amount in steps, in table order.

    They differ only when a column has more digits than a float can total. Rounding up then
    admits only feasible designs, and rounding down admits all of them.
    """

    step: Fraction
    below: np.ndarray
    above: np.ndarray

    def steps_within(self, limit: float) -> float:
        steps = math.floor(Fraction(as_decimal(limit)) / self.step)
        return float(min(steps, 2 * _LARGEST_EXACT_TOTAL))

    def amount(self, steps: float) -> float:
        return float(self.step * int(steps))


def grid_of(problem: Problem, resource: str) -> Grid:
    amounts = [c.uses[resource] for s in problem.subsystems for c in s.components]
    decimals = {amount: as_decimal(amount) for amount in set(amounts)}
    places = max(0, *(-int(value.as_tuple().exponent) for value in decimals.values()))
    whole = {amount: int(value.scaleb(places)) for amount, value in decimals.items()}
    divisor = math.gcd(*whole.values()) or 1
    largest = max(whole.values()) * sum(s.max_parallel for s in problem.subsystems)
    while largest // divisor > _LARGEST_EXACT_TOTAL:
        divisor *= 10
    return Grid(
        step=Fraction(Decimal(divisor).scaleb(-places)),
        below=np.array([whole[amount] // divisor for amount in amounts], dtype=float),
        above=np.array([-(-whole[amount] // divisor) for amount in amounts], dtype=float),
    )
