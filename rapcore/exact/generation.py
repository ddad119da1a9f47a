"""The knapsack over make-ups that are not all listed.

At any prices, a design scores at least the Lagrangian bound plus its make-ups' reduced costs. So
the make-ups with a reduced cost of at most some gap make every design within that gap of the
bound. Column generation finds good prices. The gap then widens until it holds the best design.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rapcore.exact.clock import Clock
from rapcore.exact.knapsack import minimise
from rapcore.exact.prices import ROUNDING, Relaxation
from rapcore.exact.rows import Rows, rooms
from rapcore.exact.standing import Standing
from rapcore.model.evaluation import TIE

MOST_CELLS = 4_000_000  # make-ups times columns, under one gap
MOST_FOR_A_TIE = 20_000
MOST_ROUNDS = 60
CLOSE_ENOUGH = 1e-4  # of one block's priced cost, between the bound and the pool's
NODES_PER_ROUND = 400_000
FIRST_GAP = 1e-3  # of one block's priced cost
HALVINGS = 13


class Supplier(Protocol):
    """Makes the rows of the blocks at `owners`. Its arrays have a row for each of those."""

    owners: np.ndarray
    least: np.ndarray  # in each column
    worst: np.ndarray  # no finite value is greater
    may_be_hopeless: bool

    def open(self, rooms: np.ndarray, worst_loss: float) -> None:
        """Start on a question that leaves each block this room. Earlier tags lapse."""

    def cheapest(
        self, prices: np.ndarray, patience: int, clock: Clock
    ) -> tuple[Rows | None, np.ndarray]:
        """Each block's cheapest row found, and a priced cost that none of its rows is below.

        The rows are None if a block has none. With a `patience` below 0 they are a quick guess,
        and the costs bound nothing.
        """

    def under(
        self, prices: np.ndarray, bars: np.ndarray, rooms: np.ndarray, most: int, clock: Clock
    ) -> Rows | None:
        """The rows that fit, and cost at most their block's bar. None if there are over `most`."""


class Generation:
    """`listed` holds the rows of the blocks that have no supplier."""

    def __init__(
        self, listed: Rows, suppliers: Sequence[Supplier], standing: Standing, clock: Clock
    ) -> None:
        self.suppliers, self.standing, self.clock = suppliers, standing, clock
        self.question = question = standing.question
        self.listed = listed = listed.take(np.flatnonzero(listed.values[:, 0] < math.inf))
        self.least, worst = listed.least(listed.values), -listed.least(-listed.values)
        for supplier in suppliers:
            self.least[supplier.owners], worst[supplier.owners] = supplier.least, supplier.worst
        if question.worst_loss < math.inf:
            self.least[:, 0], worst[:, 0] = 0.0, question.worst_loss
        self.worst = min(worst[:, question.goal].sum() * (1 + TIE), question.caps[question.goal])
        self.bound = -math.inf

    def solve(self) -> bool:
        """Returns whether it finished. If not, the make-ups under the gap were too many."""
        least, caps = self.least, self.question.caps
        if np.isfinite(least).all() and (least.sum(axis=0) <= caps).all():
            room = rooms(least, caps)
            for supplier in self.suppliers:
                supplier.open(room[supplier.owners], self.question.worst_loss)
            pool = self._first_pool()
            if pool is not None:
                return self._widen(self._generate(pool))
        self.standing.raise_bound(math.inf)
        return True

    def _cheapest(self, prices: np.ndarray, patience: int) -> tuple[Rows | None, np.ndarray]:
        """Each block's cheapest row, which is offered as a design, and its least priced cost."""
        priced = self.listed.values @ prices
        floors = self.listed.least(priced)
        ties = np.flatnonzero(priced == floors[self.listed.owners])
        supplied = []
        for supplier in self.suppliers:
            found, floors[supplier.owners] = supplier.cheapest(prices, patience, self.clock)
            if found is None:
                return None, floors
            supplied.append(found)
        firsts = np.diff(self.listed.owners[ties], prepend=-1) > 0
        design = self.listed.take(ties[firsts]).joined(*supplied)
        self.standing.offer(design)
        return design, floors

    def _first_pool(self) -> Rows | None:
        """Make-ups of one type: the least in each column, and those near a first guess at prices.

        The guess prices all resources alike, at the level where the design only just fits.
        """
        caps, goal = self.question.caps, self.question.goal
        priced = np.isfinite(caps) | (np.arange(len(caps)) == goal)
        extremes = [self._cheapest(prices, -1)[0] for prices in np.eye(len(caps))[priced]]
        pool = [rows for rows in extremes if rows is not None]
        if len(pool) < len(extremes):
            return None
        least = self.least.sum(axis=0)
        scales = np.where(np.isfinite(caps), caps, least).clip(1.0)
        low, high = -305.0, 10.0
        for halving in range(HALVINGS if priced[0] and priced[1:].any() else 0):
            prices = priced * 10 ** ((low + high) / 2) / scales
            prices[0] = 1.0
            found, _ = self._cheapest(prices, -1)
            assert found is not None
            totals = found.values.sum(axis=0)
            is_too_low = totals[0] <= caps[0] if goal else (totals > caps).any()
            low, high = ((low + high) / 2, high) if is_too_low else (low, (low + high) / 2)
            if halving >= HALVINGS // 2:
                pool.append(found)
        return self.listed.joined(*pool)

    def _generate(self, pool: Rows) -> Rows:
        """Price the pool and add each subsystem's cheapest make-up, until none is cheaper."""
        question = self.question
        patience = NODES_PER_ROUND // (20 + sum(len(s.owners) for s in self.suppliers))
        for _ in range(MOST_ROUNDS):
            relaxation = Relaxation(pool, question.caps, question.goal, self.worst)
            prices = relaxation.by_column(relaxation.best_prices(self.clock.check)[None])[:, 0]
            found, floors = self._cheapest(prices, patience)
            assert found is not None
            bound = floors.sum() * (1 - ROUNDING) - relaxation.priced_caps @ prices
            if bound > self.bound:
                self.bound, self.prices, self.floors = bound, prices, floors
                self.standing.raise_bound(bound)
            savings = pool.least(pool.values @ prices) - found.values @ prices
            pool = pool.joined(found.take(np.flatnonzero(savings > 0)))
            if bound > self.worst or savings.clip(0).sum() <= CLOSE_ENOUGH * floors.mean():
                break
        return pool

    def _widen(self, pool: Rows) -> bool:
        standing, gap = self.standing, FIRST_GAP * self.floors.mean()
        if self.bound > self.worst:
            standing.raise_bound(math.inf)
            return True
        rows, standing.reach = pool, self.bound
        minimise(rows, standing, self.clock, briefly=True)
        while True:
            needed = min(self.worst, standing.value) * (1 + 2 * TIE) - self.bound
            gap = needed if gap == 0 or 1.3 * gap > needed else gap
            wider = self._rows_under(gap)
            if wider is None:
                minimise(rows, standing, self.clock)
                standing.reach = math.inf
                return False
            growth = 4.0 if len(wider.tags) < 20 * wider.blocks else 1.6
            rows, standing.reach = wider, math.inf if gap == needed else self.bound + gap
            minimise(rows, standing, self.clock, briefly=gap < needed)
            if gap == needed:
                return True
            gap *= growth

    def _rows_under(self, gap: float) -> Rows | None:
        bars, listed = (self.floors + gap) * (1 + ROUNDING), self.listed
        most = MOST_FOR_A_TIE if self.standing.is_settled else MOST_CELLS // len(self.prices)
        caps, goal = self.question.caps.copy(), self.question.goal
        caps[goal] = min(caps[goal], (self.bound + gap) * (1 + 4 * TIE))
        room, supplied = np.where(caps < math.inf, rooms(self.least, caps), math.inf), []
        for supplier in self.suppliers:
            mine = supplier.owners
            found = supplier.under(self.prices, bars[mine], room[mine], most, self.clock)
            if found is None:
                return None
            supplied.append(found)
        cheap = np.flatnonzero(listed.values @ self.prices <= bars[listed.owners])
        return listed.take(cheap).joined(*supplied)
