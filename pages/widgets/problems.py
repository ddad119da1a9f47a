"""The name of the problem in hand, what it shows, and the built-in ones to change to."""

import streamlit as st

from pages.session.workspace import workspace
from pages.widgets import controls, show
from rapcore.project.examples import EXAMPLES
from rapcore.project.link import example_of


def _open(key: str) -> None:
    workspace().open(EXAMPLES[key].inputs)
    st.session_state["problems"] = False


def heading() -> None:
    inputs = workspace().inputs
    current = example_of(inputs)
    with controls.row(vertical_alignment="center", gap="xsmall"):
        with st.container(width="content"):
            show.title(inputs.name)
        menu = st.popover("Change", type="tertiary", key="problems", on_change="rerun")
        if current:
            with st.container(key="about"):
                show.note(EXAMPLES[current].about)
    if menu.open:
        with menu:
            controls.bound(
                st.radio,
                "Built-in problems",
                current,
                _open,
                "built-in",
                options=list(EXAMPLES),
                format_func=lambda key: EXAMPLES[key].title,
                captions=[example.about for example in EXAMPLES.values()],
                index=None,
                width=560,
            )
