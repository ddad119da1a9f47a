"""Races and studies as rows of text."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rapcore.model.evaluation import excess_failures
from rapcore.views import display
from rapcore.views.display import Rows

if TYPE_CHECKING:
    from rapcore.search.trace import Trace
    from rapcore.study.runs import Run


def gap_name(measure: str) -> str:
    """What a design has more of than the best one."""
    return "Extra downtime" if measure == "availability" else "Extra failures"


def study_rows(runs: Sequence["Run"], least_loss: float, proved: bool) -> Rows:
    from rapcore.study.statistics import by_contestant, summarise

    rows = []
    for name, group in by_contestant(runs).items():
        summary = summarise(group, least_loss)
        low, high = summary.hit_interval
        rows.append(
            {
                "Contestant": name,
                "Reached the "
                + ("optimum" if proved else "best known"): f"{summary.hits} of {summary.runs}",
                "95% interval": f"{low:.0%} to {high:.0%}",
                "Best": display.reliability(summary.best_loss),
                "Median": display.reliability(summary.median_loss),
                "Evaluations": display.count(summary.median_evaluations),
                "Time": display.seconds(summary.median_seconds),
            }
        )
    return rows


def standings_rows(traces: Mapping[str, "Trace"], least_loss: float, proved: bool) -> Rows:
    """Best design first; among equals, the one found in fewer evaluations."""

    def merit(name: str) -> tuple[float, int]:
        found = traces[name].improvements
        gap = excess_failures(traces[name].best_loss, least_loss)
        return (float(f"{gap:.9g}"), found[-1].evaluations) if found else (math.inf, 0)

    rows = []
    for place, name in enumerate(sorted(traces, key=merit), 1):
        trace, (gap, _) = traces[name], merit(name)
        best = trace.improvements[-1] if trace.improvements else None
        standing = display.percent(gap) if gap else "optimal" if proved else "best known"
        rows.append(
            {
                "": str(place),
                "Contestant": name,
                "Best": display.reliability(best.loss) if best else "none yet",
                gap_name(trace.measure): standing if best else "",
                "Found at": display.count(best.evaluations) if best else "",
                "Found after": display.seconds(best.seconds) if best else "",
                "Evaluations": display.count(trace.evaluations),
            }
        )
    return rows
