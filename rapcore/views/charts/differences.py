"""Several designs as rows of cells, a cell to a subsystem, marked where they differ from one."""

from collections.abc import Mapping
from typing import Any

from rapcore.analysis.insight import makeup
from rapcore.model.problem import Design, Problem
from rapcore.model.wording import named
from rapcore.views.charts import style
from rapcore.views.charts.allocation import fitted_units
from rapcore.views.charts.style import Figure

MOST_CELLS_NUMBERED = 60  # subsystems; past this a cell has no room for its units
MOST_CELLS_IN_A_ROW = 500
MOST_CELLS_NAMED = 14
CELL_HEIGHT = 26


def differences(
    problem: Problem,
    reference: tuple[str, Design],
    designs: Mapping[str, Design | None],
    revision: str = style.BY_DATA,
    *,
    hovers: bool = True,
) -> Figure:
    """`reference` is a title and its design. `hovers` name each make-up, at many bytes."""
    subsystems, (title, target) = problem.subsystems, reference
    rows = [target, *designs.values()]
    marks = [[int(a != b) for a, b in zip(d, target, strict=True)] if d else [] for d in rows]
    labels = [f"<b>{style.short(title)}</b>"]
    for name, marked in zip(designs, marks[1:], strict=True):
        standing = f"{sum(marked)} different" if any(marked) else "the same"
        labels.append(f"{style.short(name)}: {standing if marked else 'none fits yet'}")
    cells: dict[str, Any] = {
        "type": "heatmap",
        "z": [marked or [None] * len(subsystems) for marked in marks],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, style.faded(style.MUTED, 0.2)], [1, style.faded(style.WARNING, 0.5)]],
        "showscale": False,
        "xgap": int(len(subsystems) <= MOST_CELLS_NUMBERED),
        "ygap": 3,
        "hoverinfo": "skip",
    }
    if len(subsystems) <= MOST_CELLS_NUMBERED:
        blank = [""] * len(subsystems)
        units = [[*map(fitted_units, subsystems, d)] if d else blank for d in rows]
        cells |= {"text": units, "texttemplate": "%{text}"}
    if hovers:
        cells |= {"hovertext": [_makeups(problem, d) for d in rows], "hoverinfo": "text"}
    ticks = range(0, len(subsystems), 1 + (len(subsystems) - 1) // MOST_CELLS_NAMED)
    names = [style.short(subsystems[index].name, 10) for index in ticks]
    plain: dict[str, Any] = {"showgrid": False, "fixedrange": True, "ticks": ""}
    return style.figure(
        [cells],
        CELL_HEIGHT * len(rows) + (30 if all(map(str.isdigit, names)) else 60),
        uirevision=revision,
        margin={"l": 8, "r": 4, "t": 2, "b": 8},
        xaxis=style.axis(tickvals=list(ticks), ticktext=names, **plain),
        yaxis=style.axis(
            tickvals=list(range(len(rows))), ticktext=labels, range=[len(rows) - 0.5, -0.5], **plain
        ),
    )


def _makeups(problem: Problem, design: Design | None) -> list[str]:
    if design is None:
        return [""] * len(problem.subsystems)
    return [
        style.literal(f"{named('Subsystem', subsystem.name)}: {makeup(problem, at, design[at])}")
        for at, subsystem in enumerate(problem.subsystems)
    ]
