"""How often the searches reach the optimum with default settings."""

from collections import defaultdict
from functools import partial
from itertools import product
from statistics import median

from benchmarks import problems
from benchmarks.report import table
from rapcore import Settings
from rapcore.model.lives import failure_of
from rapcore.study.batch import local_workers, run_jobs
from rapcore.study.runs import Contestant, Run, jobs_for
from rapcore.study.statistics import duels
from rapcore.views import display

FIRST_SEED = 50_001  # the defaults were tuned on others
SEEDS, BEST_OF = 20, 10


def _runs(known: problems.Known, contestant: Contestant, seeds: int) -> dict[str, list[Run]]:
    jobs = [
        job
        for name, (problem, _) in known.items()
        for job in jobs_for(name, problem, [contestant], FIRST_SEED, seeds)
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
    known, rows = problems.thirty_three(), []
    for penalty, method in product(("priced", "nft"), ("tsa", "ts", "sa")):
        contestant = Contestant(f"{method.upper()}, {penalty}", method, Settings(penalty=penalty))
        runs = _runs(known, contestant, SEEDS)
        hits = [
            [run.seed for run in runs[name] if not _gap(run, least)]
            for name, (_, least) in known.items()
        ]
        rows.append(
            {
                "On the 33 problems": contestant.name,
                "Runs at the optimum": f"{sum(map(len, hits))} of {SEEDS * len(known)}",
                "On its worst problem": f"{min(map(len, hits))} of {SEEDS}",
                f"Optima reached in the first {BEST_OF} runs": sum(
                    any(seed < FIRST_SEED + BEST_OF for seed in seeds) for seeds in hits
                ),
                "Median time": display.seconds(median(r.seconds for g in runs.values() for r in g)),
            }
        )
    return table(rows)


def _on_the_others() -> str:
    known, rows = problems.paper_sizes() | problems.cases(), []
    runs = _runs(known, Contestant("TSA", "tsa", Settings()), SEEDS)
    with_nft = _runs(known, Contestant("TSA", "tsa", Settings(penalty="nft")), BEST_OF)
    for name, (_, least) in known.items():
        gaps = [_gap(run, least) for run in runs[name]]
        rows.append(
            {
                "TSA on": name,
                "Feasible": f"{sum(run.loss is not None for run in runs[name])} of {SEEDS}",
                "At the optimum": f"{gaps.count(0)} of {SEEDS}",
                "Median extra failures": display.percent(median(gaps)),
                "Worst": display.percent(max(gaps)),
                "Median time": display.seconds(median(run.seconds for run in runs[name])),
                "Median with nft": display.percent(
                    median(_gap(run, least) for run in with_nft[name])
                ),
            }
        )
    return table(rows)


def _hand_over() -> str:
    """Where annealing should start, on problems hard enough to show a difference."""
    known, rows = problems.paper_sizes() | problems.cases(), []
    for name, penalty in (
        ("56 subsystems", "nft"),
        ("decimal-100", "priced"),
        ("money-25", "priced"),
    ):
        runs = [
            run
            for origin in ("best", "current")
            for contestant in [
                Contestant(origin, "tsa", Settings(penalty=penalty, anneal_from=origin))
            ]
            for run in _runs({name: known[name]}, contestant, SEEDS)[name]
        ]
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
