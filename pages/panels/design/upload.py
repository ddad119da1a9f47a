"""Importing a file or pasted text. The visitor sees how it was read before it replaces anything."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import streamlit as st

from pages.runtime.memory import kept
from pages.session.workspace import workspace
from pages.widgets import controls, downloads, show
from rapcore.exports import spreadsheets
from rapcore.model.errors import MAX_FILE_BYTES, MAX_NAME, InputError
from rapcore.project import editing
from rapcore.project.examples import BLANK, template
from rapcore.project.project_file import load_project, looks_like_project
from rapcore.reading.encoding import CODE_PAGES
from rapcore.reading.headers import ROLES
from rapcore.reading.reader import Reading, ReadOptions, read_table
from rapcore.table.inputs import Inputs
from rapcore.table.table import Table
from rapcore.views import display
from rapcore.views.designs import table_cells

TABS = "design-tabs"
PREVIEW_ROWS = 100
MOST_MAPPED = 60
_ENCODINGS = {"utf-8": "Unicode (utf-8)"} | {c: f"{name} ({c})" for c, name in CODE_PAGES.items()}


@dataclass
class _Import:
    source: bytes | str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    reading: Reading | None = None

    def answer(self, **options: Any) -> None:
        self.options, self.reading = replace(self.options, **options), None


def panel() -> None:
    file_side, paste_side = st.columns(2, gap="medium")
    file = file_side.file_uploader(
        "A table (CSV, TSV, xlsx) or a project (JSON)",
        key="upload",
        max_upload_size=MAX_FILE_BYTES >> 20,
    )
    pasted = paste_side.text_area(
        "Or paste cells from a spreadsheet, with their header",
        key="paste",
        height=96,
        disabled=file is not None,
    )
    source = file.getvalue() if file else pasted
    if not file and not pasted.strip():
        show.note(
            "One row per choice, or wide as papers print it. Give a reliability, or an MTBF, "
            "failure rate or FIT. You will see how it was read before it replaces anything."
        )
        with controls.row():
            downloads.csv_and_xlsx(
                "Template", lambda: spreadsheets.table_rows(template()), "rapcore", "template"
            )
    elif looks_like_project(source if isinstance(source, bytes) else source.encode()):
        _project(source)
    else:
        _table(source, PurePath(file.name).stem[:MAX_NAME] if file else BLANK.name)


def _accept(label: str, action: Callable[[], object], *, disabled: bool = False) -> None:
    def accept() -> None:
        action()
        st.session_state[TABS] = "Components"

    controls.button(label, accept, "accept", type="primary", disabled=disabled)


def _preview(table: Table) -> None:
    shown = replace(table, rows=table.rows[:PREVIEW_ROWS])
    subsystems = display.plural(len(editing.subsystem_names(table)), "subsystem")
    part = f" The first {PREVIEW_ROWS} are shown." * (len(table.rows) > PREVIEW_ROWS)
    show.note(f"{subsystems} and {display.plural(len(table.rows), 'choice')}.{part}")
    show.table(table_cells(shown))


def _project(source: bytes | str) -> None:
    try:
        project = load_project(source)
    except InputError as error:
        return show.notice("error", error.faults)
    scenarios = display.plural(len(project.scenarios), "scenario")
    show.notice("info", [f'The project "{project.inputs.name}", with {scenarios}. Yours are kept.'])
    _accept("Open this project", lambda: workspace().open_project(project))
    return _preview(project.inputs.table)


def _table(source: bytes | str, name: str) -> None:
    work, job = workspace(), kept("import", _Import)
    if job.source != source:
        job.source, job.options, job.reading = source, ReadOptions(), None
    reading = job.reading = job.reading or read_table(source, job.options)
    table = reading.table
    verdict, preview = st.columns(2, gap="medium")
    with verdict, st.container(key="reading"):
        show.notice("error", reading.faults)
        notes = list(reading.notes)
        if table and table.has_k:
            notes.append("Its k column will be in force. You can switch that off afterwards.")
        show.notice("info", notes)
        if table:
            carried = Inputs(
                table, work.inputs.limits, mission_time=work.inputs.mission_time, name=name
            )
            inputs = editing.with_table(carried, table)
            limits = ", ".join(f"{n} {display.amount(v)}" for n, v in inputs.limits.items())
            label = (
                "Use it, and mend the cells in the editor" if reading.faults else "Use this table"
            )
            _accept(label, lambda: work.open(inputs), disabled=not reading.is_mendable)
            if limits:
                show.note(f"Your limits stay until you change them: {limits}.")
        _questions(job, reading)
    if table:
        with preview:
            _preview(table)


def _questions(job: _Import, reading: Reading) -> None:
    def ask(label: str, option: str, titles: dict[str, str]) -> None:
        controls.bound(
            st.selectbox,
            label,
            getattr(job.options, option),
            lambda value: job.answer(
                **{option: value}, **({"roles": {}} if option == "sheet" else {})
            ),
            f"read-{option}",
            options=list(titles),
            format_func=titles.get,
            index=None,
            placeholder="automatic",
            width=185,
        )

    st.subheader("How to read it")
    with controls.row():
        if reading.sheets:
            ask("Sheet", "sheet", {name: name for name in reading.sheets})
        elif isinstance(job.source, bytes):
            ask("Encoding", "encoding", _ENCODINGS)
        ask("Decimal mark", "decimal", {".": "point: 1,234.5", ",": "comma: 1.234,5"})
    with controls.row():
        for column in reading.columns[:MOST_MAPPED]:
            controls.bound(
                st.selectbox,
                show.literal(f"Column {column.letter}, {column.header.text[:30] or 'no header'}"),
                column.role,
                lambda role, at=column.letter: job.answer(roles={**job.options.roles, at: role}),  # type: ignore[misc]
                f"role-{column.letter}",
                options=ROLES,
                width=185,
            )
