"""How often the searches reach the optimum with default settings."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from benchmarks import problems
from benchmarks.report import table
from rapcore import Problem, Settings
from rapcore.model.lives import failure_of
from rapcore.study.batch import local_workers, run_jobs
from rapcore.study.runs import Contestant, Run, jobs_for
from rapcore.study.statistics import duels

FIRST_SEED = 50_001  # the defaults were tuned on others
SEEDS = 20


def _runs(
    known: problems.Known, contestant: Callable[[Problem], Contestant]
) -> dict[str, list[Run]]:
    jobs = [
        job
        for name, (problem, _) in known.items()
        for job in jobs_for(name, problem, [contestant(problem)], FIRST_SEED, SEEDS)
    ]
    by_problem = defaultdict(list)
    with local_workers() as submit:
        for run in run_jobs(jobs, submit):
            by_problem[run.problem].append(run)
    return by_problem


def _gap(run: Run, least: float) -> float:
    gap = float("inf") if run.loss is None else failure_of(run.loss) / least - 1
    return 0.0 if gap < 1e-9 else gap  # the references have 12 decimals


def _hits(known: problems.Known, contestant: Callable[[Problem], Contestant]) -> str:
    runs = _runs(known, contestant)
    hits = sum(not _gap(run, least) for name, (_, least) in known.items() for run in runs[name])
    return f"{hits} of {SEEDS * len(known)}"


def _tsa(label: str, settings: Settings, _: Problem) -> Contestant:
    return Contestant(label, "tsa", settings)


def _with_defaults() -> str:
    sets = {
        "The paper's 33 problems": problems.thirty_three(),
        "Its 14 to 56 subsystems": problems.paper_sizes(),
        "Eight generated problems, unlike its table": problems.cases(),
    }
    hits = {name: _hits(known, partial(_tsa, "TSA", Settings())) for name, known in sets.items()}
    return table([{"TSA on": name, "At the optimum": count} for name, count in hits.items()])


def _as_published(method: str, exponent: int, problem: Problem) -> Contestant:
    return Contestant(method, method, replace(Settings().as_published(problem), exponent=exponent))


def _exponents() -> str:
    largest = {"56 subsystems": problems.paper_sizes()["56 subsystems"]}
    trials = {
        "TS, on the 33 problems": ("ts", problems.thirty_three()),
        "TSA, on 56 subsystems": ("tsa", largest),
    }
    rows = [
        {"As published: runs at the optimum": title}
        | {f"Exponent {n}": _hits(known, partial(_as_published, method, n)) for n in (1, 2)}
        for title, (method, known) in trials.items()
    ]
    return table(rows)


def _hand_over() -> str:
    """Where annealing should start, on problems hard enough to show a difference."""
    known, rows = problems.paper_sizes() | problems.cases(), []
    for name, penalty in (
        ("56 subsystems", "nft"),
        ("decimal-100", "priced"),
        ("money-25", "priced"),
    ):
        runs = []
        for origin in ("best", "current"):
            settings = Settings(penalty=penalty, anneal_from=origin, recombine=False)
            runs += _runs({name: known[name]}, partial(_tsa, origin, settings))[name]
        (duel,) = duels(runs, partial(_gap, least=known[name][1]))
        rows.append(
            {
                "Annealing from best or current": f"{name}, {penalty}",
                "Sign test": duel.sentence("ends better"),
            }
        )
    return table(rows)


def measure() -> str:
    return "\n\n".join([_with_defaults(), _exponents(), _hand_over()])
