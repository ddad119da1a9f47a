"""Resource prices that make the Lagrangian bound tight. Any prices give a valid bound.

They are the duals of the linear relaxation, found by Dantzig-Wolfe column generation. Its master
has one row per limit, so a few lines of simplex take less time than a call to an LP library.
"""

from collections.abc import Callable

import numpy as np

from rapcore.kernels.compilation import kernel

TOLERANCE = 1e-7
ROUNDS_PER_ROW = 40


@kernel
def _total_of_cheapest(
    values: np.ndarray, starts: np.ndarray, prices: np.ndarray, total: np.ndarray
) -> None:
    """Add up each subsystem's cheapest row at these prices."""
    for index in range(len(starts) - 1):
        cheapest, least = starts[index], np.inf
        for row in range(starts[index], starts[index + 1]):
            priced = 0.0
            for column in range(len(prices)):
                priced += prices[column] * values[row, column]
            if priced < least:
                cheapest, least = row, priced
        for column in range(len(prices)):
            total[column] += values[cheapest, column]


class _Master:
    """The cheapest blend of the designs seen so far that keeps each limited column at most 1."""

    def __init__(self, limits: int, designs: int, prohibitive_cost: float) -> None:
        size = limits + 1
        # It starts from the slacks and one make-believe design that uses nothing.
        self.columns = np.eye(size + designs, size)
        self.costs = np.zeros(size + designs)
        self.costs[limits] = prohibitive_cost
        self.used = size
        self.basis = np.arange(size)
        self.inverse = np.eye(size)
        self.value = prohibitive_cost

    def add(self, cost: float, uses: np.ndarray) -> np.ndarray:
        """Take in a design, and return the price of each limit."""
        self.columns[self.used, :-1], self.columns[self.used, -1] = uses, 1.0
        self.costs[self.used] = cost
        self.used += 1
        for _ in range(self.used):  # bounded, since rounding could make it cycle
            duals = self.costs[self.basis] @ self.inverse
            reduced = self.costs[: self.used] - self.columns[: self.used] @ duals
            entering = reduced.argmin()
            if reduced[entering] >= -1e-11 * abs(duals[-1]) or not self._pivot(entering):
                break
        self.value = duals.sum()
        return np.maximum(-duals[:-1], 0.0)

    def _pivot(self, entering: np.intp) -> bool:
        direction = self.inverse @ self.columns[entering]
        blend = self.inverse.sum(axis=1)
        pairs = enumerate(zip(blend.tolist(), direction.tolist(), strict=True))
        ratios = [(share / rate, row) for row, (share, rate) in pairs if rate > 1e-10]
        if not ratios:
            return False
        leaving = min(ratios)[1]
        pivot_row = self.inverse[leaving] / direction[leaving]
        self.inverse -= direction[:, None] * pivot_row
        self.inverse[leaving] = pivot_row
        self.basis[leaving] = entering
        return True


def best_prices(
    values: np.ndarray, starts: np.ndarray, worst: float, check: Callable[[], object]
) -> np.ndarray:
    """Prices for columns 1 onwards, whose totals must stay at most 1; column 0 is minimised.

    `worst` is the most that column 0 can total. The result starts with its price, 1.
    """
    limits = values.shape[1] - 1
    prices = np.eye(1, limits + 1)[0]
    best, best_bound = prices.copy(), -np.inf
    rounds = ROUNDS_PER_ROW * (limits + 1)
    master = _Master(limits, rounds, 1e6 * worst or 1.0)
    for _ in range(rounds):
        check()
        total = np.zeros(limits + 1)
        _total_of_cheapest(values, starts, prices, total)
        bound = prices @ total - prices[1:].sum()
        if bound > best_bound:
            best, best_bound = prices.copy(), bound
        if best_bound >= master.value * (1 - TOLERANCE):
            break
        prices[1:] = master.add(total[0], total[1:])
    return best
