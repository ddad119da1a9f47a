"""Time and memory as the problem grows, and as a run goes on."""

import json
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import psutil

from benchmarks import problems
from benchmarks.report import table, timed
from rapcore import Problem, Search, Settings, solve
from rapcore.project.examples import benchmark
from rapcore.views import display
from rapcore.views.charts.allocation import allocation
from rapcore.views.charts.convergence import convergence

SIZES = (14, 56, 140, 560)
LONG_RUN_MINUTES = (1, 5, 10)


def _peak(work: Callable[[], object]) -> str:
    """The kernels allocate nothing, so Python and NumPy account for all of it."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 2**20:.1f} MB"


def _step_seconds(problem: Problem, method: str) -> float:
    """Over a whole run, since a hot draw is accepted more often than a cold one, and costs more."""
    search = Search(problem, method)
    search.run()
    return search.seconds / int(search.state.now[0].steps)


def _by_size() -> str:
    rows = []
    for size in SIZES:
        problem = benchmark(repeats=size // 14).problem()
        proof, found = solve(problem), solve(problem, "tsa")
        assert proof.best and proof.proved and found.best
        rows.append(
            {
                "Subsystems": size,
                "SA draw": f"{_step_seconds(problem, 'sa') * 1e9:.0f} ns",
                "TS move": f"{_step_seconds(problem, 'ts') * 1e6:.2f} µs",
                "TSA run": display.seconds(found.seconds),
                "Its design": display.gap(found.best.loss, proof.best.loss),
                "Its memory": _peak(partial(solve, problem, "tsa")),
                "Exact": display.seconds(proof.seconds),
                "Exact's memory": _peak(partial(solve, problem)),
            }
        )
    return table(rows)


def _thousand() -> str:
    problem = problems.generated(1000)
    result, seconds = timed(partial(solve, problem))
    return (
        f"Exact, on 1,000 generated subsystems with small whole amounts: {result.status} in "
        f"{display.seconds(seconds)} and {_peak(partial(solve, problem))}."
    )


def _long_run() -> str:
    search = Search(benchmark(repeats=4).problem(), "tsa", Settings(budget=10**15))
    began, rows = time.monotonic(), []
    for minutes in LONG_RUN_MINUTES:
        while time.monotonic() - began < 60 * minutes:
            search.advance(10**7)
            figures = (
                convergence(search.trace, None),
                allocation(
                    search.problem,
                    {"Best": search.best_design(), "Current": search.current_design()},
                ),
            )
        update = json.dumps(figures, separators=(",", ":"))
        rows.append(
            {
                "TSA on 56 subsystems after": f"{minutes} min",
                "Evaluations": display.count(search.evaluations),
                "Process memory": f"{psutil.Process().memory_info().rss / 2**20:.1f} MB",
                "Both charts' update": f"{len(update) / 1000:.1f} kB",
            }
        )
    return table(rows)


def measure() -> str:
    return "\n\n".join([_by_size(), _thousand(), _long_run()])
