"""Solve: watch one search."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from pages.panels.solve import demonstration, method, outcome, stage, welcome
from pages.runtime.deep_links import run_app
from pages.session.workspace import workspace
from pages.widgets import checks, controls, limits, parameters, problems, sharing, show, tasks
from pages.widgets.player import player
from rapcore.model.assessment import has_nothing_to_choose
from rapcore.model.errors import InputError
from rapcore.model.evaluation import limits_too_small
from rapcore.project.project import Project
from rapcore.study.runs import contestants_of
from rapcore.views.total_cost import unused_goal


def render() -> None:
    work, live = workspace(), player("run")
    inputs, settings = work.inputs, work.project.settings
    form = parameters.Form(lambda: work.project.settings, lambda new: work.change(settings=new))
    is_settled = not inputs.faults and has_nothing_to_choose(inputs.problem())
    unreadable: Sequence[str] = ()
    if is_settled:
        live.clear()
    elif not inputs.faults:
        try:
            live.start_if_asked(
                lambda: demonstration.live_run(
                    inputs, contestants_of(settings, [method.as_saved_now()])
                )
            )
        except InputError as error:
            unreadable = error.faults
    welcome.panel(live)
    with controls.row(vertical_alignment="center"):
        with st.container(key="heading"):
            problems.heading()
        if not inputs.faults:
            live.buttons("Run", disabled=is_settled, label_visibility="collapsed")
            form.folded(inputs.problem(), [method.chosen()])
            sharing.link_button(Project(inputs, work.search_method, settings, work.project.target))
    with controls.row(key="options"):
        method.chooser()
        form.field("seed", width=130)
        for resource in inputs.table.resources:
            limits.limit(resource, width=150)
        limits.mission_time(width=165)
        limits.k_switch()
        shows_optimum = st.toggle(
            "Show the optimum", True, key="show-optimum", persist_state="session"
        )
    limits.constraints_in_force()
    if unused := unused_goal(work.project.target, inputs.reported_as):
        show.note(unused)
    if show.faults_of(inputs):
        return
    if is_settled:
        with st.container(key="assessment"):
            outcome.as_it_stands(inputs)
        return

    problem, run = inputs.problem(), live.run
    with st.container(key="remarks"):
        method.note(problem)
        show.notice("error", unreadable)
        show.notice("warning", limits_too_small(problem))
        if run and run.problem != problem:
            show.notice("warning", [outcome.OUT_OF_DATE])
    watched, proof_side = st.container(), st.container()
    with proof_side:
        proof = tasks.optimum(run.problem if run else problem) if shows_optimum else None
        if proof and proof.status != "optimal":
            show.note(f"No optimum is drawn. {proof.reason}")
    least = tasks.proven_loss(proof)
    with watched:
        live.watch(partial(stage.draw, least), partial(stage.frame_of, least))
    with st.container(key="result"):
        if run and run.done:
            outcome.panel(run, least, is_current=run.problem == problem)
        else:
            checks.panel(run.inputs if run else inputs, proof.best if proof else None)


if __name__ == "__main__":
    run_app()
