"""The front door: solve a problem by any method."""

from dataclasses import replace

from rapcore.exact.clock import DEFAULT_TIME_LIMIT
from rapcore.model.errors import InputError
from rapcore.model.problem import Problem, Target
from rapcore.model.result import Checkpoint, Result, Watch
from rapcore.search.catalogue import METHODS, check_method
from rapcore.search.settings import Settings, neighbourhood_size

FALLBACK_SECONDS = 5.0
# A tabu move scores every neighbour, so past this many, only annealing gets far in that time.
LARGE_NEIGHBOURHOOD, FALLBACK_LEVEL_DRAWS = 10_000, 500_000


def solve(
    problem: Problem,
    method: str = "exact",
    settings: Settings | None = None,
    *,
    target: Target | None = None,
    checkpoint: Checkpoint | None = None,
) -> Result:
    """The most reliable design within the limits or, for a `target`, the one that uses least.

    `checkpoint` is called every few milliseconds; if it returns True, the best so far is returned.
    """
    check_method(method, ("exact", *METHODS))
    settings = settings or Settings()
    if method == "exact":
        return solve_exactly(problem, settings, target, checkpoint)
    if target:
        raise InputError("A reliability target needs the exact method.")
    from rapcore.search.driver import Search

    return Search(problem, method, settings).run(checkpoint)


def solve_exactly(
    problem: Problem,
    settings: Settings,
    target: Target | None,
    checkpoint: Checkpoint | None,
    watch: Watch | None = None,
) -> Result:
    """`solve` by the exact method, for those who also show its progress."""
    from rapcore.exact.solver import ExactSolver, load_kernels, target_loss

    load_kernels()
    time_limit = settings.time_limit or DEFAULT_TIME_LIMIT
    solver = ExactSolver(
        problem,
        minimize=target.minimize if target else None,
        time_limit=time_limit,
        checkpoint=checkpoint,
        watch=watch,
    )
    result = (
        solver.least(target.minimize, target_loss(target)) if target else solver.most_reliable()
    )
    if result.status != "unknown" or solver.interrupted:
        return result

    # A design without a proof is better than none.
    brief = Settings(seed=settings.seed, time_limit=min(time_limit, FALLBACK_SECONDS))
    method = "tsa"
    if neighbourhood_size(problem) > LARGE_NEIGHBOURHOOD:
        method, brief = "sa", replace(brief, level_draws=FALLBACK_LEVEL_DRAWS)
    found = solve(problem, method, brief, checkpoint=checkpoint)
    if found.best is None or found.best.loss > target_loss(target):
        return result
    reason = (
        f"{result.reason} This design is the most reliable that a short {method.upper()} run found."
    )
    return replace(found, reason=reason, bound=result.bound, seconds=result.seconds + found.seconds)
