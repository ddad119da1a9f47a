"""A recorded run at one step: what happened, beside the design and its path."""

import math
from itertools import takewhile
from typing import TYPE_CHECKING

import streamlit as st

from pages.panels.learn import transport
from pages.runtime import ticker
from pages.runtime.session_state import kept
from pages.widgets import controls, show
from pages.widgets.chart import chart
from rapcore.model.evaluation import Evaluation, evaluate
from rapcore.model.problem import Design
from rapcore.model.wording import PFD
from rapcore.project.project import Project
from rapcore.views import display, markup, narration
from rapcore.views.charts import stepping
from rapcore.views.designs import table_cells, usage_facts
from rapcore.views.diagram import block_diagram

if TYPE_CHECKING:
    from rapcore.teaching.steps import Step


DRAWS_LISTED = 15


def panel(
    run: Project,
    steps: list["Step"],
    reason: str,
    optimum: Evaluation | None,
    *,
    shows_pieces: bool,
) -> None:
    position = kept("position", transport.Position)
    if position.run != run:
        position.run, position.at, position.is_playing = run, 0, False
    pieces = optimum.design if optimum and shows_pieces else None

    def frame() -> None:
        position.play_on(steps)
        transport.buttons(position, steps, pieces)
        so_far = steps[: position.at + 1]
        left, right = st.columns([5, 6], gap="medium")
        with left, st.container(key="step"):
            _step(run, so_far, reason if len(so_far) == len(steps) else None)
        with right:
            _picture(run, so_far, optimum, pieces)
            _charts(run, so_far, optimum)

    until = (lambda: not position.is_playing) if position.is_playing else None
    ticker.repeat(frame, "lesson", lambda: transport.seconds_on(steps[position.at]), until)


def _step(run: Project, steps: list["Step"], why_it_ends: str | None) -> None:
    step = steps[-1]
    st.html(markup.stages(narration.FOUR_STEPS, narration.lit_step(step)))
    lines = [narration.explanation(step)]
    if why_it_ends is not None:
        lines.append(f"The run ends. {why_it_ends}")
    elif step.ends_round:
        lines.append("The round ends, and another begins from here.")
    show.notice("good" if step.improved else "info", lines)
    if step.draw:
        show.table(_latest_draws(steps), marked=[0])
    elif step.neighbours:
        show.table(*narration.neighbour_rows(step))
    elif step.shortlist:
        show.table([{"Make-ups to recombine": words} for words in step.shortlist])
    else:
        show.table(table_cells(run.inputs.table))
    if step.draw or step.neighbours:
        show.note(f"The score is {_merit(run)}, less a penalty for overuse.")


def _latest_draws(steps: list["Step"]) -> display.TextRows:
    """Those of this phase, newest first."""
    newest_first = range(len(steps) - 1, -1, -1)[:DRAWS_LISTED]
    draws = takewhile(lambda at: steps[at].draw, newest_first)
    return [
        {"Step": f"{at:,}"}
        | narration.draw_facts(steps[at])
        | {"Taken": "no" if steps[at].taken is None else "yes"}
        for at in draws
    ]


def _merit(run: Project) -> str:
    problem = run.inputs.problem()
    measure = "(1 − average PFD)" if problem.reported_as == PFD else problem.measure
    measure = display.on_average(measure, problem.reported_as)
    if run.settings.penalty == "priced":
        return f"the log of the design's {measure}"
    return f"the design's {measure} as a share of the highest seen"


def _picture(
    run: Project, steps: list["Step"], optimum: Evaluation | None, pieces: Design | None
) -> None:
    problem, step = run.inputs.problem(), steps[-1]
    design = evaluate(problem, step.design)
    before = steps[-2].design if steps[1:] else step.design
    moved = zip(problem.subsystems, before, step.design, strict=True)
    changed = [subsystem.name for subsystem, old, new in moved if old != new]
    has_best = step.best_loss < math.inf
    facts = {
        "Current": display.achieved(step.loss, problem.reported_as),
        **usage_facts(run.inputs, design),
        "Best": display.achieved(step.best_loss, problem.reported_as) if has_best else "none yet",
    }
    if optimum:
        facts["Optimum"] = display.achieved(optimum.loss, problem.reported_as)
    with st.container(key="position"):
        show.facts(facts)
    with controls.row(vertical_alignment="center", key="picture"):
        st.html(block_diagram(problem, design, changed))
        if pieces:
            with st.container(key="pieces"):
                show.table(*narration.piece_rows(problem, steps, pieces))


def _charts(run: Project, steps: list["Step"], optimum: Evaluation | None) -> None:
    problem, priced = run.inputs.problem(), run.settings.penalty == "priced"
    plane, steering = st.columns(2, gap="small")
    if len(problem.limits) > 1:
        with plane:
            title = "The path so far: × is over a limit"
            chart(stepping.path(problem, steps, optimum), "path", title, fills=True)
    with steering:
        chart(stepping.response(problem, steps, priced), "response", "What steers it", fills=True)
