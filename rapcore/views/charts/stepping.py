"""Charts of a recorded run, up to the step on show."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from rapcore.model.evaluation import Evaluation, total_use
from rapcore.model.problem import Problem
from rapcore.views.charts import style
from rapcore.views.charts.style import Figure

if TYPE_CHECKING:
    from rapcore.teaching.steps import Step

TRAIL = 40
STEPS_SHOWN = 25


def path(problem: Problem, steps: Sequence["Step"], optimum: Evaluation | None) -> Figure:
    """The latest moves in the plane of the first two limits."""
    x, y = list(problem.limits)[:2]
    moved = [next(same) for _, same in groupby(steps, lambda step: step.design)][-TRAIL:]

    xs, ys = ([float(total_use(problem, step.design, r)) for step in moved] for r in (x, y))
    marker = {
        "color": [style.METHOD_COLOURS.get(step.phase, style.MUTED) for step in moved],
        "symbol": ["circle" if step.feasible else "x" for step in moved],
        "size": 8,
    }
    ring = {"size": 17, "symbol": "circle-open", "line": {"width": 3}}
    data = [
        style.series(
            xs,
            ys,
            style.MUTED,
            "Path",
            mode="lines+markers",
            line={"width": 1},
            marker=marker,
        ),
        style.series(
            [optimum.usage[x]] if optimum else [],
            [optimum.usage[y]] if optimum else [],
            style.METHOD_COLOURS["TSA"],
            "Optimum",
            mode="markers",
            marker={"size": 13, "symbol": "star"},
        ),
        style.series(xs[-1:], ys[-1:], style.ACCENT, "Current", mode="markers", marker=ring),
    ]
    allowed = {
        "type": "rect",
        "x0": 0,
        "y0": 0,
        "x1": problem.limits[x],
        "y1": problem.limits[y],
        "layer": "below",
        "fillcolor": style.faded(style.METHOD_COLOURS["TSA"], 0.1),
        "name": "Limits",
        "line": {"color": style.WARNING, "dash": "dash", "width": 1.5},
        "showlegend": True,
    }
    xaxis, yaxis = (
        style.axis(
            name,
            range=style.padded([*seen, 0.6 * problem.limits[name], 1.25 * problem.limits[name]]),
        )
        for name, seen in ((x, xs), (y, ys))
    )
    return style.figure(data, 250, xaxis=xaxis, yaxis=yaxis, shapes=[allowed])


def response(problem: Problem, steps: Sequence["Step"], priced: bool) -> Figure:
    """What steers the penalty, above annealing's acceptance rate."""
    limited = [name for name in problem.resources if name in problem.limits]
    kind = "Price" if priced else "Threshold"
    data = [
        style.series(
            range(len(steps)),
            (step.controls[index] for step in steps),
            style.SERIES[index % len(style.SERIES)],
            name,
        )
        for index, name in enumerate(limited)
    ]
    rates: list[float | None] = []
    recent: list[bool] = []
    for step in steps:
        recent = [*recent[1 - STEPS_SHOWN :], step.taken is not None] if step.draw else []
        rates.append(100 * sum(recent) / len(recent) if recent else None)
    label, colour = f"Of the last {STEPS_SHOWN} draws", style.METHOD_COLOURS["SA"]
    data.append(style.series(range(len(steps)), rates, colour, label, yaxis="y2", showlegend=False))
    return style.figure(
        data,
        250,
        xaxis=style.axis("Step", anchor="y2", range=[0, max(10, len(steps))]),
        yaxis=style.axis(kind, domain=[0.54, 1], rangemode="tozero", exponentformat="e"),
        yaxis2=style.axis("SA accepts", domain=[0, 0.44], range=[-5, 105], ticksuffix="%"),
    )
