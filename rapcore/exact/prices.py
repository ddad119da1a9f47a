"""Resource prices that make the Lagrangian bound tight. Any prices give a valid bound.

They are the duals of the linear relaxation, found by Dantzig-Wolfe column generation. Its master
has one row per limit, so a few lines of simplex take less time than a call to an LP library.
"""

from collections.abc import Callable

import numpy as np

from rapcore.exact.rows import Rows
from rapcore.kernels.compilation import kernel

TOLERANCE = 1e-7
ROUNDS_PER_ROW = 40
ROUNDING = 1e-12  # bounds are lowered by this share of their terms, to cover float error
LEAST_ROOM = 1e-200  # the price of less could overflow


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


class Relaxation:
    """The knapsack with blends of rows allowed. No design totals more than `worst` in the goal.

    `shares` holds what each row takes beyond its block's least: of the goal, and then of each
    `limited` column as a share of the room in it.
    """

    def __init__(self, rows: Rows, caps: np.ndarray, goal: int, worst: float) -> None:
        self._starts, self._goal = rows.starts, goal
        least = np.minimum.reduceat(rows.values, self._starts[:-1])
        room = caps - least.sum(axis=0)
        self.limited = [
            c for c, left in enumerate(room) if c != goal and LEAST_ROOM < left < np.inf
        ]
        self._room = room[self.limited]
        self._spread = max(0.0, worst - least[:, goal].sum())
        columns = [goal, *self.limited]
        self.shares = rows.values.take(columns, axis=1)
        self.shares -= least.take(columns, axis=1).take(rows.owners, axis=0)
        self.shares[:, 1:] /= self._room
        self.priced_caps = np.zeros(len(caps))
        self.priced_caps[self.limited] = caps[self.limited]

    def by_column(self, prices: np.ndarray) -> np.ndarray:
        """Sets of prices for the shares, a set in each row, as [column, set] for the values."""
        by_column = np.zeros((len(self.priced_caps), len(prices)))
        by_column[self._goal] = 1.0
        by_column[self.limited] = (prices / self._room).T
        return by_column

    def best_prices(self, check: Callable[[], object]) -> np.ndarray:
        """For the whole room in each limited column."""
        limits = len(self.limited)
        prices = np.eye(1, limits + 1)[0]
        best, best_bound = prices.copy(), -np.inf
        rounds = ROUNDS_PER_ROW * (limits + 1)
        master = _Master(limits, rounds, 1e6 * self._spread or 1.0)
        for _ in range(rounds):
            check()
            total = np.zeros(limits + 1)
            _total_of_cheapest(self.shares, self._starts, prices, total)
            bound = prices @ total - prices[1:].sum()
            if bound > best_bound:
                best, best_bound = prices.copy(), bound
            if best_bound >= master.value * (1 - TOLERANCE):
                break
            prices[1:] = master.add(total[0], total[1:])
        return best[1:]
