"""What a visitor is told, and asked, when the browser cannot keep their work."""

import streamlit as st

from pages.session.storage import Keeper
from pages.widgets import controls, show


def explain(own: Keeper, fits: bool) -> None:
    if own.unreadable:
        text, faults = own.unreadable
        opening = "What this browser has saved cannot be opened. Nothing is saved over it."
        show.notice("warning", [opening, *faults])
        st.download_button("Download it", text.encode(errors="replace"), "rapcore-saved.json")
        controls.button("Discard it", lambda: own.settle(take_theirs=False), "discard-saved")
    elif own.rival:
        show.notice(
            "warning",
            [
                "Another tab has saved different work. Until you choose, this tab's is lost if you "
                "close it. Either way, the scenarios and tables of both are kept."
            ],
        )
        controls.button("Go on with this tab's", lambda: own.settle(take_theirs=False), "keep-mine")
        controls.button("Take the other's", lambda: own.settle(take_theirs=True), "take-theirs")
    elif own.failed or not fits:
        show.notice(
            "warning",
            [
                "This browser cannot keep the project: it is too large, or storage is off. "
                "Save a project file on the Design page before you reload."
            ],
        )
