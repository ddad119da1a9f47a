"""The pieces of the optimum in a recorded run. The search itself never sees them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rapcore.model.problem import Design

if TYPE_CHECKING:
    from rapcore.teaching.steps import Step


def first_visits(steps: Sequence["Step"], optimum: Design) -> list[int | None]:
    """For each subsystem, the step at which annealing first moved it into the optimum's make-up."""
    visits: list[int | None] = [None] * len(optimum)
    for at, step in enumerate(steps):
        if step.draw and step.taken is not None:
            index = step.draw.subsystem
            if visits[index] is None and step.design[index] == optimum[index]:
                visits[index] = at
    return visits
