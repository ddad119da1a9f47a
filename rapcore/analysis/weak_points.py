"""Where one design fails, and what would cure it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rapcore.analysis.importance import birnbaum_importances, chain_of
from rapcore.model.evaluation import Evaluation, evaluate
from rapcore.model.lives import failure_of
from rapcore.model.problem import Problem, Subsystem
from rapcore.model.redundancy import subsystem_loss

BELIEVABLE = 1e-9
"""Redundant units that fail together less often than this are more independent than real ones."""


class FailureShare(NamedTuple):
    subsystem: str
    unreliability: float
    share: float


class ComponentGain(NamedTuple):
    subsystem: str
    component: str
    fewer_failures: float


def as_built(
    problem: Problem, design: Evaluation
) -> Iterator[tuple[Subsystem, tuple[int, ...], float]]:
    """Each subsystem with its counts and loss, held to the strategy that the design gave it."""
    for subsystem, counts, loss, way in zip(
        problem.subsystems, design.design, design.subsystem_losses, design.redundancy, strict=True
    ):
        is_open = subsystem.redundancy == "either"
        yield replace(subsystem, redundancy=way) if is_open else subsystem, counts, loss


def failure_shares(problem: Problem, design: Sequence[Sequence[int]]) -> list[FailureShare]:
    """Each subsystem's share of -log R, largest first. Near R = 1 it is its share of failures.

    A group's share is split among its members by their criticality.
    """
    now = evaluate(problem, design)
    failures, links = list(map(failure_of, now.subsystem_losses)), chain_of(now)
    weights = [
        float(link.loss == math.inf) if now.loss == math.inf else link.loss for link in links
    ]
    total, shares = math.fsum(weights) or 1.0, [0.0] * len(failures)
    for weight, link in zip(weights, links, strict=True):
        blame = {index: pivot * failures[index] for index, pivot in link.pivots.items()}
        if not any(blame.values()):  # so many are down that no single one matters
            blame = {index: failures[index] for index in blame}
        whole = math.fsum(blame.values()) or 1.0
        for index, part in blame.items():
            shares[index] = weight / total * (part / whole)
    names = (subsystem.name for subsystem in problem.subsystems)
    return sorted(map(FailureShare, names, failures, shares), key=lambda line: -line.share)


def component_gains(problem: Problem, design: Sequence[Sequence[int]]) -> list[ComponentGain]:
    """The share of system failures avoided if one component failed half as often, largest first.

    The design is held as it is.
    """
    now = evaluate(problem, design)
    failure, gains = now.unreliability or 1.0, []
    built = zip(as_built(problem, now), birnbaum_importances(now), strict=True)
    for (subsystem, counts, loss), importance in built:
        for index, component in enumerate(subsystem.components):
            if counts[index]:
                halved = component.failure / 2
                components = list(subsystem.components)
                components[index] = replace(component, reliability=1 - halved, failure=halved)
                improved = subsystem_loss(replace(subsystem, components=components), counts)
                avoided = importance * (failure_of(loss) - failure_of(improved))
                gains.append(ComponentGain(subsystem.name, component.name, avoided / failure))
    return sorted(gains, key=lambda line: -line.fewer_failures)


def incurable_parts(problem: Problem, design: Evaluation) -> dict[str, tuple[str, float]]:
    """For subsystems with failures that no further unit would cure: the cause, and their part."""
    parts = {}
    for subsystem, counts, loss in as_built(problem, design):
        if subsystem.is_plain or not 0 < loss < math.inf:
            continue
        if subsystem.common_cause:
            pairs = zip(subsystem.components, counts, strict=True)
            shared = subsystem.common_cause * max(unit.hazard for unit, n in pairs if n)
            parts[subsystem.name] = ("common cause", min(shared / loss, 1.0))
        elif (perfect := subsystem_loss(replace(subsystem, switch=1.0), counts)) < loss:
            parts[subsystem.name] = ("the switch", 1 - perfect / loss)
    return parts


def resting_on_independence(problem: Problem, design: Evaluation) -> list[str]:
    """The subsystems whose spare units, with no common cause, make them unbelievably safe."""
    return [
        subsystem.name
        for subsystem, counts, loss in as_built(problem, design)
        if 0 < loss < BELIEVABLE and sum(counts) > subsystem.required and not subsystem.common_cause
    ]
