"""Finding the header row and giving each column its role."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from rapcore.model.errors import InputError
from rapcore.reading.headers import (
    FIGURES,
    HEADER_SEARCH_ROWS,
    ROLES,
    Header,
    header_score,
    read_header,
    resource_name,
)
from rapcore.reading.sheets import Row, Sheet
from rapcore.table.columns import COLUMNS, NAMES, RULES
from rapcore.table.numerals import read_numeral

NOTHING = ("", "-", "--", "‐", "‒", "–", "—", "―", "−", "n/a", "N/A")
"""What people put where there is no value."""


@dataclass
class Column:
    index: int
    header: Header
    role: str
    choice: str = ""  # in a wide table, the choice that it describes

    @property
    def letter(self) -> str:
        letters, number = "", self.index + 1
        while number:
            number, digit = divmod(number - 1, 26)
            letters = chr(ord("A") + digit) + letters
        return letters

    @property
    def title(self) -> str:
        return self.header.text or self.letter

    @property
    def target(self) -> str:
        """The column of the table that it fills."""
        if self.role == "resource":
            name = self.header.name or f"column {self.letter.lower()}"
            return name.removesuffix(self.choice).strip(" _") or name
        return "reliability" if self.role == "unreliability" else self.role

    def cell(self, row: list[str]) -> str:
        return row[self.index] if self.index < len(row) else ""


@dataclass
class Layout:
    header: Row
    body: list[Row]
    columns: list[Column]
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def used(self) -> list[Column]:
        return [column for column in self.columns if column.role != "ignore"]

    @property
    def choices(self) -> list[str]:
        """A wide table's choices; empty for a table with one row per choice."""
        return list(dict.fromkeys(column.choice for column in self.used if column.choice))


def find_layout(sheet: Sheet, roles: Mapping[str, str], limited: Collection[str]) -> Layout:
    """`roles` overrides the role of columns named by header or letter. `limited` must be kept."""
    if not sheet.rows:
        raise InputError("The file is empty. It needs a header row and one row per choice.")
    top = [cells for _, cells in sheet.rows[:HEADER_SEARCH_ROWS]]
    scores = [header_score(cells) for cells in top]
    if any(scores):
        at = scores.index(max(scores))
    else:  # no name is known, so take the first row that is no mere title
        at = next((i for i, cells in enumerate(top) if sum(map(bool, cells)) > 2), 0)
    layout = Layout(sheet.rows[at], sheet.rows[at + 1 :], [])
    titles = list(top[at])
    if at and not titles[0] and read_header(top[at - 1][0]).role == "subsystem":
        titles[0] = top[at - 1][0]  # merged down over a two-line header
    _take_units(layout, titles)
    filled = {index for _, cells in layout.body for index, cell in enumerate(cells) if cell}
    for index in sorted(filled | {index for index, title in enumerate(titles) if title}):
        header = read_header(titles[index] if index < len(titles) else "")
        layout.columns.append(Column(index, header, header.role or "ignore"))
    if not any(scores) and sum(bool(read_numeral(title)) for title in titles) > 1:
        layout.faults.append(
            f"Row {layout.header[0]} holds numbers, not column names. Add a header row above it: "
            "subsystem, component, reliability, cost, weight."
        )
    elif at:
        layout.notes.append(
            f"The header is in row {layout.header[0]}; what is above it is skipped."
        )

    chosen = _apply_roles(layout, roles)
    _find_choices(layout)
    for column in layout.columns:
        if column.index not in chosen and column.header.role is None:
            _judge_unknown(layout, column, limited)
    _settle_rivals(layout, chosen)
    _check_complete(layout)
    return layout


def _take_units(layout: Layout, titles: list[str]) -> None:
    """A row of units under the header has no numbers, and nothing under the names."""
    number, cells = layout.body[0] if layout.body else (0, [])
    units = {at: cell for at, cell in enumerate(cells[: len(titles)]) if cell not in NOTHING}
    roles = {read_header(titles[at]).role for at in units}
    if units and not roles & set(NAMES) and not any(map(read_numeral, cells)):
        layout.body = layout.body[1:]
        layout.notes.append(f"Row {number} is read as the columns' units.")
        for at, unit in units.items():
            titles[at] += f" ({unit.strip('()[]')})" * (not read_header(titles[at]).unit)


def _apply_roles(layout: Layout, roles: Mapping[str, str]) -> set[int]:
    chosen = set()
    for key, role in roles.items():
        named = [c for c in layout.columns if c.letter == key]
        named = named or [c for c in layout.columns if c.title.casefold() == key.casefold()]
        if not named:
            titles = ", ".join(column.title for column in layout.columns)
            raise InputError(f'There is no column "{key}". Use one of: {titles}.')
        if role not in ROLES:
            raise InputError(f'"{role}" is not a role. Use one of: {", ".join(ROLES)}.')
        for column in named:
            column.role = role
            chosen.add(column.index)
    return chosen


def _find_choices(layout: Layout) -> None:
    """A table is wide when its reliability columns are numbered, or simply repeat with the rest."""
    figures = [column for column in layout.columns if column.role in FIGURES]
    numbers = {column.header.choice for column in figures} - {""}
    repeats = Counter(column.header.name for column in layout.columns if column.header.name)
    most = max((repeats[column.header.name] for column in figures), default=0)
    repeating = most > 1 and sum(count == most for count in repeats.values()) > 1
    seen: Counter[str] = Counter()
    for column in layout.columns:
        name = column.header.name
        if column.role in ("subsystem", *RULES):
            continue
        if numbers:
            ending = name[len(name.rstrip("0123456789")) :]
            column.choice = column.header.choice or (ending if ending in numbers else "")
        elif repeating and repeats[name] == most:
            seen[name] += 1
            column.choice = str(seen[name])


def _judge_unknown(layout: Layout, column: Column, limited: Collection[str]) -> None:
    """A column that we have no name for is a resource if a limit or its numbers say so."""
    cells = [column.cell(row) for _, row in layout.body if sum(map(bool, row)) > 1]
    if column.choice:
        cells = [cell for cell in cells if cell not in NOTHING]
    numerals = map(read_numeral, set(cells))
    numeric = all(n and n.unit != "%" and min(n.values.values()) >= 0 for n in numerals)
    column.role = "resource"
    is_limited = column.target in {resource_name(name) for name in limited}
    if not (is_limited or (numeric and cells and column.header.text)):
        column.role = "ignore"


def _settle_rivals(layout: Layout, chosen: set[int]) -> None:
    rivals = defaultdict(list)
    for column in layout.used:
        rivals[column.target, column.choice].append(column)
    for (target, _), columns in rivals.items():
        columns.sort(key=lambda column: (column.index not in chosen, column.header.rank))
        first = columns[0]
        for other in columns[1:]:
            outranked = first.header.rank < other.header.rank and (
                target in NAMES or first.header.rank == 0
            )
            if other.index not in chosen and (first.index in chosen or outranked):
                other.role = "ignore" if target in COLUMNS else "resource"
                if other.role == "resource" and other.target == target:
                    other.role = "ignore"
                elif other.role == "resource":
                    _judge_unknown(layout, other, ())
                layout.notes.append(f'{target} is read from "{first.title}", not "{other.title}".')
            else:
                layout.faults.append(
                    f'Row {layout.header[0]}: columns {first.letter} ("{first.title}") and '
                    f'{other.letter} ("{other.title}") both give the {target}. '
                    "Remove one, or set its role to ignore."
                )


def _check_complete(layout: Layout) -> None:
    roles = {column.role for column in layout.used}
    titles = ", ".join(f'"{column.title[:30]}"' for column in layout.columns[:12])
    for wanted, name in (({"subsystem"}, "subsystem"), (set(FIGURES), "reliability")):
        if not roles & wanted:
            others = " (or MTBF, failure rate, FIT)" * (name == "reliability")
            layout.faults.append(
                f"Row {layout.header[0]} has no {name} column{others} among {titles}. "
                f"Rename the right one to {name}, or set its role."
            )
    for column in layout.used:
        if column.role == "resource" and column.target in COLUMNS:
            layout.faults.append(f'Column "{column.title}" cannot be a resource. Rename it first.')
    if ignored := [f'"{c.title}"' for c in layout.columns if c.role == "ignore"]:
        layout.notes.append(f"Columns not used: {', '.join(ignored)}.")
    if further := dict.fromkeys(c.target for c in layout.used if c.role == "resource"):
        layout.notes.append(f"Further resources: {', '.join(further)}.")
