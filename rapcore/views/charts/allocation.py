"""Designs side by side: a bar of units for each subsystem, under the design's use of each limit."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from rapcore.model.evaluation import total_use
from rapcore.model.problem import Design, Problem
from rapcore.model.subsystem import Subsystem
from rapcore.model.upgrades import PURCHASES
from rapcore.model.wording import named
from rapcore.views import display
from rapcore.views.charts import style
from rapcore.views.charts.style import Figure

MOST_BARS = 150  # past this many subsystems, bars and names would slow every update
MOST_LABELLED = 20
MOST_LIMITS_SHOWN = 3
LINE_HEIGHT = 17


class _Bar(NamedTuple):
    """A subsystem's units of one colour."""

    units: int = 0
    hover: str = ""
    label: str = ""


_NO_BAR = _Bar()


def _span(kind: int) -> slice:
    """The last colour stands for all the rest too."""
    return slice(kind, None if kind == len(style.SERIES) - 1 else kind + 1)


def _shared_names(problem: Problem, kinds: range) -> list[str] | None:
    """The name of each colour, if every subsystem gives its choices the same ones."""
    names = []
    for span in map(_span, kinds):
        found = {c.name for s in problem.subsystems for c in s.components[span]}
        if len(found) > 1:
            return None
        names.append(style.short(named("type", found.pop())))
    return names


def fitted_units(subsystem: Subsystem, counts: Sequence[int]) -> int:
    """A choice may stand for several units."""
    pairs = zip(subsystem.components, counts, strict=True)
    return sum(count * (component.units or 1) for component, count in pairs)


@lru_cache(maxsize=4096)  # live frames ask for the same few again and again
def _bar(subsystem: str, *choices: tuple[str, int, int]) -> _Bar:
    """Each choice is a name, a count, and the units that one stands for."""
    used = [(named("type", name), count) for name, count, _ in choices]
    words = ", ".join(f"{count} × {name}" for name, count in used)
    return _Bar(
        sum(count * units for _, count, units in choices),
        style.literal(f"{named('Subsystem', subsystem)}: {words}"),
        style.short(", ".join(name for name, _ in used)),
    )


def _bars(problem: Problem, design: Design | None, kinds: range) -> list[list[_Bar]]:
    """For each colour, a bar for each subsystem."""
    bars = [[_NO_BAR] * len(problem.subsystems) for _ in kinds]
    for row, (subsystem, counts) in enumerate(zip(problem.subsystems, design or (), strict=False)):
        choices: dict[int, list[tuple[str, int, int]]] = {}
        for place, count in enumerate(counts):
            if count:
                component, kind = subsystem.components[place], min(place, kinds[-1])
                choices.setdefault(kind, []).append((component.name, count, component.units or 1))
        for kind, own in choices.items():
            bars[kind][row] = _bar(subsystem.name, *own)
    return bars


def _trace(bars: list[_Bar], colour: str, *, labelled: bool) -> dict[str, Any]:
    fitted, hover, labels = map(list, zip(*bars, strict=True))
    trace: dict[str, Any] = {"orientation": "h", "y0": 1, "x": fitted}
    if len(bars) > MOST_BARS:
        area = {"stackgroup": "units", "fillcolor": colour, "line": {"shape": "vhv", "width": 0}}
        return trace | area | {"type": "scatter", "mode": "lines"}
    marker = {"color": style.faded(colour, 0.45), "line": {"width": 1, "color": colour}}
    trace["x"] = [units or None for units in trace["x"]]  # an empty bar would still have its edge
    trace |= {"type": "bar", "marker": marker, "hovertext": hover, "hoverinfo": "text"}
    inside = {
        "text": labels,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
    }
    return trace | inside if labelled else trace


def _uses(problem: Problem, design: Design) -> list[str]:
    """Of the tightest limits, in the table's order."""
    shares = {}
    for resource, limit in problem.limits.items():
        use = float(f"{total_use(problem, design, resource):.12g}")
        name = "purchases" if resource == PURCHASES and problem.has_installed else resource
        words = f"{style.short(name, 12)} {display.amount(use)} of {display.amount(limit)}"
        if use > limit * (1 + 1e-11):
            words = f'<span style="color:{style.WARNING}"><b>{words}: over</b></span>'
        if limit:
            shares[words] = use / limit
        else:  # any use of a limit of 0 is over it
            shares[words] = 2.0 if use > 0 else 0.0
    tightest = sorted(shares, key=lambda words: -shares[words])[:MOST_LIMITS_SHOWN]
    return [words for words in shares if words in tightest]


def allocation(
    problem: Problem, designs: Mapping[str, Design | None], revision: str = style.BY_DATA
) -> Figure:
    """`designs` are by title. None is one that has yet to be found."""
    subsystems = problem.subsystems
    kinds = range(min(len(style.SERIES), max(len(s.components) for s in subsystems)))
    names = _shared_names(problem, kinds)
    labelled = names is None and len(subsystems) <= MOST_LABELLED
    most_units = max([5, *(max(map(fitted_units, subsystems, d)) for d in designs.values() if d)])
    data, headings, axes = [], [], {}
    for place, (title, design) in enumerate(designs.items()):
        number = str(place + 1) if place else ""  # Plotly's first axis has no number
        left = place / len(designs)
        domain = [left, left + (0.94 if len(designs) > 1 else 1) / len(designs)]
        axes[f"xaxis{number}"] = style.axis(
            "Units", domain=domain, range=[0, most_units + 0.2], tickformat="d", anchor="y"
        )
        for kind, bars in enumerate(_bars(problem, design, kinds)):
            key = {"name": names[kind] if names else "", "showlegend": bool(names) and not place}
            key |= {"xaxis": f"x{number}", "legendgroup": str(kind)}
            data.append(_trace(bars, style.SERIES[kind], labelled=labelled) | key)
        lines = [f"<b>{title}</b>", *(_uses(problem, design) if design else ["none fits yet"])]
        corner = {"x": left, "y": 1, "xref": "paper", "yref": "paper", "showarrow": False}
        anchors = {"xanchor": "left", "yanchor": "bottom", "align": "left"}
        headings.append({"text": "<br>".join(lines), **corner, **anchors})
    ticks = range(0, len(subsystems), 1 + (len(subsystems) - 1) // MOST_LABELLED)
    lines_high = 1 + max(1, min(len(problem.limits), MOST_LIMITS_SHOWN))
    return style.figure(
        data,
        style.LIVE_HEIGHT,
        uirevision=revision,
        barmode="stack",
        annotations=headings,
        margin={"l": 8, "r": 4, "t": 8 + LINE_HEIGHT * lines_high, "b": 8},
        legend={
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        yaxis=style.axis(
            "Subsystem" if subsystems[0].name.isdigit() else "",
            range=[len(subsystems) + 0.5, 0.5],
            tickvals=[index + 1 for index in ticks],
            ticktext=[style.short(subsystems[index].name, 14) for index in ticks],
            showgrid=False,
            ticklabelstandoff=4,
        ),
        **axes,
    )
