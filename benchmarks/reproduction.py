"""The paper run again: what `rapcore reproduce` prints, in brief."""

from dataclasses import asdict

from benchmarks.report import table
from rapcore.search.settings import METHODS
from rapcore.study import paper
from rapcore.study.batch import local_workers, run_jobs

RUNS = 10


def measure() -> str:
    with local_workers() as submit:
        found = paper.Reproduction(run_jobs(paper.paper_jobs(RUNS), submit))
    claims = [{key.capitalize(): v for key, v in asdict(claim).items()} for claim in found.claims()]
    small, large, equal = paper.tables().values()
    totals = []
    for penalty in paper.PENALTIES:
        row = {"Penalty": penalty}
        for method in METHODS:
            hits = sum(s.hits for case in small if (s := found.summary(case, penalty, method)))
            row[method.upper()] = f"{hits} of {RUNS * len(small)}"
        totals.append(row)
    parts = {
        "The claims": table(claims),
        "The 33 problems: runs at the optimum": table(totals),
        "14 to 56 subsystems, as published": table(paper.published_rows(large)),
    }
    for rule, cases in (("own stopping rules", large), ("equal budget", equal)):
        for penalty in paper.PENALTIES:
            parts[f"Ours with {penalty}, {rule}"] = table(found.our_rows(cases, penalty))
    return "\n\n".join(f"### {title}\n\n{body}" for title, body in parts.items())
