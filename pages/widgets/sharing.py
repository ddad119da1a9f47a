"""The link that opens the same run for someone else."""

from urllib.parse import urlencode

import streamlit as st

from pages.widgets import show
from rapcore.project.link import to_query
from rapcore.project.project import Project


def link_button(project: Project) -> None:
    with st.popover("Link", icon=":material/link:", key="link"):
        if query := to_query(project):
            show.note("Opens this problem with the same method, parameters and seed.")
            address = f"{st.context.url or ''}?{urlencode(query)}"
            st.code(address, language=None, wrap_lines=True, width=420)
        else:
            show.note(
                "A link holds only a built-in table, without locks. "
                "To share this one, save a project file on the Design page."
            )
