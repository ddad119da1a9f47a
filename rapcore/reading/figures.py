"""Rewriting a file's numbers in the table's own spelling and units, a column at a time."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from rapcore.reading.headers import hours_in, per_hour
from rapcore.reading.layout import NOTHING, Column, Layout
from rapcore.reading.sheets import Stored
from rapcore.table.columns import COLUMNS
from rapcore.table.numerals import Numeral, plain, read_numeral

_numeral = lru_cache(maxsize=4096)(read_numeral)


def _marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    numerals = (_numeral(cell) for cell in cells if not isinstance(cell, Stored))
    return {mark for n in numerals if n and len(n.values) == 1 for mark in n.values}


def file_marks(layout: Layout, columns: list[Column]) -> set[str]:
    return _marks_shown(column.cell(row) for column in columns for _, row in layout.body)


class Figures:
    """Reads one column. What it cannot read it leaves as typed, for the table's check to name."""

    def __init__(self, column: Column, layout: Layout, marks: set[str], stated: bool) -> None:
        """`marks` are the file's decimal marks. Unless `stated`, the column's own come first."""
        self.column, self._layout, self._stated = column, layout, stated
        cells = [column.cell(row) for _, row in layout.body]
        self._marks = marks if stated else _marks_shown(cells) or marks
        numerals = [numeral for cell in set(cells) if (numeral := _numeral(cell))]
        units = {n.unit.lower(): n.unit for n in numerals if n.unit not in ("", "%")}
        if len(units) > 1 and column.role != "mtbf":
            self._fault(f"it mixes {' and '.join(sorted(units.values()))}. Convert it to one unit")
        self.unit = column.header.unit or next(iter(units.values()), "")
        self._factor = self._find_factor([n for n in numerals if n.unit != "%"], units)

    def _fault(self, message: str) -> None:
        place = f'Row {self._layout.header[0]}, column "{self.column.title}"'
        self._layout.faults.append(f"{place}: {message}.")

    def _note(self, message: str) -> None:
        self._layout.notes.append(f'"{self.column.title}" {message}.')

    def _find_factor(self, bare: list[Numeral], cell_units: dict[str, str]) -> Decimal:
        role, one = self.column.role, Decimal(1)
        if role in ("reliability", "unreliability"):
            sizes = [min(numeral.values.values()) for numeral in bare]
            if self.unit.lower() in ("%", "percent", "pct"):
                if role == "reliability" and sizes and 0 < max(sizes) <= 1:
                    self._fault("it says %, but no value is above 1. Remove the %, or write 95")
                return one / 100
            if role == "reliability" and sizes and min(sizes) > 1 and max(sizes) <= 100:
                self._note("is read as percentages, since every value is above 1")
                return one / 100
        elif role in ("mtbf", "failure_rate"):
            example = "hours" if role == "mtbf" else "per hour"
            if not self.unit:
                self._note(f"has no unit, and is read as {example}")
                return one
            if factor := (hours_in if role == "mtbf" else per_hour)(self.unit):
                return factor
            self._fault(f'the unit "{self.unit}" is not known. Convert it, and write ({example})')
        elif role not in COLUMNS and cell_units and self.unit.isalpha():
            (shown, *_) = cell_units
            if shown.isalpha() and shown.rstrip("s") != self.unit.lower().rstrip("s"):
                self._fault(f"its cells are in {shown}, not {self.unit}. Convert it to one unit")
        return one

    def text(self, cell: str) -> str:
        """Raises ValueError where the cell could mean two numbers."""
        if cell in NOTHING:
            return ""
        numeral, role = _numeral(cell), self.column.role
        if numeral is None:
            return cell
        value = self._value(cell, numeral)
        if role in ("reliability", "unreliability"):
            if numeral.unit not in ("", "%"):
                return cell
            value = value.scaleb(-2) if numeral.unit else value * self._factor
            return plain(1 - value if role == "unreliability" else value)
        if numeral.unit == "%":
            return cell
        if role == "mtbf" and numeral.unit:
            hours = hours_in(numeral.unit)
            return plain(value * hours) if hours else cell
        return plain(value if self._factor == 1 else (value * self._factor).normalize())

    def _value(self, cell: str, numeral: Numeral) -> Decimal:
        marks = {"."} if isinstance(cell, Stored) else self._marks
        if len(marks) == 1 and (mark := min(marks)) in numeral.values:
            return numeral.values[mark]
        if self._stated:
            raise ValueError(f'"{cell}" does not fit the decimal mark chosen. Correct one of them')
        if numeral.is_ambiguous:
            one, other = map(plain, numeral.values.values())
            raise ValueError(f'"{cell}" could be {one} or {other}. Choose the decimal mark')
        return next(iter(numeral.values.values()))
