"""Contestants live on one chart, from the same starting design."""

from collections.abc import Callable, Iterator
from functools import partial

import streamlit as st

from pages.panels.compare import contest
from pages.runtime import compiling, frames
from pages.runtime.frames import Frame, FrameElement
from pages.runtime.live import LiveRun
from pages.widgets import checks, controls, show, tasks
from pages.widgets.chart import chart_element
from pages.widgets.player import player
from rapcore.model.problem import Design
from rapcore.views import display, markup
from rapcore.views.charts import comparison
from rapcore.views.charts.differences import MOST_CELLS_IN_A_ROW, differences
from rapcore.views.contests import race_verdict, standings_rows

_READING = "TSA begins as TS, so they share a line until its first annealing."
_UNCOMPILED = "The solver was still being compiled, so race again to compare times."
_PROMISE = (
    "Press Race. All start from the same random design, and a line for each falls towards the "
    "optimum as it finds better ones. At the end you are told who won, and by how much."
)


def panel() -> None:
    chosen, live = contest.setup(), player("race")
    if chosen is None:
        return
    live.start_if_asked(lambda: LiveRun(chosen.inputs, chosen.contestants))
    with controls.row():
        live.buttons("Race")
        by_time = contest.by_time("race-axis")

        def switch() -> None:
            contest.switch()
            live.request()

        label = "The opening race" if contest.is_the_papers() else "The paper's race"
        about = "The paper's has its 56 subsystems, its penalty and its stopping rules."
        controls.button(label, switch, "other-race", icon=":material/swap_horiz:", help=about)

        def race_baselines() -> None:
            contest.add_baselines()
            live.request()

        about = "Random sampling and hill climbing join the race, to show what cleverness buys."
        controls.button(
            "Race the baselines", race_baselines, "baselines", type="tertiary", help=about
        )
    run = live.run
    raced = contest.Contest(run.inputs, list(run.contestants)) if run else chosen
    watched = st.container()
    proof = tasks.optimum(raced.inputs.problem(), slot="contest")
    least = tasks.proven_loss(proof)
    optimum = proof.best.design if proof and proof.best and least is not None else None
    checks.panel(raced.inputs, proof.best if proof else None)
    with watched:
        frame_of = partial(_frame_of, least, optimum, by_time)
        live.watch(partial(_draw, raced, chosen, least, frame_of), frame_of)


def _draw(
    raced: contest.Contest,
    chosen: contest.Contest,
    least: float | None,
    frame_of: Callable[[LiveRun], Frame],
    run: LiveRun | None,
) -> Frame | None:
    if not (run and run.searches):
        contest.preview(raced, compiling.NOTICE if run else _PROMISE)
        return None
    frame = frame_of(run)
    left, right = st.columns([4, 3], gap="medium")
    with left:
        frame.draw("race-chart")
    with right, st.container(key="standings"):
        frame.draw("failures")
        if run.done:
            with st.container(key="race-verdict"):
                frame.draw("verdict")
        frame.draw("table", "race-designs")
        optimum = least is not None and display.achieved(least, raced.inputs.reported_as)
        show.note(raced.describe() + (f" The proven optimum is {optimum}." if optimum else ""))
        frame.draw("uncompiled")
        if raced != chosen:
            show.notice("warning", [f"Out of date: {raced.change_to(chosen)}. Race again."])
        if {"TS", "TSA"} <= {each.name for each in raced.contestants}:
            show.note(_READING)
    return frame


def _frame_of(least: float | None, optimum: Design | None, by_time: bool, run: LiveRun) -> Frame:
    failures = run.failures
    traces = {name: each.trace for name, each in run.searches.items() if name not in failures}
    proved = least is not None
    if least is None:
        least = min(trace.best_loss for trace in traces.values())
    figure = comparison.race(traces, least, proved, by_time, run.id, run.inputs.reported_as)
    title = "Each contestant's best design so far: lower is better"
    shown = [
        chart_element(figure, "race-chart", title, fills=True),
        frames.html("table", markup.table(standings_rows(traces, least, proved), [0])),
        *_designs(run, optimum),
    ]
    if failures:
        lines = [*failures.values(), contest.LEFT_OUT]
        shown.append(frames.html("failures", markup.notice("error", lines)))
    if run.done:
        verdict = race_verdict(traces, least, proved, run.contestants[0].settings.seed)
        shown.append(frames.html("verdict", markup.notice("good", [verdict])))
    if run.ran_uncompiled:
        shown.append(frames.html("uncompiled", markup.note(_UNCOMPILED)))
    return Frame(*shown)


def _designs(run: LiveRun, optimum: Design | None) -> Iterator[FrameElement]:
    """Each contestant's best, against the optimum or, with none proved, the leader's."""
    searches = {name: each for name, each in run.searches.items() if not each.failure}
    if not searches or len(run.problem.subsystems) > MOST_CELLS_IN_A_ROW:
        return
    leader = min(searches.values(), key=lambda search: search.trace.best_loss)
    if target := optimum or leader.best_design():
        title, against = ("Optimum", "the optimum") if optimum else ("Best found", "the best found")
        designs = {name: search.best_design() for name, search in searches.items()}
        figure = differences(run.problem, (title, target), designs, run.id, hovers=not run.running)
        heading = f"Units by subsystem: orange differs from {against}"
        yield chart_element(figure, "race-designs", heading)
