"""One search's progress. Below the reliabilities, a strip magnifies the last small improvements."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from rapcore.model.evaluation import excess_failures
from rapcore.search.catalogue import PHASES
from rapcore.views import display
from rapcore.views.charts import style
from rapcore.views.charts.style import Figure
from rapcore.views.contests import gap_name

if TYPE_CHECKING:
    from rapcore.search.trace import Improvement, Trace

MOST_BANDS = 80
MOST_IMPROVEMENTS = 150
_NO_SAMPLES = np.dtype([("evaluations", int), ("loss", float), ("feasible", bool)])


def thinned(improvements: list["Improvement"]) -> list["Improvement"]:
    """All of the latest, and enough of the early rush to keep its shape."""
    early, late = improvements[: -MOST_IMPROVEMENTS // 2], improvements[-MOST_IMPROVEMENTS // 2 :]
    return early[:: 1 + 2 * len(early) // MOST_IMPROVEMENTS] + late


def _bands(trace: "Trace | None") -> list[dict[str, Any]]:
    """Bars on an axis of their own: Plotly redraws those far quicker than shapes."""
    phases = trace.phases(max(0, len(trace.phase_starts) - MOST_BANDS)) if trace else []
    bands = []
    for name in (name for name in PHASES if any(phase == name for _, _, phase in phases)):
        spans = [(start, end) for start, end, phase in phases if phase == name]
        bands.append(
            {
                "type": "bar",
                "name": f"{name} phase",
                "yaxis": "y",
                "hoverinfo": "skip",
                "x": [(start + end) / 2 for start, end in spans],
                "width": [end - start for start, end in spans],
                "y": [1] * len(spans),
                "text": [name] * len(spans),
                "textposition": "inside",
                "textangle": 0,
                "textfont": {"size": 10, "color": style.METHOD_COLOURS[name]},
                "marker": {
                    "color": style.faded(style.METHOD_COLOURS[name], 0.14),
                    "line": {"width": 0},
                },
            }
        )
    return bands


def _current(trace: "Trace | None") -> list[dict[str, Any]]:
    """The sampled designs, and marks on those that are over a limit."""
    samples = np.asarray(trace.samples if trace else np.zeros(0, _NO_SAMPLES))
    x, over = samples["evaluations"], ~samples["feasible"]
    y = -np.log10(samples["loss"].clip(*style.LOSS_RANGE)).round(3)
    shared: dict[str, Any] = {"hoverinfo": "skip", "yaxis": "y2"}
    dots: dict[str, Any] = {"mode": "markers", "marker": {"size": 3.5}, **shared}
    return [
        style.series(x.tolist(), y.tolist(), style.MUTED, "Current", line={"width": 1}, **shared),
        style.series(x[over].tolist(), y[over].tolist(), style.WARNING, "Over a limit", **dots),
    ]


def _best(found: list["Improvement"], end: int, reference: float) -> list[dict[str, Any]]:
    """The best so far: as it is, and below as extra failures, in its finder's colour."""
    x = [max(at, 1) for at in [point.evaluations for point in found] + [end] * bool(found)]
    points = found + found[-1:]
    losses = [point.loss for point in points]
    colours = [style.METHOD_COLOURS.get(p.found_by.split()[0], style.MUTED) for p in found]
    gaps = [style.gap_height(excess_failures(loss, reference)) for loss in losses]
    steps: dict[str, Any] = {
        "line": {"shape": "hv", "width": 2.5},
        "hovertext": [
            f"{display.reliability(point.loss)}, from {point.found_by}" for point in points
        ],
    }
    strip: dict[str, Any] = {
        "xaxis": "x2",
        "yaxis": "y3",
        "mode": "lines+markers",
        "marker": {
            "size": [7] * len(found) + [0],
            "color": colours,
            "opacity": 1,
            "line": {"width": 0},
        },
    }
    return [
        style.series(x, map(style.nines, losses), style.ACCENT, "Best", yaxis="y2", **steps),
        style.series(x, gaps, style.ACCENT, **strip, **steps),
    ]


def convergence(
    trace: "Trace | None", optimum: float | None, revision: str = "", measure: str = "reliability"
) -> Figure:
    """`optimum` is the proven least loss, or None to leave it out. A trace has its own measure."""
    measure = trace.measure if trace else measure
    found, end = (thinned(trace.improvements), trace.evaluations) if trace else ([], 0)
    marks = [point.loss for point in found[-1:]] + ([] if optimum is None else [optimum])
    current, best = _current(trace), _best(found, end, marks[-1] if marks else 0.0)

    # The start and the hottest moments lie far out; framing them would flatten all the rest.
    heights = sorted(current[0]["y"])
    outliers = len(heights) // 20
    framed = [*heights[outliers : len(heights) - outliers], *map(style.nines, marks)] or [2.0]
    shapes = []
    if optimum is not None and optimum < math.inf:
        shapes = [
            style.rule(style.nines(optimum), style.METHOD_COLOURS["TSA"], "Proven optimum", "y2"),
            style.rule(0, style.METHOD_COLOURS["TSA"], yref="y3"),
        ]
    logs = [math.log10(min(best[0]["x"] or [1])) - 0.03, math.log10(max(end, 1000)) + 0.03]
    zero = "best so far" if optimum is None else "optimal"
    return style.figure(
        [*_bands(trace), *current, *best],
        style.LIVE_HEIGHT,
        uirevision=revision or "idle",
        barmode="overlay",
        shapes=shapes,
        xaxis=style.axis(range=[0, end or 1000], showgrid=False),
        xaxis2=style.axis(
            "Evaluations", type="log", range=logs, dtick=1, exponentformat="SI", anchor="y3"
        ),
        yaxis={"domain": [0.4, 1], "range": [0, 1], "visible": False, "fixedrange": True},
        yaxis2=style.reliability_axis(
            min(framed) - 0.05, max(framed) + 0.12, measure, overlaying="y"
        ),
        yaxis3=style.gap_axis(gap_name(measure), zero, 1.0, domain=[0, 0.3], anchor="x2"),
    )
