"""The paper run again: what `rapcore reproduce` prints, in brief."""

from pathlib import Path

from benchmarks.report import table
from rapcore.exports.spreadsheets import csv_text
from rapcore.search.catalogue import COMPARED
from rapcore.study import paper, published
from rapcore.study.batch import local_workers, run_jobs


def _rivals(found: paper.Reproduction, method: str) -> dict[str, str]:
    small = next(iter(paper.tables().values()))
    ours = [(case, s) for case in small if (s := found.summary(case, "priced", method))]
    return {
        "Method": method.upper(),
        "Best run matches or beats the published": str(
            sum(case.is_matched(method, s.best_loss) for case, s in ours)
        ),
        "Best run is optimal": str(sum(s.hits > 0 for _, s in ours)),
        "Runs at the optimum": f"{sum(s.hits for _, s in ours)} of {sum(s.runs for _, s in ours)}",
    }


def measure() -> str:
    with local_workers() as submit:
        found = paper.Reproduction(run_jobs(paper.paper_jobs(paper.RECORDED_RUNS), submit))
    claims = found.claim_rows()
    record = csv_text([list(claims[0]), *(list(row.values()) for row in claims)])
    (Path(published.__file__).with_name("data") / paper.RECORDED_CLAIMS).write_text(
        record.replace("\r", ""), "utf-8"
    )
    small, large, equal = paper.tables().values()
    totals = []
    for penalty in paper.PENALTIES:
        row = {"Penalty": penalty}
        for method in COMPARED:
            hits = sum(s.hits for case in small if (s := found.summary(case, penalty, method)))
            row[method.upper()] = f"{hits} of {paper.RECORDED_RUNS * len(small)}"
        totals.append(row)
    parts = {
        "The claims": table(claims),
        "The 33 problems: runs at the optimum": table(totals),
        "The 33 problems: our own GA and ACO": table([_rivals(found, m) for m in paper.RIVALS]),
        "14 to 56 subsystems, as published": table(paper.published_rows(large)),
    }
    for rule, cases in (("own stopping rules", large), ("equal budget", equal)):
        for penalty in paper.PENALTIES:
            parts[f"Ours with {penalty}, {rule}"] = table(found.our_rows(cases, penalty))
    return "\n\n".join(f"### {title}\n\n{body}" for title, body in parts.items())
