"""Every chart, live or still. `st.plotly_chart` is rebuilt on each change, and loses its zoom."""

import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files

import streamlit as st
from streamlit.components.v1 import declare_component

from pages.runtime import assets, frames
from pages.session.workspace import attempt
from rapcore.views.charts.style import BY_DATA, Figure


@cache
def _plotly_address() -> str:
    # Declaring a folder is the one way to have Streamlit serve the plotly package's own script.
    served = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{served.name}/plotly.min.js"


def chart(
    figure: Figure,
    key: str,
    title: str,
    on_pick: Callable[[float, float], object] | None = None,
    *,
    fills: bool = False,
) -> None:
    chart_element(figure, key, title, on_pick, fills=fills).put()


def chart_element(
    figure: Figure,
    key: str,
    title: str,
    on_pick: Callable[[float, float], object] | None = None,
    *,
    fills: bool = False,
    reveals: bool = False,
) -> frames.FrameElement:
    """`on_pick` gets the x and y of a clicked point.

    A chart that `fills` takes the rest of the window. One that `reveals` itself scrolls into view
    on a phone when a new run begins.
    """
    if figure["layout"]["uirevision"] == BY_DATA:  # a zoom must not outlive the data it framed
        revision = str(hash(repr(figure["data"])))
        figure = figure | {"layout": figure["layout"] | {"uirevision": revision}}
    data = {
        "figure": json.dumps(figure, separators=(",", ":"), allow_nan=False),
        "height": figure["layout"]["height"],
        "title": title,
        "source": _plotly_address(),
        "fills": fills,
        "reveals": reveals,
        "clickable": on_pick is not None,
    }

    def picked() -> None:
        if on_pick and (point := st.session_state[key].picked):
            on_pick(point["x"], point["y"])

    callbacks = {"on_picked_change": lambda: attempt(picked)} if on_pick else {}
    return frames.component("chart", key, data, **callbacks)


def preload() -> None:
    """Fetch the chart library now, so that the first chart need not wait for it."""
    assets.component("chart")(key="chart-library", data={"source": _plotly_address()})
