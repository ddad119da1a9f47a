"""The driver: TSA's four steps (Son and Kim, 2011), of which TS and SA alone each use one."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import cycle

import numpy as np

from rapcore.model.evaluation import evaluate, limits_too_small
from rapcore.model.problem import Component, Design, Problem, Subsystem
from rapcore.model.result import Result
from rapcore.search import annealing, penalty, start, tabu
from rapcore.search.settings import Settings, check_method
from rapcore.search.state import allowed_components, new_state
from rapcore.search.trace import PHASES, Trace

SLICE_SECONDS = 0.004
"""How long a kernel should run between looks at the clock."""
FIRST_SLICE = 5_000


class Search:
    """A resumable, seeded search. However `advance` slices it, it is the same run."""

    def __init__(self, problem: Problem, method: str = "tsa", settings: Settings | None = None):
        check_method(method)
        load_kernels()
        began = time.perf_counter()
        self.problem, self.method = problem, method
        self.settings = (settings or Settings()).derived(problem, method)
        self.state = new_state(problem, self.settings)
        self.trace = Trace(self.state.samples[:0])
        self.phase = ""
        self.round = self.stalled_rounds = 0
        self.reason: str | None = None
        self._slices = dict.fromkeys(PHASES, FIRST_SLICE)
        self._round_began_at = math.inf
        self._best_counts: np.ndarray | None = None
        self._unit_size = 1.0
        self._too_small = limits_too_small(problem)
        self._start()
        self._collect(began)
        if self._too_small:
            self.stop(" ".join(self._too_small))
        elif not len(self.state.movable):
            self.stop("There is only one design to choose.")

    # TSA's steps.

    def _start(self) -> None:
        """Step 1: draw a random design."""
        start.jump(self.state, False)
        self.stalled_rounds = 0
        self._begin_round()

    def _begin_round(self) -> None:
        """Step 2, the tabu phase, with an empty memory. SA alone goes straight to step 3."""
        self.round += 1
        self._round_began_at = self.state.now[0].best_loss
        if self.method == "sa":
            self._begin_annealing()
        else:
            tabu.begin(self.state)
            self._enter("TS")

    def _begin_annealing(self) -> None:
        """Step 3: reheat and cool."""
        if self.method == "tsa" and self.settings.penalty == "priced":
            before, self._unit_size = self._unit_size, next(self._unit_sizes)
            penalty.resize_unit(self.state, self._unit_size / before)
        has_best = self.state.now[0].best_loss < math.inf
        if self.method == "tsa" and self.settings.anneal_from == "best" and has_best:
            start.jump(self.state, True)
        annealing.begin(self.state, self.settings.start_temperature)
        self._enter("SA")

    @cached_property
    def _unit_sizes(self) -> Iterator[float]:
        return cycle(penalty.unit_sizes(self.state))

    def _end_round(self) -> None:
        """Step 4: stop after enough rounds in a row without a better design."""
        improved = self.state.now[0].best_loss < self._round_began_at
        self.stalled_rounds = 0 if improved else self.stalled_rounds + 1
        if self.stalled_rounds < self.settings.stall_rounds:
            self._begin_round()
        else:
            self._finish(f"{self.stalled_rounds} rounds in a row found no better design.")

    def _end_phase(self) -> None:
        if self.method == "ts":
            self._finish(
                f"{self.settings.stall_moves:,} moves in a row found no better design."
                if self.state.now[0].last_slot >= 0
                else "Every move would cross a limit."
            )
        elif self.method == "sa":
            self._finish("The final temperature was reached.")
        elif self.phase == "TS":
            self._begin_annealing()
        else:
            self._end_round()

    def _finish(self, reason: str) -> None:
        if self.settings.budget is None:
            self.stop(reason)
        else:
            self._start()

    def _enter(self, phase: str) -> None:
        self.phase = phase
        self.trace.begin_phase(phase)

    # Running it.

    def advance(self, evaluations: int = 100_000, *, seconds: float = math.inf) -> "Search":
        """Score about this many more neighbours, in whole steps, or as many as `seconds` allow."""
        now, budget = self.state.now[0], self.settings.budget or 2**62
        until = min(self.evaluations + evaluations, budget)
        deadline = self.seconds + seconds
        while not self.done and self.evaluations < until and self.seconds <= deadline:
            began, before = time.perf_counter(), self.evaluations
            pause_at = min(until, before + self._slices[self.phase])
            if self.phase == "TS":
                phase_over = tabu.run(self.state, pause_at, budget)
            else:
                phase_over = annealing.run(self.state, pause_at)
            ended = self._collect(began)
            # An evaluation can take a nanosecond or, in a huge k-out-of-n subsystem, 100,000.
            rate = (self.evaluations - before) / max(ended - began, 1e-6)
            self._slices[self.phase] = 1 + int(rate * SLICE_SECONDS)
            if phase_over:
                self._end_phase()
                self._collect(ended)
            if self.evaluations + (now.neighbours if self.phase == "TS" else 1) > budget:
                self.stop(f"The budget of {budget:,} evaluations is spent.")
            if self.seconds >= (self.settings.time_limit or math.inf):
                self.stop(f"The time limit of {self.settings.time_limit:g} s was reached.")
        return self

    def run(self, checkpoint: Callable[[], object] | None = None) -> Result:
        """Advance to the end. `checkpoint` is called every few milliseconds, and True stops."""
        while not self.advance(2**62, seconds=2 * SLICE_SECONDS).done:
            if checkpoint and checkpoint() is True:
                self.stop()
        return self.result()

    def stop(self, reason: str = "Stopped on request.") -> None:
        """End the search and keep the best design so far."""
        self.reason = self.reason or reason

    def _collect(self, began: float) -> float:
        ended = time.perf_counter()
        if self.trace.collect(self.state, ended - began):
            self._best_counts = self.state.choices["best_count"].copy()
        return ended

    # What it has found.

    @property
    def done(self) -> bool:
        return self.reason is not None

    @property
    def evaluations(self) -> int:
        return self.trace.evaluations

    @property
    def seconds(self) -> float:
        return self.trace.seconds

    @cached_property
    def expected_evaluations(self) -> int:
        return self.settings.expected_evaluations(self.problem, self.method)

    def current_design(self) -> Design:
        return self._design(self.state.choices["count"])

    def best_design(self) -> Design | None:
        return None if self._best_counts is None else self._design(self._best_counts)

    def _design(self, choice_counts: np.ndarray) -> Design:
        allowed = allowed_components(self.problem)
        counts = np.zeros(len(allowed), int)
        counts[allowed] = choice_counts
        each: Iterator[int] = iter(counts.tolist())
        return tuple(tuple(next(each) for _ in s.components) for s in self.problem.subsystems)

    def result(self) -> Result:
        """The best design so far, evaluated afresh. A search proves no optimum."""
        design = self.best_design()
        best = evaluate(self.problem, design) if design else None
        if best and not best.feasible:
            raise AssertionError(f"The search kept an infeasible design: {best.faults}")
        return Result(
            status="feasible" if best else "infeasible" if self._too_small else "unknown",
            best=best,
            method=self.method,
            reason=self.reason or "Still running.",
            seconds=self.seconds,
            evaluations=self.evaluations,
            measure=self.problem.measure,
        )


@cache
def load_kernels() -> None:
    """Compile the kernels, or load them from disk, so that no search's clock counts it."""
    problem = Problem([Subsystem("", [Component("", 0.5, {"cost": 1})])], {"cost": 2})
    state = new_state(problem, Settings().derived(problem, "tsa"))
    start.jump(state, False)
    tabu.run(state, 0, 0)
    annealing.run(state, 0)
