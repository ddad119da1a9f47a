"""Listing the ways to build each subsystem, less those that another way beats outright."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np

from rapcore.exact.clock import CapReached, Clock
from rapcore.exact.dominance import undominated
from rapcore.kernels.compilation import kernel
from rapcore.kernels.loss import choice_rows, loss_of_counts
from rapcore.model.problem import Problem, Subsystem
from rapcore.model.redundancy import loss_table, subsystem_loss

MOST_IN_ONE_STEP = 2_000_000
MOST_IN_ALL = 5_000_000
FEW = 1_500  # up to this many, listing them all is quicker than growing them unit by unit
WINDOW = 300


@dataclass(frozen=True)
class Makeups:
    """Subsystem i's make-ups are rows `starts[i]` to `starts[i + 1]` of `values`.

    A row is the make-up's loss, then its use of each resource in grid steps.
    """

    values: np.ndarray
    starts: np.ndarray
    types: list[np.ndarray]  # per subsystem: the components that its `counts` refer to
    counts: list[np.ndarray]

    def counts_of(self, index: int, row: int, components: int) -> tuple[int, ...]:
        counts = np.zeros(components, int)
        counts[self.types[index]] = self.counts[index][row - self.starts[index]]
        return tuple(counts.tolist())


@kernel
def _fill_values(
    counts: np.ndarray,
    choices: np.ndarray,
    amounts: np.ndarray,
    scratch: np.ndarray,
    values: np.ndarray,
) -> None:
    for row in range(len(counts)):
        for choice in range(len(choices)):
            choices[choice].count = counts[row, choice]
            for r in range(amounts.shape[1]):
                values[row, r + 1] += counts[row, choice] * amounts[choice, r]
        values[row, 0] = loss_of_counts(choices, 0, len(choices), len(scratch), scratch)


@lru_cache(maxsize=128)
def every_count(types: int, fewest: int, most: int, mixing: bool) -> np.ndarray:
    single = np.eye(types, dtype=np.int8)
    if not mixing:
        return np.concatenate([single * np.int8(n) for n in range(fewest, most + 1)])
    picks = [list(combinations_with_replacement(range(types), n)) for n in range(fewest, most + 1)]
    return np.concatenate([single[np.array(pick)].sum(axis=1, dtype=np.int8) for pick in picks])


class _Lister:
    """Lists one subsystem's make-ups."""

    def __init__(self, subsystem: Subsystem, amounts: np.ndarray) -> None:
        self.subsystem = subsystem
        components = subsystem.components
        if subsystem.locked is not None:
            self.types = np.flatnonzero(subsystem.locked)
        else:
            self.types = np.flatnonzero([not c.ruled_out for c in components])
        if subsystem.locked is None and subsystem.is_plain:
            # Swapping a unit for a type that beats it never hurts, whatever the number required.
            odds = [c.failure / c.reliability if c.reliability else math.inf for c in components]
            merits = np.column_stack([odds, amounts])[self.types]
            self.types = self.types[undominated(merits, WINDOW)]
        self.choices = choice_rows([components[index] for index in self.types.tolist()])
        self.amounts = amounts[self.types]

    def least_use(self) -> np.ndarray:
        if self.subsystem.locked is not None:
            return np.array(self.subsystem.locked)[self.types] @ self.amounts
        return self.amounts.min(axis=0) * self.subsystem.required

    def values_of(self, counts: np.ndarray) -> np.ndarray:
        values = np.zeros((len(counts), 1 + self.amounts.shape[1]))
        _fill_values(counts, self.choices, self.amounts, np.empty(self.subsystem.required), values)
        return values

    def rows(self, mixing: bool, room: np.ndarray, clock: Clock) -> tuple[np.ndarray, np.ndarray]:
        """The counts and the values of the make-ups."""
        subsystem = self.subsystem
        counts = self.candidates(subsystem.mixes(mixing), room, clock)
        values = self.values_of(counts)
        if subsystem.is_plain:
            return counts, values
        if subsystem.locked is not None:
            values[0, 0] = subsystem_loss(subsystem, subsystem.locked)
            return counts, values
        alone = every_count(len(self.types), subsystem.required, subsystem.max_parallel, False)
        tabled = self.values_of(alone)
        losses = np.array(loss_table(subsystem))[self.types, subsystem.required :]
        tabled[:, 0] = losses.T.ravel()
        mixed = (counts > 0).sum(axis=1) > 1
        return np.vstack([alone, counts[mixed]]), np.vstack([tabled, values[mixed]])

    def candidates(self, mixing: bool, room: np.ndarray, clock: Clock) -> np.ndarray:
        subsystem, types = self.subsystem, len(self.types)
        if subsystem.locked is not None:
            return np.array([subsystem.locked], dtype=np.int8).take(self.types, axis=1)
        if not mixing or math.comb(types + subsystem.max_parallel, types) <= FEW:
            return every_count(types, subsystem.required, subsystem.max_parallel, mixing)
        return self._grow(room, clock)

    def _grow(self, room: np.ndarray, clock: Clock) -> np.ndarray:
        """Add a unit at a time, dropping at each size what cannot fit or cannot win."""
        subsystem, types = self.subsystem, len(self.types)
        single = np.eye(types, dtype=np.int8)
        counts = np.zeros((1, types), np.int8)
        sizes: list[np.ndarray] = []
        for units in range(1, subsystem.max_parallel + 1):
            clock.check()
            if len(counts) * types + sum(map(len, sizes)) > MOST_IN_ONE_STEP:
                raise CapReached(
                    f'Subsystem "{subsystem.name}" has too many make-ups to list (over '
                    f"{MOST_IN_ONE_STEP:,}). Fewer choices or fewer units in parallel would do."
                )
            if subsystem.required == 1:
                # Here a beaten make-up stays beaten when both gain the same unit.
                counts = (counts[:, None] + single).reshape(-1, types)
                counts = counts[undominated(self.values_of(counts), WINDOW)]
            else:
                # Adding types in order reaches each make-up once.
                counts = np.concatenate(
                    [counts[~counts[:, t + 1 :].any(axis=1)] + single[t] for t in range(types)]
                )
            counts = counts[(self.values_of(counts)[:, 1:] <= room).all(axis=1)]
            if units >= subsystem.required:
                sizes.append(counts)
        return np.concatenate(sizes)


def list_makeups(problem: Problem, amounts: np.ndarray, caps: np.ndarray, clock: Clock) -> Makeups:
    """`amounts` has a row per component and a column per resource; `caps` limits each column."""
    listers, first = [], 0
    for subsystem in problem.subsystems:
        end = first + len(subsystem.components)
        listers.append(_Lister(subsystem, amounts[first:end]))
        first = end
    least = np.array([lister.least_use() for lister in listers])
    rooms = caps - least.sum(axis=0) + least

    all_values, all_counts, starts = [], [], [0]
    for lister, room in zip(listers, rooms, strict=True):
        clock.check()
        counts, values = lister.rows(problem.mixing, room, clock)
        kept = undominated(values, WINDOW)
        all_values.append(values.take(kept, axis=0))
        all_counts.append(counts.take(kept, axis=0))
        starts.append(starts[-1] + len(kept))
        if starts[-1] > MOST_IN_ALL:
            raise CapReached(
                f"The subsystems have too many make-ups to list (over {MOST_IN_ALL:,} in all). "
                "Fewer choices or fewer units in parallel would do."
            )
    types = [lister.types for lister in listers]
    return Makeups(np.concatenate(all_values), np.array(starts), types, all_counts)
