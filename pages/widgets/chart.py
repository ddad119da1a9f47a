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


def _data(
    figure: Figure, title: str, *, fills: bool, reveals: bool = False, clickable: bool = False
) -> dict[str, object]:
    """For assets/chart.js. A chart that `fills` takes the rest of the window."""
    if figure["layout"]["uirevision"] == BY_DATA:  # a zoom must not outlive the data it framed
        revision = str(hash(repr(figure["data"])))
        figure = figure | {"layout": figure["layout"] | {"uirevision": revision}}
    return {
        "figure": json.dumps(figure, separators=(",", ":"), allow_nan=False),
        "height": figure["layout"]["height"],
        "title": title,
        "source": _plotly_address(),
        "fills": fills,
        "reveals": reveals,
        "clickable": clickable,
    }


def chart(
    figure: Figure,
    key: str,
    title: str,
    on_pick: Callable[[float, float], object] | None = None,
    *,
    fills: bool = False,
) -> None:
    """`on_pick` gets the x and y of a clicked point."""

    def picked() -> None:
        if on_pick and (point := st.session_state[key].picked):
            on_pick(point["x"], point["y"])

    data = _data(figure, title, fills=fills, clickable=on_pick is not None)
    callbacks = {"on_picked_change": lambda: attempt(picked)} if on_pick else {}
    assets.component("chart")(key=key, data=data, **callbacks)


def chart_element(
    figure: Figure, key: str, title: str, *, fills: bool = False, reveals: bool = False
) -> frames.FrameElement:
    """For a live frame. One that `reveals` itself scrolls into view on a phone as a run begins."""
    return frames.component("chart", key, _data(figure, title, fills=fills, reveals=reveals))


def preload() -> None:
    """Fetch the chart library now, so that the first chart need not wait for it."""
    assets.component("chart")(key="chart-library", data={"source": _plotly_address()})
