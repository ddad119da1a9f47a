"""A design as stacked bars of units, above its use of each limit."""

from typing import Any

from rapcore.model.problem import Design, Problem
from rapcore.views import display
from rapcore.views.charts import style
from rapcore.views.charts.style import Figure

MOST_BARS = 150  # past this many subsystems, bars and names would slow every update


def _units(problem: Problem, design: Design, kind: int) -> dict[str, Any]:
    """Each subsystem's units of its nth choice. The last colour stands for all the rest too."""
    span = slice(kind, None if kind == len(style.SERIES) - 1 else kind + 1)
    name, colour = f"Choice {kind + 1}" + "+" * (span.stop is None), style.SERIES[kind]
    trace = {"name": name, "x0": 1, "y": [sum(counts[span]) for counts in design]}
    if len(design) > MOST_BARS:
        area = {"stackgroup": "units", "fillcolor": colour, "line": {"shape": "hvh", "width": 0}}
        return trace | area | {"type": "scatter", "mode": "lines"}
    hover = []
    for subsystem, counts in zip(problem.subsystems, design, strict=True):
        pairs = zip(subsystem.components[span], counts[span], strict=True)
        units = ", ".join(f"{count} × {component.name}" for component, count in pairs if count)
        hover.append(style.text(f"{subsystem.name}: {units}"))
    marker = {"color": colour, "line": {"width": 0}}
    return trace | {"type": "bar", "marker": marker, "hovertext": hover, "hoverinfo": "text"}


def _use(problem: Problem, design: Design) -> dict[str, Any]:
    used = [
        (component, count)
        for subsystem, counts in zip(problem.subsystems, design, strict=True)
        for component, count in zip(subsystem.components, counts, strict=True)
        if count
    ]
    shares, labels = [], []
    for resource, limit in problem.limits.items():
        use = float(f"{sum(component.uses[resource] * n for component, n in used):.12g}")
        shares.append(100 * use / limit if limit else 200.0 * (use > 0))
        labels.append(f"{style.short(resource)} {display.amount(use)} of {display.amount(limit)}")
    return {
        "type": "bar",
        "orientation": "h",
        "xaxis": "x2",
        "yaxis": "y2",
        "showlegend": False,
        "x": [min(share, 125) for share in shares],
        "text": labels,
        "insidetextanchor": "start",
        "constraintext": "none",
        "hoverinfo": "text",
        "marker": {"color": [style.WARNING if s > 100 + 1e-9 else "#64748b" for s in shares]},
    }


def allocation(problem: Problem, design: Design | None, revision: str = "") -> Figure:
    subsystems, has_limits = problem.subsystems, bool(problem.limits)
    design = design or tuple((0,) * len(s.components) for s in subsystems)
    kinds = range(min(len(style.SERIES), max(map(len, design))))
    wordy = any(len(subsystem.name) > 4 for subsystem in subsystems)
    ticks = range(0, len(subsystems), 1 + (len(subsystems) - 1) // (20 if wordy else 14))
    bottom = min(0.35, 0.08 * len(problem.limits))
    limit = {
        "type": "line",
        "xref": "x2",
        "x0": 100,
        "x1": 100,
        "yref": "y2 domain",
        "y0": 0,
        "y1": 1,
    }
    return style.figure(
        [*(_units(problem, design, kind) for kind in kinds), _use(problem, design)],
        style.LIVE_HEIGHT,
        uirevision=revision or "idle",
        barmode="stack",
        xaxis=style.axis(
            "" if wordy else "Subsystem",
            tickvals=[index + 1 for index in ticks],
            ticktext=[style.short(subsystems[index].name, 12) for index in ticks],
            tickangle=-40 if wordy else None,
            automargin=False,
            showgrid=False,
        ),
        yaxis=style.axis(
            "Units",
            domain=[bottom + (0.2 if wordy else 0.16), 1],
            range=[0, max(6, *map(sum, design)) + 0.2],
            tickformat="d",
        ),
        xaxis2=style.axis(
            "Use of each limit",
            range=[0, 125],
            anchor="y2",
            ticksuffix="%",
            fixedrange=True,
            visible=has_limits,
        ),
        yaxis2={
            "domain": [0, bottom or 0.01],
            "visible": False,
            "autorange": "reversed",
            "fixedrange": True,
        },
        shapes=[limit | {"line": {"color": style.WARNING, "width": 2}}] * has_limits,
    )
