"""What a method's module gives the driver.

Its `course(state, settings)` is an endless generator. It is first asked once the state holds a
random design. It yields each phase in turn, and a sentence where the method's own rule ends the
run. If a budget is left, it is then asked again, with a fresh random design.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Leanings(NamedTuple):
    """What a method that holds no one design favours. Only the ratios within a subsystem count."""

    title: str
    types: np.ndarray  # by choice
    counts: np.ndarray  # [subsystem, units]


@dataclass(frozen=True)
class Phase:
    """`run(until, budget)` takes whole steps until `until` evaluations are done.

    It never passes `budget`, and returns True once the phase is over.
    """

    name: str
    run: Callable[[int, int], bool]
    facts: Callable[[], dict[str, str]]  # what to show of it while it runs
    next_step: Callable[[], int] = lambda: 1  # the most evaluations that its next step can take
    leanings: Callable[[], Leanings] | None = None
    opens_round: bool = True
    detail: str = ""  # tells apart two kinds of phase with one name

    @property
    def label(self) -> str:
        return f"{self.name} {self.detail}".strip()


Course = Iterator[Phase | str]
