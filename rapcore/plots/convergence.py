"""One search's progress. Below the reliabilities, a strip magnifies the last small improvements."""

import math
from typing import TYPE_CHECKING, Any

from rapcore import display
from rapcore.evaluation import excess_failures
from rapcore.plots import style
from rapcore.plots.style import Figure

if TYPE_CHECKING:
    from rapcore.search.trace import Improvement, Trace

MOST_BANDS = 80
MOST_IMPROVEMENTS = 150


def thinned(improvements: list["Improvement"]) -> list["Improvement"]:
    """All of the latest, and enough of the early rush to keep its shape."""
    early, late = improvements[: -MOST_IMPROVEMENTS // 2], improvements[-MOST_IMPROVEMENTS // 2 :]
    return early[:: 1 + 2 * len(early) // MOST_IMPROVEMENTS] + late


def _bands(trace: "Trace | None") -> list[dict[str, Any]]:
    """Bars on an axis of their own: Plotly redraws those far quicker than shapes."""
    phases = trace.phases(max(0, len(trace.phase_starts) - MOST_BANDS)) if trace else []
    bands = []
    for name in ("TS", "SA"):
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


def convergence(trace: "Trace | None", optimum: float | None, revision: str = "") -> Figure:
    """`optimum` is the proven least loss, or None to leave it out."""
    samples = trace.samples.tolist() if trace else []
    found = thinned(trace.improvements) if trace else []
    end = trace.evaluations if trace else 0
    best = found[-1].loss if found else None
    reference = best if optimum is None else optimum

    heights = [style.nines(loss) for _, loss, _ in samples]
    beyond = [
        (at, y) for (at, _, feasible), y in zip(samples, heights, strict=True) if not feasible
    ]
    best_x = [max(at, 1) for at in [point.evaluations for point in found] + [end] * bool(found)]
    best_losses = [point.loss for point in found + found[-1:]]
    gaps = [excess_failures(loss, reference or 0.0) for loss in best_losses]
    steps: dict[str, Any] = {
        "line": {"shape": "hv", "width": 2.5},
        "hovertext": list(map(display.reliability, best_losses)),
    }
    data = [
        *_bands(trace),
        style.series(
            [at for at, _, _ in samples],
            [round(y, 3) for y in heights],
            style.MUTED,
            "Current",
            line={"width": 1},
            hoverinfo="skip",
            yaxis="y2",
        ),
        style.series(
            [at for at, _ in beyond],
            [round(y, 3) for _, y in beyond],
            style.WARNING,
            "Over a limit",
            mode="markers",
            marker={"size": 3.5},
            hoverinfo="skip",
            yaxis="y2",
        ),
        style.series(
            best_x, map(style.nines, best_losses), style.ACCENT, "Best", yaxis="y2", **steps
        ),
        style.series(
            best_x,
            map(style.gap_height, gaps),
            style.ACCENT,
            xaxis="x2",
            yaxis="y3",
            mode="lines+markers",
            marker={"size": 5},
            **steps,
        ),
    ]

    # The start and the hottest moments lie far out; framing them would flatten all the rest.
    usual = sorted(heights)[len(heights) // 20 : len(heights) - len(heights) // 20]
    anchors = [style.nines(loss) for loss in (best, optimum) if loss is not None] or [2.0] * (
        not usual
    )
    low, high = min(usual + anchors) - 0.05, max(usual + anchors) + 0.12
    shapes = []
    if optimum is not None and optimum < math.inf:
        shapes = [
            style.rule(style.nines(optimum), style.METHOD_COLOURS["TSA"], "Proven optimum", "y2"),
            style.rule(0, style.METHOD_COLOURS["TSA"], yref="y3"),
        ]
    zero = "best so far" if optimum is None else "optimal"
    return style.figure(
        data,
        style.LIVE_HEIGHT,
        uirevision=revision or "idle",
        barmode="overlay",
        shapes=shapes,
        xaxis=style.axis(range=[0, end or 1000], showgrid=False),
        xaxis2=style.axis(
            "Evaluations (below, on a log scale)",
            type="log",
            range=[math.log10(min(best_x or [1])) - 0.03, math.log10(max(end, 1000)) + 0.03],
            dtick=1,
            exponentformat="SI",
            anchor="y3",
        ),
        yaxis={"domain": [0.4, 1], "range": [0, 1], "visible": False, "fixedrange": True},
        yaxis2=style.reliability_axis(low, high, overlaying="y"),
        yaxis3=style.gap_axis("Extra failures", zero, 1.0, domain=[0, 0.3], anchor="x2"),
    )
