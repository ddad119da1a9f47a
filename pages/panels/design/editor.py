"""The table's grid.

The grid reports its edits against the data that it was given. Feeding the edited table back would
drop every second edit, so it keeps its first data until the table changes by some other way.
"""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import streamlit as st

from pages.runtime.memory import kept
from pages.session.workspace import attempt, workspace
from pages.widgets import show
from rapcore.project import editing
from rapcore.table.columns import NAMES
from rapcore.table.table import Table

_HELP = {
    "subsystem": "Rows with the same name are the choices of one subsystem.",
    "reliability": "The chance that one unit works throughout, from 0 to 1.",
    "required": "k: how many of the subsystem's units must work. Blank is 1.",
    "max_parallel": "The most units in the subsystem. Blank takes the general maximum.",
}


@dataclass
class _Grid:
    given: Table
    showing: Table
    key: str = field(default_factory=lambda: f"grid-{uuid4().hex}")


def edited_rows(table: Table, edits: dict[str, Any]) -> list[list[str]]:
    """`edits` is the grid's state. Its columns are named by position."""
    rows = [list(row) for row in table.rows] + [
        [""] * len(table.columns) for _ in edits["added_rows"]
    ]
    added = enumerate(edits["added_rows"], len(table.rows))
    for index, cells in [*edits["edited_rows"].items(), *added]:
        for column, cell in cells.items():
            if column.isdigit():
                rows[int(index)][int(column)] = "" if cell is None else str(cell)
    deleted = set(edits["deleted_rows"])
    return [row for index, row in enumerate(rows) if index not in deleted]


def panel() -> None:
    import pandas as pd  # slow to import, and only this page needs it

    work = workspace()
    table = work.inputs.table
    holder: dict[str, _Grid] = kept("grid", dict)
    grid = holder.get("grid")
    if grid is None or grid.showing is not table or grid.key not in st.session_state:
        grid = holder["grid"] = _Grid(table, table)

    def commit() -> None:
        rows = edited_rows(grid.given, st.session_state[grid.key])
        del holder["grid"]  # if the edit is refused, the grid goes back to the table
        work.edit(editing.with_rows(work.inputs, rows))
        grid.showing, holder["grid"] = work.inputs.table, grid

    columns = {
        str(index): st.column_config.TextColumn(
            table.label(name), help=_HELP.get(name), alignment="left" if name in NAMES else "right"
        )
        for index, name in enumerate(table.columns)
    }
    with st.container(key="editor"):
        st.data_editor(
            pd.DataFrame(grid.given.rows, columns=list(columns), dtype="string"),
            column_config=columns,
            num_rows="dynamic",
            hide_index=True,
            height=440,
            row_height=30,
            placeholder="",
            key=grid.key,
            on_change=lambda: attempt(commit),
        )
    show.note(
        "Type or paste into any cell. The last row adds a choice; to remove choices, tick their "
        "rows on the left and press Delete."
    )
