"""The multiple-choice knapsack: a row per subsystem, least in one column, within the others' caps.

Narrow passes of the dynamic programme find a good design. Wider ones improve it, until a pass
drops nothing that could have been better, which is the proof.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from rapcore.exact.clock import CapReached, Clock
from rapcore.exact.prices import best_prices
from rapcore.exact.programme import Pass, Stage
from rapcore.model.evaluation import TIE

FIRST_WIDTH = 200
MOST_WIDTH = 2_000_000
MOST_STATES = 50_000_000  # over all stages, at 8 bytes each
ROUNDING = 1e-12  # bounds are lowered by this share of their terms, to cover float error
TILTS = (0.005, 0.015, 0.05, 0.15, 0.45, 1.5)


@dataclass
class Outcome:
    """No choice totals less than `bound`. `cap` says why there is no proof, if there is none."""

    rows: np.ndarray | None = None
    value: float = math.inf
    bound: float = 0.0
    cap: CapReached | None = None


def minimise(
    values: np.ndarray, starts: np.ndarray, caps: np.ndarray, goal: int, tie: int, clock: Clock
) -> Outcome:
    """Minimise column `goal`, then column `tie`. Columns after the first hold whole numbers."""
    outcome = Outcome()
    fitting = _rows_that_fit(values, starts, caps)
    if fitting is None:
        return Outcome(bound=math.inf)
    rows, starts = fitting
    values = values.take(rows, axis=0)
    # A limit that no design reaches would only keep states from merging.
    reachable = np.maximum.reduceat(values, starts[:-1]).sum(axis=0) > caps
    columns = sorted({0, goal, tie, *np.flatnonzero(reachable).tolist()})
    caps = np.where(reachable, caps, math.inf)[columns]
    try:
        knapsack = _Knapsack(values.take(columns, axis=1), starts, caps, columns.index(goal), clock)
        knapsack.solve(outcome, columns.index(tie))
    except CapReached as cap:
        if outcome.value > outcome.bound * (1 + 100 * TIE):  # else only a tie was left to break
            outcome.cap = cap.with_traceback(None)
    if outcome.rows is not None:
        outcome.rows = rows[outcome.rows]
    return outcome


def _rows_that_fit(
    values: np.ndarray, starts: np.ndarray, caps: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """The live rows that leave the other subsystems their minimum; None if a subsystem has none."""
    sizes = np.diff(starts)
    if not sizes.all():
        return None
    least = np.minimum.reduceat(values, starts[:-1])
    if not np.isfinite(least).all():
        return None
    room = np.minimum(caps - least.sum(axis=0), np.finfo(float).max / 2) + least
    fits = (values <= room.repeat(sizes, axis=0)).all(axis=1)
    sizes = np.add.reduceat(fits, starts[:-1])
    return (np.flatnonzero(fits), np.append(0, sizes.cumsum())) if sizes.all() else None


@cache
def _tilts(limits: int) -> np.ndarray:
    """Changes to the prices: each limit alone and in company, both ways, by several amounts."""
    if limits <= 3:
        directions = np.array([d for d in product((-1, 0, 1), repeat=limits) if any(d)])
    else:
        mixed = np.random.default_rng(0).choice((-1, 1), (2 * limits, limits))
        half = np.vstack([np.eye(limits), np.ones(limits), mixed])
        directions = np.vstack([half, -half])
    return np.vstack([np.zeros(limits), *(size * directions for size in TILTS if limits)])


class _Knapsack:
    def __init__(
        self, values: np.ndarray, starts: np.ndarray, caps: np.ndarray, goal: int, clock: Clock
    ) -> None:
        self.values, self.caps, self.goal, self.clock = values, caps, goal, clock
        self.firsts = starts[:-1]
        self.owners = np.arange(len(self.firsts)).repeat(np.diff(starts))
        self.worst = np.maximum.reduceat(values[:, goal], self.firsts).sum()
        self.prices = self._price_sets(starts)
        self.priced_caps = np.where(np.isfinite(caps), caps, 0.0)
        self.priced_caps[goal] = 0.0

        priced = values @ self.prices[:, 0]
        cheapest = np.minimum.reduceat(priced, self.firsts)
        self.reduced = priced - cheapest[self.owners]
        self.noise = ROUNDING * cheapest.sum()
        self.bound = cheapest.sum() - self.priced_caps @ self.prices[:, 0] - self.noise

    def _price_sets(self, starts: np.ndarray) -> np.ndarray:
        """The best prices and tilted copies: a state that strays is bounded better by a tilt."""
        least = np.minimum.reduceat(self.values, self.firsts)
        room = self.caps - least.sum(axis=0)
        limited = [c for c, left in enumerate(room) if c != self.goal and 0 < left < math.inf]
        extra = (self.values - least[self.owners]).take([self.goal, *limited], axis=1)
        extra[:, 1:] /= room[limited]
        spread = max(0.0, self.worst - least[:, self.goal].sum())
        main = best_prices(extra, starts, spread, self.clock.check)[1:]
        tilted = np.maximum(main + _tilts(len(limited)) * main.sum() / max(1, len(limited)), 0.0)
        prices = np.zeros((len(room), len(tilted)))
        prices[self.goal] = 1.0
        prices[limited] = (tilted / room[limited]).T
        return prices

    def solve(self, outcome: Outcome, tie: int) -> None:
        ceiling = min(self.worst * (1 + TIE), self.caps[self.goal])
        gap, width = self._first_gap(), FIRST_WIDTH
        self._raise_bound(outcome, self.bound)
        while outcome.bound <= ceiling:
            if outcome.rows is None:
                threshold = min(max(self.bound + gap, outcome.bound), ceiling)
            else:
                threshold = outcome.value
            dropped, stages = self._try(threshold, width, outcome, tie)
            if dropped == math.inf and outcome.rows is not None:
                outcome.bound = outcome.value
                return
            self._raise_bound(outcome, min(threshold, dropped))
            if outcome.rows is None and threshold < ceiling:
                gap = 3 * max(gap, threshold - self.bound)
            elif dropped == math.inf:
                break
            elif width >= (most := min(MOST_WIDTH, MOST_STATES // stages)):
                raise CapReached("The proof needs more memory than the solver allows itself.")
            else:
                width = min(most, width * 8)
        outcome.bound = math.inf

    def _raise_bound(self, outcome: Outcome, bound: float) -> None:
        whole = self.goal > 0
        outcome.bound = min(outcome.value, max(outcome.bound, math.ceil(bound) if whole else bound))

    def _first_gap(self) -> float:
        """Enough to admit a handful of rows beyond each subsystem's cheapest."""
        others = self.reduced[self.reduced > 1e4 * self.noise]
        if not len(others):
            return math.inf
        place = min(len(others) - 1, 10)
        return np.partition(others, place)[place]

    def _try(self, threshold: float, width: int, outcome: Outcome, tie: int) -> tuple[float, int]:
        """One pass. Returns the best bound that its width made it drop, and its stage count."""
        threshold *= 1 + 2 * TIE
        rows, start, stages, fixed = self._stages(threshold)
        attempt = Pass(
            threshold, width, lambda: self.clock.check(has_design=outcome.value < math.inf)
        )
        designs = attempt.run(start, stages)
        scores = designs[:, self.goal]
        good = np.flatnonzero((designs <= self.caps).all(axis=1) & (scores <= threshold))
        if len(good):
            least = scores[good].min()
            good = good[scores[good] <= least * (1 + TIE * (self.goal == 0))]
            options = attempt.options_of(good[designs[good, tie].argmin()])
            chosen = [choices[option] for choices, option in zip(rows, options, strict=True)]
            outcome.rows = np.sort(np.append(fixed, np.array(chosen, int)))
            outcome.value = least
        needed = attempt.dropped <= outcome.value * (1 + TIE)
        return attempt.dropped if needed else math.inf, len(stages)

    def _stages(
        self, threshold: float
    ) -> tuple[list[np.ndarray], np.ndarray, list[Stage], np.ndarray]:
        """Each stage's rows, the starting totals, the stages, and the rows that are settled."""
        rows = np.flatnonzero(self.reduced <= max(0.0, threshold - self.bound))
        rows = rows[np.lexsort((self.reduced[rows], self.owners[rows]))]
        sizes = np.bincount(self.owners[rows])
        firsts = sizes.cumsum() - sizes
        fixed = rows[firsts[sizes == 1]]
        # Coarse choices go first. Many fine ones then remain, and their bounds are the tight ones.
        swings = np.abs(self.values[rows] - self.values[rows[firsts]].repeat(sizes, axis=0))
        coarseness = np.maximum.reduceat(swings @ self.prices[:, 0], firsts)
        undecided = np.flatnonzero(sizes > 1)
        last_first = undecided[coarseness[undecided].argsort(kind="stable")]

        rest = -(self.priced_caps @ self.prices) * (1 + ROUNDING) - self.noise
        room = self.caps
        stage_rows, stages = [], []
        for index in last_first.tolist():
            choices = rows[firsts[index] : firsts[index] + sizes[index]]
            options = self.values.take(choices, axis=0)
            bounds = options @ self.prices + rest
            stage_rows.append(choices)
            stages.append(Stage(options, bounds, room, self.prices))
            rest, room = bounds.min(axis=0), room - options.min(axis=0)
        return stage_rows[::-1], self.values[fixed].sum(axis=0), stages[::-1], fixed
