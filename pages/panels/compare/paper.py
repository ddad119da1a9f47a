"""The paper's tables as published, and run again."""

from functools import partial

import streamlit as st

from pages.panels.compare import batch
from pages.runtime.memory import kept
from pages.widgets import controls, show, tasks
from rapcore.model.result import Checkpoint
from rapcore.study import paper
from rapcore.study.published import rows_of
from rapcore.study.runs import Run

_READING = (
    "Son and Kim (2011) print one value for each method. Their results hold for k = 1 in every "
    "subsystem, not for the k column that they print. GA is Coit and Smith (1996) and ACO is Liang "
    "and Smith (2004). The GA and ACO that run here are our implementations, not theirs."
)


def _prove_optima(checkpoint: Checkpoint) -> bool:
    for cases in paper.tables().values():
        for case in cases:
            checkpoint()  # each takes milliseconds, and all are needed
            paper.optimum(case.problem)
    return True


def panel() -> None:
    holder: dict[str, batch.Batch] = kept("paper", dict)
    show.note(_READING)
    if not tasks.computed("paper", None, _prove_optima, "Proving the optima"):
        return

    def start() -> None:
        if "runs" in holder:
            holder["runs"].leash.stop()
        holder["runs"] = batch.Batch(paper.paper_jobs(st.session_state["paper-seeds"]))

    with controls.row():
        st.number_input(
            "Seeds",
            1,
            100,
            10,
            key="paper-seeds",
            width=130,
            persist_state="session",
            help="A seed is about 300 runs: a minute of one core. The tables fill in as they end.",
        )
        controls.button(
            "Run it again", start, "reproduce", type="primary", icon=":material/play_arrow:"
        )
        batch.buttons(holder.get("runs"), "paper")
        titles = list(paper.tables())
        title = st.segmented_control(
            "Table", titles, default=titles[0], required=True, key="paper-table"
        )
    cases = paper.tables()[title]
    if "runs" in holder:
        batch.watch(holder["runs"], partial(_draw, cases), every=2.0)
    else:
        st.subheader("Which of its claims hold here")
        show.note(
            f"As recorded for this release over {paper.RECORDED_RUNS} seeds. Run it again to check."
        )
        with st.container(key="claims"):
            show.table(rows_of(paper.RECORDED_CLAIMS))
    if cases[0].printed:
        st.subheader("As published, beside our proven optimum")
        with st.container(key="published"):
            show.table(paper.published_rows(cases))
    elif "runs" not in holder:
        show.note("The paper has no such table. Press Run it again for ours.")


def _draw(cases: list[paper.Case], runs: list[Run]) -> None:
    found = paper.Reproduction(runs)
    if claims := found.claim_rows():
        st.subheader("Which of its claims hold here")
        with st.container(key="claims"):
            show.table(claims)
        show.note("With fewer than 7 seeds, no difference can be shown.")
    for penalty, about in zip(paper.PENALTIES, ("as published", "our default"), strict=True):
        st.subheader(f"Our runs with the {penalty} penalty, {about}")
        with st.container(key=f"ours-{penalty}"):
            show.table(found.our_rows(cases, penalty))
    if rivals := found.rival_rows(cases):
        st.subheader("Our own GA and ACO, beside the published ones")
        with st.container(key="ours-rivals"):
            show.table(rivals)
