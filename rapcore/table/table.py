"""The component table as people edit it. Cells are text, so that a bad one is kept, not lost."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from rapcore.model import errors
from rapcore.model.errors import InputError, refuse_over
from rapcore.model.problem import Component, FrozenMap
from rapcore.table.numerals import read_cell

NAMES = ("subsystem", "component")
RATES = ("mtbf", "failure_rate", "fit")
MEASURES = ("reliability", *RATES)
COUNTS = ("required", "max_parallel")
RESERVED = (*NAMES, *MEASURES, *COUNTS)
_RATE_UNITS = {"mtbf": "hours", "failure_rate": "per hour"}

Place = Callable[[int, str], str]
"""Names a cell, given its row's index and its column."""


@dataclass(frozen=True)
class Table:
    """One row per choice. MTBF is in hours and a failure rate is per hour; `units` are labels."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    units: Mapping[str, str] = field(default_factory=FrozenMap)

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", FrozenMap(self.units))
        refuse_over(len(self.rows), errors.MAX_ROWS, "rows")
        refuse_over(len(self.resources), errors.MAX_RESOURCES, "resources")
        if self.columns[:2] != NAMES or len(set(self.columns)) < len(self.columns):
            raise InputError("The columns must start with subsystem, component and not repeat.")
        if not set(MEASURES) & set(self.columns):
            raise InputError(f"The table needs one of the columns {', '.join(MEASURES)}.")
        for number, row in enumerate(self.rows, 1):
            if len(row) != len(self.columns):
                raise InputError(f"Row {number} has {len(row)} cells, not {len(self.columns)}.")

    @property
    def resources(self) -> tuple[str, ...]:
        return tuple(column for column in self.columns if column not in RESERVED)

    def column(self, name: str) -> list[str]:
        if name not in self.columns:
            return []
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    @cached_property
    def has_rates(self) -> bool:
        return any(any(self.column(name)) for name in RATES)

    @cached_property
    def has_k(self) -> bool:
        return any(cell not in ("", "1") for cell in self.column("required"))

    def label(self, column: str) -> str:
        """A column's name with its unit, for axes and headers."""
        unit = _RATE_UNITS.get(column) or self.units.get(column)
        return f"{column} ({unit})" if unit else column

    def with_column(self, name: str, cell: str = "") -> "Table":
        """Add a column in its usual place: names, measures, resources, counts."""
        groups = (NAMES, MEASURES, (*self.resources, *({name} - set(RESERVED))), COUNTS)
        rank = {column: place for place, group in enumerate(groups) for column in group}
        at = sum(rank[column] <= rank[name] for column in self.columns)
        rows = tuple((*row[:at], cell, *row[at:]) for row in self.rows)
        return replace(self, columns=(*self.columns[:at], name, *self.columns[at:]), rows=rows)

    def without_column(self, name: str) -> "Table":
        at = self.columns.index(name)
        return Table(
            self.columns[:at] + self.columns[at + 1 :],
            tuple(row[:at] + row[at + 1 :] for row in self.rows),
            {resource: unit for resource, unit in self.units.items() if resource != name},
        )

    def place(self, index: int, column: str) -> str:
        return cell_place(index + 1, self.rows[index], column)


def cell_place(number: int, row: Sequence[str], column: str) -> str:
    named = [f'{kind} "{name[:40]}"' for kind, name in zip(NAMES, row, strict=False) if name]
    return ", ".join([f"Row {number}", *named, f'column "{column}"'])


def name_key(name: str) -> str:
    """What is left of a name without its letter case and spacing."""
    return " ".join(name.casefold().split())


@dataclass(frozen=True)
class Choice:
    """A checked row. `figure` is in the terms of `measure`."""

    name: str
    measure: str
    figure: float
    failure: float
    uses: Mapping[str, float]

    def component(self, mission_time: float | None, ruled_out: bool = False) -> Component:
        reliability, failure = self.figure, self.failure
        if self.measure != "reliability":
            assert mission_time is not None
            rate = 1 / self.figure if self.measure == "mtbf" else self.figure
            expected_failures = mission_time * rate * (1e-9 if self.measure == "fit" else 1)
            reliability, failure = math.exp(-expected_failures), -math.expm1(-expected_failures)
        return Component(self.name, reliability, self.uses, failure=failure, ruled_out=ruled_out)


@dataclass
class Group:
    """A subsystem's checked rows. `counts` holds `required` and `max_parallel` where given."""

    name: str
    choices: dict[str, Choice] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)


class Checker:
    """Turns a table's text into `groups`, and lists in `faults` everything that is wrong."""

    def __init__(self, table: Table, place: Place | None = None) -> None:
        self._table, self._place = table, place or table.place
        self._resources = table.resources
        self._measures = [name for name in table.columns if name in MEASURES]
        self.groups: dict[str, Group] = {}
        self.faults: list[str] = []
        for self._index, row in enumerate(table.rows):
            if any(row):
                self._row = dict(zip(table.columns, row, strict=True))
                self._check_row()
        refuse_over(len(self.groups), errors.MAX_SUBSYSTEMS, "subsystems")
        for group in self.groups.values():
            refuse_over(len(group.choices), errors.MAX_CHOICES, f'choices in "{group.name}"')
        if not self.groups and not self.faults:
            self.faults.append("The table has no rows. Add one for each component choice.")

    def _fault(self, column: str, message: str) -> None:
        self.faults.append(f"{self._place(self._index, column)}: {message}.")

    def _check_row(self) -> None:
        for column in NAMES:
            if not self._row[column]:
                self._fault(column, f"it is blank. Name the {column}")
            elif len(self._row[column]) > errors.MAX_NAME:
                self._fault(column, f"a name has at most {errors.MAX_NAME} characters. Shorten it")
        subsystem, name = self._row["subsystem"], self._row["component"]
        group = self.groups.setdefault(name_key(subsystem), Group(subsystem))
        if group.name != subsystem:
            self._fault(
                "subsystem", f'it is nearly "{group.name}". Spell both alike, or rename one'
            )
        if name and name in group.choices:
            self._fault("component", "the subsystem already has this choice. Rename or remove one")
        measure, figure, failure = self._measure()
        uses = {resource: self._amount(resource) for resource in self._resources}
        group.choices[name] = Choice(name, measure, figure, failure, uses)
        for column in COUNTS:
            if self._row.get(column):
                self._count(column, group)

    def _amount(self, column: str) -> float:
        text = self._row[column]
        try:
            value = float(read_cell(text))
        except ValueError as error:
            self._fault(column, str(error))
            return math.nan
        if value < 0:
            self._fault(column, f"{text} is negative. Enter 0 or more")
        elif value > errors.MAX_AMOUNT:
            self._fault(column, f"{text} is over {errors.MAX_AMOUNT:g}. Use a larger unit")
        elif "%" in text and column != "reliability":
            self._fault(column, f"{text} is a percentage. Enter the amount itself")
        else:
            return value + 0.0
        return math.nan

    def _measure(self) -> tuple[str, float, float]:
        given = [name for name in self._measures if self._row[name]] or self._measures[:1]
        measure = given[0]
        if len(given) > 1:
            self._fault(given[1], f"the row also gives {measure}. Keep only one of the two")
        figure, failure = self._amount(measure), math.nan
        if measure == "reliability" and not math.isnan(figure):
            text = self._row[measure]
            failure = float(1 - read_cell(text))
            if failure < 0:
                hint = f"Write {figure / 100:.12g} or {figure:.12g}% if that is meant"
                self._fault(
                    measure, f"{text} is above 1. {hint if figure <= 100 else 'Enter 0 to 1'}"
                )
        elif measure == "mtbf" and figure == 0:
            self._fault(measure, "an MTBF of 0 means nothing. Enter the hours between failures")
        return measure, figure, failure

    def _count(self, column: str, group: Group) -> None:
        value = self._amount(column)
        if math.isnan(value):
            return
        if not value.is_integer() or not 1 <= value <= errors.MAX_PARALLEL:
            wanted = f"a whole number from 1 to {errors.MAX_PARALLEL}"
            self._fault(column, f"{self._row[column]} is not allowed. Enter {wanted}")
        elif (earlier := group.counts.setdefault(column, int(value))) != value:
            self._fault(column, f"an earlier row of the subsystem says {earlier}. Make them agree")
