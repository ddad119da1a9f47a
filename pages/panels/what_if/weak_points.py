"""What holds the answer back: its limits, its subsystems, its components and time."""

import streamlit as st

import rapcore
from pages.session.workspace import workspace
from pages.widgets import show, tasks
from pages.widgets.chart import chart
from rapcore.analysis.insight import component_gains, failure_shares, named, reliability_over_time
from rapcore.model.evaluation import Evaluation
from rapcore.views.charts import what_if
from rapcore.views.designs import raise_rows


def panel(best: Evaluation) -> None:
    work = workspace()
    problem, target = work.inputs.problem(), work.project.target
    st.subheader("What more of each limit would buy")
    with st.container(key="raises"):
        raises = tasks.computed(
            "raises",
            (problem, target),
            lambda checkpoint: rapcore.limit_values(problem, target=target, checkpoint=checkpoint),
            "Solving again with each limit raised",
        )
        show.table(raise_rows(work.inputs, best, raises or [], target))
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Where it fails")
        shares = [
            (named("Subsystem", s.subsystem), s.share) for s in failure_shares(problem, best.design)
        ]
        chart(what_if.ranking(shares, "Share of failures"), "shares", "Failures by subsystem")
    with right:
        st.subheader("Which component to improve")
        gains = [
            (f"{named('Subsystem', subsystem)}: {named('type', component)}", gain)
            for subsystem, component, gain in component_gains(problem, best.design)
        ]
        figure = what_if.ranking(gains, "Failures avoided if it failed half as often")
        chart(figure, "gains", "Failures avoided by improving each component")


def over_time(best: Evaluation) -> None:
    figure = what_if.over_time(*reliability_over_time(workspace().inputs, best.design))
    chart(figure, "over-time", "The design's reliability over time")
    show.note(
        "This design, held as it is, with constant failure rates and no repair. Rows that give a "
        "reliability, not a rate, keep it throughout."
    )
