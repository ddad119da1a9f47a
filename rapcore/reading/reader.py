"""The one reader behind uploads, pasted text and the command line."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from rapcore.model.errors import MAX_ROWS, InputError, refuse_over
from rapcore.reading.disk import refuse_oversize
from rapcore.reading.encoding import decode
from rapcore.reading.figures import Figures, file_marks
from rapcore.reading.headers import FIGURES
from rapcore.reading.layout import NOTHING, Column, Layout, find_layout
from rapcore.reading.sheets import Row, Sheet, is_workbook, text_sheet, workbook_sheets
from rapcore.table.checking import Checker
from rapcore.table.columns import COLUMNS, FAILURES, NAMES, RULES, names_of
from rapcore.table.table import Place, Table, cell_place, name_key

_TOTAL = re.compile(r"(grand )?totals?:?|sum|합계", re.IGNORECASE)
_FOOTNOTE = re.compile(r"^[*#†]|[:.]|(\s\S+){3}")


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file can leave open. `roles` maps a header or a letter to a role."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    rows: str | None = None


@dataclass
class Reading:
    """How a file was read. `table` is None when the faults leave nothing to show."""

    table: Table | None = None
    place: Place | None = None
    columns: list[Column] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def is_mendable(self) -> bool:
        """Whether every fault is a bad cell, which the table's own check would go on showing."""
        return self.table is not None and len(self.faults) == len(Checker(self.table).faults)


def read_table(
    source: bytes | str, options: ReadOptions | None = None, limited: Collection[str] = ()
) -> Reading:
    """Read a file's bytes, or pasted text. Columns named in `limited` are resources for sure."""
    options, reading = options or ReadOptions(), Reading()
    try:
        refuse_oversize(len(source))
        sheet = _sheet(source, options, reading)
        layout = find_layout(sheet, options.roles, limited)
        reading.columns = layout.columns
        try:
            if not layout.faults:
                builder = _Builder(layout, sheet.delimiter, options.decimal)
                reading.table, reading.place = builder.table(options.rows or "choices")
        finally:
            reading.notes += layout.notes
            reading.faults += layout.faults
    except InputError as error:
        reading.faults += error.faults
    return reading


def _sheet(source: bytes | str, options: ReadOptions, reading: Reading) -> Sheet:
    if isinstance(source, str):
        return text_sheet(source)
    if not is_workbook(source):
        text, notes = decode(source, options.encoding)
        reading.notes += notes
        return text_sheet(text)
    reading.sheets, sheets = workbook_sheets(source, options.sheet)
    if len(sheets) != 1:
        raise InputError(f"Several sheets hold a table: {', '.join(sheets)}. Choose the sheet.")
    ((name, sheet),) = sheets.items()
    if len(reading.sheets) > 1:
        reading.notes.append(f'The table is read from the sheet "{name}".')
    return sheet


class _Builder:
    """Turns a layout's rows into the table's, remembering where each came from."""

    def __init__(self, layout: Layout, delimiter: str, decimal: str | None) -> None:
        self.layout, self.delimiter = layout, delimiter
        self.used = layout.used
        self.subsystem = next(column for column in self.used if column.role == "subsystem")
        self.rows = list(self._data_rows())
        layout.body = self.rows
        numeric = [column for column in self.used if column.role not in NAMES]
        marks = {decimal} if decimal else file_marks(layout, numeric)
        if not marks and delimiter == ",":  # commas separate cells, so they are no decimal marks
            marks = {"."}
        self.figures = {c.index: Figures(c, layout, marks, bool(decimal)) for c in numeric}
        targets = dict.fromkeys(column.target for column in numeric)
        self.names = (
            *NAMES,
            *(name for name in targets if name in (*FAILURES, *names_of("detail"))),
            *(name for name in targets if name not in COLUMNS),
            *(name for name in RULES if name in targets),
        )
        self.spellings: dict[str, str] = {}
        self.unreadable: dict[tuple[int, str], str] = {}

    def _data_rows(self) -> Iterator[Row]:
        """The body less headings, repeated headers and footnotes, with subsystems filled down."""
        layout, above, at = self.layout, "", self.subsystem.index
        figures = [column for column in self.used if column.role in FIGURES]
        last = max((n for n, row in layout.body if any(c.cell(row) for c in figures)), default=0)
        for position, (number, row) in enumerate(layout.body):
            filled = [column for column in self.used if column.cell(row)]
            name = self.subsystem.cell(row)
            below = layout.body[position + 1 : position + 2]
            if filled == [self.subsystem] and below and not self.subsystem.cell(below[0][1]):
                above = name
                if number < last:
                    continue
            first = next(cell for cell in row if cell)
            is_named = any(column.role == "component" for column in filled)
            is_total = _TOTAL.fullmatch(first) and position > 0 and number >= last + is_named
            is_footnote = filled == [self.subsystem] and _FOOTNOTE.search(name)
            is_footer = is_total or (is_footnote and number > last > 0)
            is_comment = first.startswith("#") and sum(map(bool, row)) == 1
            if not filled or is_footer or is_comment or row == layout.header[1]:
                layout.notes.append(
                    f'Row {number} ("{first[:40]}") is not a choice, and is skipped.'
                )
                continue
            if self.delimiter and any(row[len(layout.header[1]) :]):
                layout.faults.append(
                    f"Row {number} has {len(row)} cells, and the header {len(layout.header[1])}. "
                    f'Put quotation marks round any cell that holds "{self.delimiter}", or give '
                    "the extra column a header."
                )
            above = name or above
            yield number, [*row[:at], *[""] * (at - len(row)), above, *row[at + 1 :]]

    def table(self, row_kind: str) -> tuple[Table, Place]:
        layout = self.layout
        choices = layout.choices or [""]
        sources = {
            choice: {c.target: c for c in self.used if c.choice in ("", choice)}
            for choice in choices
        }
        if "component" not in sources[choices[0]]:
            layout.notes.append("The file names no components, so they are numbered.")
        if layout.choices:
            layout.notes.append(f"The table is wide: up to {len(choices)} choices in each row.")
        rows: list[tuple[str, ...]] = []
        origins: list[tuple[int, dict[str, Column]]] = []
        counted: dict[str, int] = {}
        for number, row in self.rows:
            present = [choice for choice in choices if self._offers(row, choice, sources[choice])]
            for choice in present or choices[:1]:
                cells = self._cells(len(rows), row, sources[choice])
                counted[cells[0]] = counted.get(cells[0], 0) + 1
                if "component" not in sources[choice]:
                    cells[1] = choice or str(counted[cells[0]])
                rows.append(tuple(cells))
                origins.append((number, sources[choice]))
            refuse_over(len(rows), MAX_ROWS, "rows")

        def place(index: int, name: str) -> str:
            number, columns = origins[index]
            return cell_place(number, rows[index], columns[name].title if name in columns else name)

        table = Table(self.names, tuple(rows), self._units(), row_kind)
        unreadable = {place(*cell): why for cell, why in self.unreadable.items()}
        layout.faults += [f"{where}: {why}." for where, why in unreadable.items()]
        checked = Checker(table, place).faults
        layout.faults += [f for f in checked if not f.startswith(tuple(unreadable))]
        return table, place

    def _offers(self, row: list[str], choice: str, columns: dict[str, Column]) -> bool:
        return any(c.cell(row) not in NOTHING for c in columns.values() if c.choice == choice)

    def _cells(self, index: int, row: list[str], columns: dict[str, Column]) -> list[str]:
        cells = []
        for name in self.names:
            cell = columns[name].cell(row) if name in columns else ""
            if name in NAMES:
                cell = str(cell)
            elif cell:
                try:
                    cell = self.figures[columns[name].index].text(cell)
                except ValueError as error:
                    self.unreadable[index, name] = str(error)
            cells.append(cell)
        spelling = self.spellings.setdefault(name_key(cells[0]), cells[0])
        if spelling != cells[0]:
            note = f'"{cells[0]}" is taken to be the subsystem "{spelling}".'
            self.layout.notes += [note] * (note not in self.layout.notes[-1:])
            cells[0] = spelling
        return cells

    def _units(self) -> dict[str, str]:
        units: dict[str, str] = {}
        for figures in self.figures.values():
            column, unit = figures.column, figures.unit
            if (
                unit
                and column.target not in COLUMNS
                and units.setdefault(column.target, unit) != unit
            ):
                self.layout.faults.append(
                    f'Row {self.layout.header[0]}, column "{column.title}": it is in {unit}, and '
                    f"another choice in {units[column.target]}. Convert them to one unit."
                )
        return units
