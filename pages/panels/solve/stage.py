"""Where the search is watched: its charts or, until it begins, the design that it starts from."""

from functools import partial
from html import escape
from typing import TYPE_CHECKING

import streamlit as st

from pages.panels.solve import outcome, rewind
from pages.runtime import compiling, frames
from pages.runtime.frames import Frame, FrameElement
from pages.runtime.live import LiveRun
from pages.session.workspace import workspace
from pages.widgets import design_view, show
from pages.widgets.chart import chart_element, preload
from rapcore.model.evaluation import Evaluation, evaluate
from rapcore.model.wording import PFD
from rapcore.search.catalogue import METHODS
from rapcore.views import commentary, display, markup
from rapcore.views.charts.allocation import allocation
from rapcore.views.charts.convergence import convergence
from rapcore.views.charts.leanings import leanings
from rapcore.views.designs import usage_facts

if TYPE_CHECKING:
    from rapcore.search.driver import Search

MOST_ROWS_PREVIEWED = 2_000  # setting up a search on more would hold up the page
PREVIEW_SECONDS = 2.0  # enough for a new server to load its cache; nothing redraws a missed preview


def draw(least: float | None, run: LiveRun | None) -> Frame | None:
    if not (run and run.searches):
        _before(least, is_waiting=run is not None)
        return None
    (search,) = run.searches.values()
    with st.container(key="progress"):
        if search.done:
            left, right = st.columns([4, 3], gap="medium", vertical_alignment="center")
            with right:
                frame = frame_of(least, run, rewind.slider(search, run.id))
            with left:
                frame.draw("progress")
        else:
            frame = frame_of(least, run)
            frame.draw("progress")
    with st.container(key="stage"):
        left, right = st.columns([4, 3], gap="medium")
        with left:
            frame.draw("convergence")
        with right:
            frame.draw("allocation")
        frame.draw("leanings", "compiling")
    return frame


def frame_of(least: float | None, run: LiveRun, moment: int | None = None) -> Frame:
    (search,) = run.searches.values()
    shown = [
        frames.html("progress", _progress(search, least, moment, paused=run.paused)),
        *_charts(search, least, run.id, moment),
    ]
    if run.running and compiling.is_under_way():
        shown.append(frames.html("compiling", markup.note(compiling.NOTICE)))
    return Frame(*shown)


def _progress(search: "Search", least: float | None, moment: int | None, *, paused: bool) -> str:
    trace = search.trace
    if moment is None:
        facts = outcome.progress_facts(search, least, paused=paused)
    else:
        facts = outcome.past_facts(trace, least, moment)
    if search.failure:
        line = ""
    elif search.done and moment is None:
        line = commentary.summary(trace, is_optimal=outcome.is_optimal(trace.best_loss, least))
    else:
        at = trace.evaluations if moment is None else moment
        line = commentary.happening(trace, at, search.method)
    return f'{markup.facts(facts, "live")}<p class="rap-commentary">{escape(line)}</p>'


def _start() -> Evaluation | None:
    work = workspace()
    if len(work.inputs.table.rows) > MOST_ROWS_PREVIEWED:
        return None
    from rapcore.search.driver import Search

    problem = work.inputs.problem()
    with compiling.waiting_at_most(PREVIEW_SECONDS):
        return evaluate(problem, Search(problem, "tsa", work.project.settings).current_design())
    return None


def _before(least: float | None, *, is_waiting: bool) -> None:
    inputs = workspace().inputs
    change = "fall" if inputs.reported_as == PFD else "climb"
    invitation = f"Press Run to watch the {inputs.reported_as} {change}, and the design change."
    with st.container(key="progress"):
        show.notice("info", [compiling.NOTICE if is_waiting else invitation])
    with st.container(key="stage"):
        _preview(least)


def _preview(least: float | None) -> None:
    inputs, start = workspace().inputs, _start()
    facts = {}
    if start:
        facts = {
            "The random start": display.achieved(start.loss, inputs.reported_as),
            **usage_facts(inputs, start),
        }
    if least is not None:
        facts["Proven optimum"] = display.achieved(least, inputs.reported_as)
    show.facts(facts)
    design_view.diagram(inputs, start, "start")
    preload()


def _charts(
    search: "Search", least: float | None, revision: str, moment: int | None
) -> list[FrameElement]:
    problem, favoured = search.problem, search.leanings()
    live = partial(chart_element, fills=not favoured)
    climb = convergence(search.trace, least, revision, search.method, moment)
    title = f"{display.capitalised(display.figure_name(problem.reported_as))} as the search goes on"
    if search.done:
        designs = {"Best found": search.best_design()}
    else:
        designs = {"Best so far": search.best_design(), "Current": search.current_design()}
    if moment is not None:
        designs = {"Best at that moment": search.best_design_at(moment), **designs}
    charts = [
        live(climb, "convergence", title, reveals=True),
        live(allocation(problem, designs, revision), "allocation", "Units in each subsystem"),
    ]
    if favoured:
        figure = leanings(problem, favoured, METHODS[search.method].colour, revision)
        charts.append(chart_element(figure, "leanings", favoured.title))
    return charts
