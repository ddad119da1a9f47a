"""The sentences that go with the charts of one design."""

from rapcore.analysis.weak_points import CAUSES, incurable
from rapcore.model.evaluation import Evaluation
from rapcore.model.problem import Problem
from rapcore.model.wording import PFD
from rapcore.views import display

_OVER_TIME = {
    "reliability": "This design, held as it is, with no repair. Any row that gives a reliability, "
    "not a life, keeps it throughout.",
    "availability": "This design, from a start with every unit working, with failures and repairs "
    "at constant rates. Any row that gives only an availability keeps it throughout.",
}
_TWICE_THE_MTBF = {
    "reliability": "The counts are held. At a constant rate, twice the MTBF is half the failure "
    "rate, and turns a reliability into its square root. A life keeps its shape.",
    "availability": "The counts and repair times are held, so twice the MTBF halves a part's odds "
    "of being down.",
    PFD: "The counts, repair times and test intervals are held. Twice the MTBF halves both the "
    "hidden and the detected failure rate.",
}


def over_time_note(design: Evaluation) -> str:
    basis = " The rates are as given." if design.is_uncertain else ""
    return _OVER_TIME[design.measure] + basis


def twice_the_mtbf(problem: Problem) -> str:
    return _TWICE_THE_MTBF[problem.reported_as]


def beyond_more_units(problem: Problem, design: Evaluation) -> str:
    """Empty if more units would cure everything."""
    share, parts = incurable(problem, design)
    if not parts:
        return ""
    causes = [cause for cause in CAUSES if any(cause in own for own, _ in parts.values())]
    cures = ["a change of design"]
    if "waiting for a crew" in causes:
        cures.append("more crews")
    if any(s.test_interval and s.name in parts for s in problem.subsystems):
        cures.append("more frequent proof tests")
    return (
        f"More units cannot cure {display.percent(share)} of the "
        f"{display.mishaps(design.reported_as)}: that much would remain, from "
        f"{display.listed(causes)}. It takes {', or '.join(cures)}."
    )
