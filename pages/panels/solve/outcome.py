"""Where a live search stands, and its result."""

from typing import TYPE_CHECKING

import streamlit as st

from pages.runtime.live import LiveRun
from pages.session.workspace import workspace
from pages.widgets import answer, checks, design_view, downloads, show
from rapcore.model.assessment import assessment
from rapcore.model.evaluation import excess_failures
from rapcore.project.project import Project
from rapcore.search.catalogue import BASELINES, METHODS
from rapcore.table.inputs import Inputs
from rapcore.views import display, narration
from rapcore.views.designs import headline, time_facts, usage_facts

if TYPE_CHECKING:
    from rapcore.search.driver import Search
    from rapcore.search.trace import Trace

OUT_OF_DATE = "Out of date: the problem has been edited since this run began. Run again."


def is_optimal(loss: float, least: float | None) -> bool:
    return least is not None and not excess_failures(loss, least)


def progress_facts(search: "Search", least: float | None, *, paused: bool) -> dict[str, str]:
    trace = search.trace
    facts = {
        f"Best {trace.reported_as}": display.achieved(trace.best_loss, trace.reported_as)
        if trace.improvements
        else "none yet",
        "Phase": "Ended" if search.done else search.phase + (", paused" if paused else ""),
    }
    entry = METHODS.get(search.method)  # a method of one's own has none
    has_phases = entry is not None and len(entry.phases) > 1
    if has_phases or (entry and search.settings.budget and search.method not in BASELINES):
        facts["Round"] = str(search.round)
    if not search.done:
        facts |= search.under_way.facts()
    facts["Evaluations"] = display.count(search.evaluations)
    if has_phases and trace.improvements:
        facts["Best came from"] = trace.improvements[-1].found_by
    if least is not None and trace.improvements:
        facts["Gap"] = display.gap(trace.best_loss, least, trace.reported_as)
    return facts


def past_facts(trace: "Trace", least: float | None, evaluations: int) -> dict[str, str]:
    """At a moment by which the search had a design within the limits."""
    best = trace.improvements[trace.improvements_by(evaluations) - 1]
    facts = {
        f"Best {trace.reported_as} then": display.achieved(best.loss, trace.reported_as),
        "Evaluations": display.count(evaluations),
        "Best came from": best.found_by,
    }
    if least is not None:
        facts["Gap"] = display.gap(best.loss, least, trace.reported_as)
    return facts


def panel(run: LiveRun, least: float | None, *, is_current: bool) -> None:
    ((name, search),) = run.searches.items()
    result, settings = search.result(), run.contestants[0].settings
    st.header("Result")
    if not is_current:
        show.notice("warning", [OUT_OF_DATE])
    if search.failure:
        return show.notice("error", [search.failure, "Put it right, save the file and run again."])
    effort = (
        f"{result.evaluations:,} evaluations in {display.seconds(result.seconds)} of solver time"
    )
    story = f"{result.reason} {name} with seed {settings.seed}: {effort}."
    if result.best is None:
        advice = "The What if page says whether there is one, and if not which limit to raise."
        show.notice("warning", ["No design within the limits was found.", story, advice])
        answer.beside_today(result)
        return checks.panel(run.inputs, None)
    show.facts(headline(result.best) | usage_facts(run.inputs, result.best), "large")
    if times := time_facts(result.best):
        show.facts(times)
    gap = None if least is None else display.gap(result.best.loss, least, result.reported_as)
    is_best = is_optimal(result.best.loss, least)
    verdict = f"This design {'is' if is_best else 'has'} {gap}. " if gap else ""
    lines = [verdict + story, *filter(None, [narration.finders(search.trace)])]
    show.notice("good" if is_best else "info", lines)
    answer.beside_today(result)
    checks.panel(run.inputs, result.best)
    design_view.in_full(run.inputs, result.best, "result")
    inputs = workspace().latest(run.inputs)
    method = search.method if search.method in METHODS else workspace().search_method
    return downloads.of_result(Project(inputs, method, settings), result, search.trace, least)


def as_it_stands(inputs: Inputs) -> None:
    """In place of a search, which with nothing to choose would only fill every subsystem."""
    result = assessment(inputs.problem())
    show.notice("info", ["With no alternatives and no limit, there is nothing to search for."])
    answer.verdict(result)
    checks.panel(inputs, result.best)
    if result.best:
        design_view.in_full(inputs, result.best, "result")
