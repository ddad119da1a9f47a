"""The exact method: list the make-ups, solve the knapsack they form, and check the answer."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from rapcore.exact.clock import DEFAULT_TIME_LIMIT, CapReached, Clock, Interrupted
from rapcore.exact.dominance import undominated
from rapcore.exact.knapsack import Outcome, minimise
from rapcore.exact.makeups import Makeups, list_makeups
from rapcore.kernels.amounts import grid_of
from rapcore.model.errors import refuse_any
from rapcore.model.evaluation import TIE, Evaluation, evaluate, limits_too_small
from rapcore.model.lives import failure_of, loss_of
from rapcore.model.problem import Component, Problem, Subsystem, Target, unknown_resources
from rapcore.model.result import Checkpoint, Result, Status


def cost_resource(problem: Problem) -> str | None:
    """What "cheaper" means when designs tie: cost if there is such a resource, else the first."""
    return "cost" if "cost" in problem.resources else next(iter(problem.resources), None)


def target_loss(target: Target | None) -> float:
    """The most loss that reaches the target."""
    if target is None:
        return math.inf
    unit = Component("", target.reliability, {})
    return loss_of(unit.reliability, unit.failure) * (1 + TIE)


class ExactSolver:
    """Answers for one table under its own limits or tighter ones, listing its make-ups once.

    `minimize` names a resource without a limit that questions will ask for the least of.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        minimize: str | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        checkpoint: Checkpoint | None = None,
    ) -> None:
        refuse_any(unknown_resources([] if minimize is None else [minimize], problem.resources))
        self.problem, self.time_limit, self.checkpoint = problem, time_limit, checkpoint
        self.interrupted = False
        wanted = {*problem.limits, minimize, cost_resource(problem)}
        self.resources = [name for name in problem.resources if name in wanted]
        self.grids = {name: grid_of(problem, name) for name in self.resources}
        self._makeups: dict[bool, Makeups] = {}

    def most_reliable(self, limits: Mapping[str, float] | None = None) -> Result:
        return self._answer(limits, None, math.inf)

    def least(
        self, resource: str, most_loss: float, limits: Mapping[str, float] | None = None
    ) -> Result:
        """The least of `resource` that keeps the loss at most `most_loss`."""
        return self._answer(limits, resource, most_loss)

    def makeups(self, clock: Clock, *, round_up: bool = False) -> Makeups:
        if round_up not in self._makeups:
            size = sum(len(subsystem.components) for subsystem in self.problem.subsystems)
            amounts = np.empty((size, len(self.grids)))
            for column, grid in enumerate(self.grids.values()):
                amounts[:, column] = grid.above if round_up else grid.below
            caps = self.caps(self.problem.limits)
            self._makeups[round_up] = list_makeups(self.problem, amounts, caps, clock)
        return self._makeups[round_up]

    def caps(self, limits: Mapping[str, float]) -> np.ndarray:
        grids = self.grids.items()
        return np.array([g.steps_within(limits[r]) if r in limits else math.inf for r, g in grids])

    def _answer(
        self, limits: Mapping[str, float] | None, resource: str | None, most_loss: float
    ) -> Result:
        clock = Clock(self.time_limit, self.checkpoint)
        problem = self.problem.with_limits(limits) if limits else self.problem
        if any(problem.limits[name] > limit for name, limit in self.problem.limits.items()):
            raise ValueError("The make-ups were listed for tighter limits than these.")
        best, outcome = self._solve(problem, resource, most_loss, clock, round_up=False)
        if best and not best.feasible:  # possible only where a grid had to round amounts down
            relaxed = outcome
            best, outcome = self._solve(problem, resource, most_loss, clock, round_up=True)
            outcome.bound = relaxed.bound
            if relaxed.cap or outcome.value > relaxed.bound * (1 + TIE):
                outcome.cap = outcome.cap or CapReached(
                    "The amounts have too many digits to decide designs that sit on a limit. "
                    "Round them to fewer."
                )
        self.interrupted = isinstance(outcome.cap, Interrupted)

        status: Status
        if outcome.cap:
            status, reason = "feasible" if best else "unknown", f"No proof. {outcome.cap}"
        elif best:
            status, reason = "optimal", "Proved optimal."
        else:
            wanted = "reaches the target within" if most_loss < math.inf else "fits all of"
            reason = " ".join(limits_too_small(problem)) or f"No design {wanted} the limits."
            return Result("infeasible", None, "exact", reason, clock.seconds)
        if resource is None:
            bound = failure_of(outcome.bound)
            bound = min(bound, best.unreliability) if best else bound
        else:
            bound = self.grids[resource].amount(outcome.bound)
        return Result(status, best, "exact", reason, clock.seconds, bound=bound)

    def _solve(
        self, problem: Problem, resource: str | None, most_loss: float, clock: Clock, round_up: bool
    ) -> tuple[Evaluation | None, Outcome]:
        try:
            makeups = self.makeups(clock, round_up=round_up)
        except CapReached as cap:
            return None, Outcome(cap=cap.with_traceback(None))
        values, starts = makeups.values, makeups.starts
        caps = np.append(most_loss, self.caps(problem.limits))
        cost = self._column(cost_resource(problem))
        if resource is not None:
            if most_loss == math.inf:  # any design will do, even one that cannot work
                values = np.column_stack([np.minimum(values[:, 0], 1e6), values[:, 1:]])
            outcome = minimise(values, starts, caps, self._column(resource), 0, clock)
        else:
            outcome = minimise(values, starts, caps, 0, cost, clock)
            if outcome.bound == math.inf and np.isinf(values[:, 0]).any():
                # No design that fits can work, so they all tie and the cheapest wins.
                values = np.column_stack([np.zeros(len(values)), values[:, 1:]])
                outcome = replace(minimise(values, starts, caps, cost, 0, clock), bound=math.inf)
        if outcome.rows is None:
            return None, outcome
        design = [
            makeups.counts_of(index, row, len(subsystem.components))
            for index, (subsystem, row) in enumerate(
                zip(problem.subsystems, outcome.rows, strict=True)
            )
        ]
        return evaluate(problem, design), outcome

    def _column(self, resource: str | None) -> int:
        return 0 if resource is None else 1 + self.resources.index(resource)


@cache
def load_kernels() -> None:
    """Compile the kernels, or load them from disk, so that no solver's clock counts it."""
    units = [Component("", 0.5, {"cost": 1})]
    ExactSolver(Problem([Subsystem(name, units) for name in "ab"], {"cost": 3})).most_reliable()
    undominated(np.zeros((1, 4)))
