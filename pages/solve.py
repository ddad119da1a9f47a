"""Solve: watch one search."""

from functools import partial

import streamlit as st

from pages.panels.solve import outcome
from pages.runtime import kernels
from pages.runtime.deep_links import run_app
from pages.runtime.live import LiveRun
from pages.session.workspace import workspace
from pages.widgets import controls, limits, parameters, sharing, show, tasks
from pages.widgets.chart import chart
from pages.widgets.player import player
from rapcore.model.evaluation import limits_too_small
from rapcore.model.problem import Problem
from rapcore.project.project import Project
from rapcore.search.catalogue import METHODS
from rapcore.study.runs import contestants_of
from rapcore.views.charts.allocation import allocation
from rapcore.views.charts.convergence import convergence
from rapcore.views.charts.leanings import leanings


def render() -> None:
    work, live = workspace(), player("run")
    inputs, method, settings = work.inputs, work.search_method, work.project.settings
    form = parameters.Form(lambda: work.project.settings, lambda new: work.change(settings=new))
    with controls.row():
        with st.container(width=250):
            show.title(inputs.name)
        parameters.method(method, lambda new: work.change(method=new))
        form.field("seed", width=130)
        for resource in inputs.table.resources:
            limits.limit(resource, width=165)
        limits.mission_time(width=165)
    limits.constraints_in_force()
    if show.faults_of(inputs):
        return
    problem = inputs.problem()
    live.start_if_asked(lambda: LiveRun(inputs, contestants_of(settings, [method])))
    with controls.row():
        live.buttons("Run")
        form.folded(problem, [method])
        sharing.link_button(Project(inputs, method, settings))
        limits.k_switch()
        shows_optimum = st.toggle(
            "Show the optimum", True, key="show-optimum", persist_state="session"
        )

    run = live.run
    with st.container(key="remarks"):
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
        live.watch(partial(_draw, problem, least))
    with st.container(key="result"):
        if run and run.done:
            outcome.panel(run, least, is_current=run.problem == problem)


def _draw(problem: Problem, least: float | None, run: LiveRun | None) -> None:
    search = next(iter(run.searches.values()), None) if run else None
    with st.container(key="progress"):
        if run and search:
            show.facts(outcome.progress_facts(search, least, paused=run.paused), "live")
        else:
            show.notice(
                "info",
                [
                    kernels.MESSAGE
                    if run
                    else f"Press Run to watch the search raise the {problem.measure}."
                ],
            )
    revision = run.id if run else ""
    left, right = st.columns([3, 2], gap="medium")
    with left:
        figure = convergence(search.trace if search else None, least, revision, problem.measure)
        chart(figure, "convergence", f"Current and best {problem.measure} against evaluations")
    with right:
        design = search.best_design() if search and search.done else None
        design = design or (search.current_design() if search else None)
        figure = allocation(run.problem if run else problem, design, revision)
        chart(figure, "allocation", "Units in each subsystem, and use of each limit")
    if search and (favoured := search.leanings()):
        st.subheader(favoured.title)
        figure = leanings(search.problem, favoured, METHODS[search.method].colour, revision)
        chart(figure, "leanings", "The share of each choice and each count, in each subsystem")


if __name__ == "__main__":
    run_app()
