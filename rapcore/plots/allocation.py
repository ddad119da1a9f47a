"""A design as stacked bars of units, above its use of each limit."""

from rapcore import display
from rapcore.plots import style
from rapcore.plots.style import Figure
from rapcore.problem import Design, Problem

MOST_NAMED = 150  # subsystems; past this, names would be most of every update
MOST_TICKS = 20


def allocation(problem: Problem, design: Design | None, revision: str = "") -> Figure:
    subsystems = problem.subsystems
    design = design or tuple((0,) * len(s.components) for s in subsystems)
    colours = len(style.SERIES)
    data = []
    for kind in range(min(colours, max(map(len, design)))):
        # The last colour stands for all the types from there on.
        span = slice(kind, None if kind == colours - 1 else kind + 1)
        bar = {
            "type": "bar",
            "name": f"Choice {kind + 1}" + "+" * (span.stop is None),
            "x0": 1,
            "y": [sum(counts[span]) for counts in design],
            "marker": {"color": style.SERIES[kind], "line": {"width": 0}},
        }
        if len(subsystems) <= MOST_NAMED:
            names = (
                ", ".join(
                    f"{n} × {c.name}"
                    for c, n in zip(s.components[span], counts[span], strict=True)
                    if n
                )
                for s, counts in zip(subsystems, design, strict=True)
            )
            hover = [
                style.text(f"{s.name}: {name}") for s, name in zip(subsystems, names, strict=True)
            ]
            bar |= {"hovertext": hover, "hoverinfo": "text"}
        data.append(bar)

    used = [
        (c, n)
        for s, counts in zip(subsystems, design, strict=True)
        for c, n in zip(s.components, counts, strict=True)
        if n
    ]
    shares, labels = [], []
    for resource, limit in problem.limits.items():
        use = float(f"{sum(component.uses[resource] * n for component, n in used):.12g}")
        shares.append(100 * use / limit if limit else 200.0 * (use > 0))
        labels.append(f"{style.short(resource)} {display.amount(use)} of {display.amount(limit)}")
    data.append(
        {
            "type": "bar",
            "orientation": "h",
            "xaxis": "x2",
            "yaxis": "y2",
            "showlegend": False,
            "x": [min(share, 125) for share in shares],
            "text": labels,
            "textposition": "auto",
            "insidetextanchor": "start",
            "constraintext": "none",
            "hoverinfo": "text",
            "hovertext": labels,
            "marker": {
                "color": [style.WARNING if share > 100 + 1e-9 else "#64748b" for share in shares]
            },
        }
    )

    ticks = range(0, len(subsystems), 1 + (len(subsystems) - 1) // MOST_TICKS)
    wordy = any(len(subsystems[index].name) > 4 for index in ticks)
    bottom = min(0.35, 0.08 * len(shares))
    return style.figure(
        data,
        style.LIVE_HEIGHT,
        uirevision=revision or "idle",
        barmode="stack",
        bargap=0.2 if len(subsystems) <= MOST_NAMED else 0,
        xaxis=style.axis(
            "" if wordy else "Subsystem",
            tickvals=[index + 1 for index in ticks],
            ticktext=[style.short(subsystems[index].name, 12) for index in ticks],
            tickangle=-40 if wordy else "auto",
            automargin=False,
            showgrid=False,
        ),
        yaxis=style.axis(
            "Units",
            domain=[bottom + (0.24 if wordy else 0.18), 1],
            range=[0, max(6, *map(sum, design)) + 0.2],
            tickformat="d",
        ),
        xaxis2=style.axis(
            "Use of each limit",
            range=[0, 125],
            anchor="y2",
            ticksuffix="%",
            fixedrange=True,
            visible=bool(shares),
        ),
        yaxis2={
            "domain": [0, bottom or 0.01],
            "visible": False,
            "autorange": "reversed",
            "fixedrange": True,
        },
        shapes=[
            {
                "type": "line",
                "xref": "x2",
                "yref": "y2 domain",
                "x0": 100,
                "x1": 100,
                "y0": -0.05,
                "y1": 1.05,
                "line": {"color": style.WARNING, "width": 2},
            }
        ]
        * bool(shares),
    )
