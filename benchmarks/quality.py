"""How often the searches reach the optimum with default settings."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks import problems
from benchmarks.report import table
from rapcore import Problem, Settings
from rapcore.model.lives import failure_of
from rapcore.study.batch import local_workers, run_jobs
from rapcore.study.runs import Contestant, Run, jobs_for
from rapcore.study.statistics import duels
from rapcore.views import display

FIRST_SEED = 50_001  # the defaults were tuned on others
SEEDS, FEWER_SEEDS = 20, 10


def _runs(
    known: problems.Known, label: str, settings: Callable[[Problem], Settings], seeds: int
) -> dict[str, list[Run]]:
    jobs = [
        job
        for name, (problem, _) in known.items()
        for job in jobs_for(
            name, problem, [Contestant(label, "tsa", settings(problem))], FIRST_SEED, seeds
        )
    ]
    by_problem = defaultdict(list)
    with local_workers() as submit:
        for run in run_jobs(jobs, submit):
            by_problem[run.problem].append(run)
    return by_problem


def _gap(run: Run, least: float) -> float:
    gap = float("inf") if run.loss is None else failure_of(run.loss) / least - 1
    return 0.0 if gap < 1e-9 else gap  # the references have 12 decimals


def _on_the_33() -> str:
    known = problems.thirty_three()
    runs = _runs(known, "TSA", lambda _: Settings(), SEEDS)
    hits = sum(not _gap(run, least) for name, (_, least) in known.items() for run in runs[name])
    return f"On the paper's 33 problems, TSA is optimal in {hits} of {SEEDS * len(known)} runs."


def _on_the_others() -> str:
    known, rows = problems.paper_sizes() | problems.cases(), []
    runs = _runs(known, "TSA", lambda _: Settings(), SEEDS)
    published = _runs(known, "TSA", Settings().as_published, FEWER_SEEDS)
    for name, (_, least) in known.items():
        gaps = [_gap(run, least) for run in runs[name]]
        rows.append(
            {
                "TSA on": name,
                "Feasible": f"{sum(run.loss is not None for run in runs[name])} of {SEEDS}",
                "At the optimum": f"{gaps.count(0)} of {SEEDS}",
                "More failures, median": display.percent(median(gaps)),
                "Worst": display.percent(max(gaps)),
                "Median evaluations": display.count(median(run.evaluations for run in runs[name])),
                "Median as published": display.percent(
                    median(_gap(run, least) for run in published[name])
                ),
            }
        )
    return table(rows)


def _same(settings: Settings, _: Problem) -> Settings:
    return settings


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
            runs += _runs({name: known[name]}, origin, partial(_same, settings), SEEDS)[name]
        (duel,) = duels(runs, partial(_gap, least=known[name][1]))
        rows.append(
            {
                "Annealing from best or current": f"{name}, {penalty}",
                "Sign test": duel.sentence("ends better"),
            }
        )
    return table(rows)


def measure() -> str:
    return "\n\n".join([_on_the_33(), _on_the_others(), _hand_over()])
