"""Every subsystem's make-ups, listed or in the catalogue, and the way to the best design."""

import math

import numpy as np

from rapcore.exact.catalogue import Catalogue
from rapcore.exact.clock import Clock
from rapcore.exact.generation import Generation
from rapcore.exact.knapsack import minimise
from rapcore.exact.makeups import Listing, stocks_of
from rapcore.exact.rows import Rows
from rapcore.exact.standing import Standing
from rapcore.model.problem import Problem

MOST_LISTED_EACH = 1_500  # listing so few is quicker than pricing them
MOST_LISTED_IN_ALL = 100_000
MOST_CELLS = 6_000_000  # make-ups times columns, when all are listed as a last resort
MOST_FOR_A_TIE = 300_000


class Menu:
    """`amounts` has a row per component and a column per resource. No question exceeds `caps`."""

    def __init__(self, problem: Problem, amounts: np.ndarray, caps: np.ndarray, clock: Clock):
        self._stocks, self._caps = stocks_of(problem, amounts, clock), caps
        sizes = np.sort([float(stock.size) for stock in self._stocks])
        few = sizes[(sizes <= MOST_LISTED_EACH) & (sizes.cumsum() <= MOST_LISTED_IN_ALL)]
        largest = sizes[len(few)] - 1 if len(few) < len(sizes) else math.inf
        self._listing = Listing(self._stocks, caps, min(largest, MOST_LISTED_EACH), 2**62, clock)
        unlisted = self._listing.unlisted
        self._catalogue = Catalogue(self._stocks, unlisted, clock) if unlisted else None
        self._whole: Listing | None = None

    @property
    def may_be_hopeless(self) -> bool:
        """Whether some make-up cannot work at all."""
        is_listed = bool(np.isinf(self._listing.rows.values[:, 0]).any())
        return is_listed or bool(self._catalogue and self._catalogue.may_be_hopeless)

    def solve(self, standing: Standing, clock: Clock) -> None:
        rows = _as_asked(self._listing.rows, standing)
        if self._catalogue:
            if Generation(rows, self._catalogue, standing, clock).solve():
                return
            # Prices cannot tell tied make-ups apart, but most of those beat one another.
            most = MOST_FOR_A_TIE if standing.is_settled else MOST_CELLS // (1 + len(self._caps))
            rows = _as_asked(self.every_row(most, clock), standing)
        minimise(rows, standing, clock)

    def every_row(self, most: int, clock: Clock) -> Rows:
        """The whole listing, if it takes at most `most` rows. Its tags follow the short one's."""
        self._whole = self._whole or Listing(self._stocks, self._caps, math.inf, most, clock)
        rows = self._whole.rows
        return rows._replace(tags=rows.tags + len(self._listing.rows.tags))

    def design(self, tags: np.ndarray) -> list[list[int]]:
        return [self._counts_of(index, tag) for index, tag in enumerate(tags.tolist())]

    def _counts_of(self, index: int, tag: int) -> list[int]:
        listed = len(self._listing.rows.tags)
        if self._catalogue and tag < 0:
            return self._catalogue.counts_of(index, tag)
        if self._whole and tag >= listed:
            return self._whole.counts_of(index, tag - listed)
        return self._listing.counts_of(index, tag)


def _as_asked(rows: Rows, standing: Standing) -> Rows:
    worst_loss = standing.question.worst_loss
    if worst_loss == math.inf:
        return rows
    losses = np.minimum(rows.values[:, 0], worst_loss)
    return rows._replace(values=np.column_stack([losses, rows.values[:, 1:]]))
