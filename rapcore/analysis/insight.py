"""What one design says about itself: its weak points, and how it differs from another."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rapcore.model.evaluation import Evaluation, evaluate
from rapcore.model.lives import failure_of
from rapcore.model.problem import Component, Design, Problem
from rapcore.model.redundancy import subsystem_loss
from rapcore.table.inputs import Inputs

_NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


class FailureShare(NamedTuple):
    subsystem: str
    unreliability: float
    share: float


class ComponentGain(NamedTuple):
    subsystem: str
    component: str
    fewer_failures: float


def failure_shares(problem: Problem, design: Sequence[Sequence[int]]) -> list[FailureShare]:
    """Each subsystem's share of -log R, largest first. Near R = 1 it is its share of failures."""
    losses = evaluate(problem, design).subsystem_losses
    weights = [float(loss == math.inf) for loss in losses] if math.inf in losses else losses
    total = math.fsum(weights) or 1.0
    shares = [
        FailureShare(subsystem.name, failure_of(loss), weight / total)
        for subsystem, loss, weight in zip(problem.subsystems, losses, weights, strict=True)
    ]
    return sorted(shares, key=lambda line: -line.share)


def component_gains(problem: Problem, design: Sequence[Sequence[int]]) -> list[ComponentGain]:
    """The share of system failures avoided if one component failed half as often, largest first.

    The design is held as it is.
    """
    now = evaluate(problem, design)
    dead = now.subsystem_losses.count(math.inf)
    alive = math.fsum(loss for loss in now.subsystem_losses if loss < math.inf)
    failure, gains = now.unreliability or 1.0, []
    for subsystem, counts, loss in zip(
        problem.subsystems, design, now.subsystem_losses, strict=True
    ):
        is_dead = loss == math.inf
        others_work = 0.0 if dead > is_dead else math.exp(-alive + (0.0 if is_dead else loss))
        for index, component in enumerate(subsystem.components):
            if counts[index]:
                halved = component.failure / 2
                components = list(subsystem.components)
                components[index] = Component(component.name, 1 - halved, {}, failure=halved)
                improved = subsystem_loss(replace(subsystem, components=components), counts)
                avoided = others_work * (failure_of(loss) - failure_of(improved))
                gains.append(ComponentGain(subsystem.name, component.name, avoided / failure))
    return sorted(gains, key=lambda line: -line.fewer_failures)


def design_changes(before: Evaluation, after: Evaluation) -> list[str]:
    """A line for each subsystem that differs: "Radar: one more Standard, one fewer Premium"."""
    change: Counter[tuple[str, str]] = Counter()
    for sign, design in ((1, after), (-1, before)):
        for subsystem, component, count in design.allocation:
            change[subsystem, component] += sign * count
    phrases: dict[str, list[str]] = {subsystem: [] for subsystem, _ in change}
    for (subsystem, component), count in sorted(change.items(), key=lambda item: item[1] < 0):
        if count:
            number = _NUMBER_WORDS[abs(count)] if abs(count) < len(_NUMBER_WORDS) else abs(count)
            direction = "more" if count > 0 else "fewer"
            phrases[subsystem].append(f"{number} {direction} {named('type', component)}")
    return [
        f"{named('Subsystem', name)}: {', '.join(parts)}"
        for name, parts in phrases.items()
        if parts
    ]


def changed_subsystems(before: Evaluation, after: Evaluation) -> list[str]:
    return sorted({line.subsystem for line in set(before.allocation) ^ set(after.allocation)})


def named(kind: str, name: str) -> str:
    """A bare number needs a noun to read as a name: "type 3", but "Premium"."""
    return f"{kind} {name}" if name.isdigit() else name


def makeup(problem: Problem, index: int, counts: Sequence[int]) -> str:
    """One subsystem's units in words: "2 × Standard + 1 × Premium"."""
    pairs = zip(problem.subsystems[index].components, counts, strict=True)
    return " + ".join(f"{n} × {named('type', c.name)}" for c, n in pairs if n) or "nothing"


def reliability_over_time(inputs: Inputs, design: Design) -> tuple[list[float], list[float]]:
    """Hours up to twice the mission time, which is the middle one, and the reliability at each.

    Rows that give a reliability, not a rate, keep it throughout.
    """
    assert inputs.mission_time is not None
    each_side = 20 if len(inputs.table.rows) <= 2_000 else 3
    hours = [inputs.mission_time * step / each_side for step in range(2 * each_side + 1)]
    losses = (math.fsum(map(subsystem_loss, inputs.subsystems_at(time), design)) for time in hours)
    return hours, [math.exp(-loss) for loss in losses]
