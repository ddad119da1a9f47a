"""The options that several commands share, and the project that they describe.

A field added to a group here is a flag of every command that takes the group.
"""

from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from rapcore.cli.terminal import tell
from rapcore.model.errors import InputError, refuse_any
from rapcore.model.problem import MEASURES, unknown_resources
from rapcore.project.project import Project
from rapcore.project.typed import read_named, read_settings
from rapcore.reading.quantities import (
    FRACTION,
    HOURS,
    NUMBER,
    WHOLE_NUMBER,
    Quantity,
    number_and_unit,
    unit_factor,
)
from rapcore.reading.units import read_unit
from rapcore.search.parameters import PARAMETERS
from rapcore.table.inputs import Inputs
from rapcore.table.table import ROW_KINDS


class Penalty(StrEnum):
    priced = "priced"
    nft = "nft"


def number(quantity: Quantity, metavar: str = "N") -> dict[str, Any]:
    """The details of an option that takes a number, and reads it as a field does."""

    def parse(given: object) -> float:
        try:
            return quantity.read(str(given))  # a default comes as a number
        except InputError as error:
            raise typer.BadParameter(str(error)) from None

    return {"parser": parse, "metavar": metavar}


def _problem(*names: str, **details: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Problem", show_default=False, **details)


def _reading(*names: str, **details: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Reading the file", show_default=False, **details)


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """Each overrides the field of `Inputs` that has its name."""

    max_parallel: Annotated[
        int | None,
        _problem(
            **number(WHOLE_NUMBER),
            help="The most units in a subsystem whose rows do not say. Default: 8.",
        ),
    ] = None
    mixing: Annotated[
        bool | None,
        _problem("--mixing/--no-mixing", help="May a subsystem mix types? Default: yes."),
    ] = None
    use_required: Annotated[
        bool | None,
        _problem("--k/--no-k", help="Apply the table's k (required) column? Default: yes."),
    ] = None
    mission_time: Annotated[
        float | None,
        _problem(
            **number(HOURS, "HOURS"),
            help="Such as 720 or 90days. Turns lives and failure rates into reliability.",
        ),
    ] = None
    demand: Annotated[
        str | None,
        _problem(metavar="AMOUNT", help="What capacities must meet where no row says: 800kW."),
    ] = None
    fault_tolerance: Annotated[
        int | None,
        _problem(
            **number(WHOLE_NUMBER),
            help="How many units a subsystem must be able to lose, where no row says. 1 is N+1.",
        ),
    ] = None
    error_factor: Annotated[
        float | None,
        _problem(
            **number(NUMBER, "X"), help="Rates are right within this factor, where no row says."
        ),
    ] = None
    robust: Annotated[
        bool | None,
        _problem(
            "--robust/--no-robust",
            help="Judge designs by their mean failure probability over the uncertain rates.",
        ),
    ] = None
    measure: Annotated[
        str | None,
        _problem(
            metavar="|".join(MEASURES),
            help="Default: reliability, or availability given repair times and no mission time.",
        ),
    ] = None
    structure: Annotated[
        str | None,
        _problem(
            metavar="FORMULA",
            help='When the system works, such as "Gyro or GNSS". The rest are in series.',
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """Answers to the reader's questions."""

    rows: Annotated[
        list[str] | None,
        _reading(
            metavar="|".join(ROW_KINDS),
            help="A subsystem's rows are alternatives, or parts that together make its one unit. "
            "Also 5=keep, 7-9=skip or hidden=keep, for particular rows.",
        ),
    ] = None
    sheet: Annotated[str | None, _reading(help="The workbook's sheet.")] = None
    encoding: Annotated[str | None, _reading(help="A text file's encoding, such as cp949.")] = None
    decimal: Annotated[str | None, _reading(metavar="point|comma", help="The decimal mark.")] = None
    column: Annotated[
        list[str] | None,
        _reading(
            "--column",
            metavar="HEADER=ROLE",
            help="A column's role or unit, such as Unit=subsystem or Rate=FPMH.",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ProjectOptions:
    table: Annotated[
        str,
        typer.Argument(
            metavar="TABLE",
            help="A table as text or a workbook, a project file, or a built-in such as benchmark.",
        ),
    ]
    limit: Annotated[
        list[str] | None,
        _problem(
            "--limit",
            metavar="NAME=AMOUNT",
            help="One for each limited resource, such as weight=6kg. weight=none lifts a limit.",
        ),
    ] = None
    inputs: InputOptions
    file: FileOptions
    penalty: Annotated[Penalty | None, typer.Option(help=PARAMETERS["penalty"].help)] = None
    seed: Annotated[
        int | None,
        typer.Option(**number(WHOLE_NUMBER), help=PARAMETERS["seed"].help + " Default: 1."),
    ] = None
    sets: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help=f"Any search setting: {', '.join(PARAMETERS)}."
        ),
    ] = None


def _price(metavar: str, words: str) -> Any:
    return typer.Option(metavar=metavar, help=words, rich_help_panel="Cheapest to own")


@dataclass(frozen=True, kw_only=True)
class PriceOptions:
    """The fields of `TotalCost`, as typed. What 5k$ comes to is known once the table is read."""

    failure_cost: Annotated[
        str | None, _price("AMOUNT", "Find the least total cost, if a failed mission costs this.")
    ] = None
    downtime_cost: Annotated[
        str | None, _price("AMOUNT", "The same, if an hour down costs this. Also 90/min.")
    ] = None
    years: Annotated[str | None, _price("N", "How long downtime and running costs count.")] = None
    discount: Annotated[str | None, _price("RATE", "Yearly, such as 7%. Default: 0.")] = None


@dataclass(frozen=True, kw_only=True)
class BatchOptions:
    jobs: Annotated[
        int | None,
        typer.Option(
            **number(Quantity(whole=True, low=1, high=1024)),
            help="Runs at once. Default: every core.",
        ),
    ] = None
    csv: Annotated[
        Path | None,
        typer.Option("--csv", help="Write a row per run. The same command resumes from this file."),
    ] = None
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the CSV file; do not resume.")
    ] = False
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")
    ] = None


def pairs(texts: list[str] | None, flag: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f'{flag} takes NAME=VALUE, not "{text}".')
        if name in found:
            raise InputError(f'{flag} gives "{name}" twice.')
        found[name] = value
    return found


def _limit(name: str, text: str) -> tuple[str, float]:
    """A unit after the amount joins the name, so that weight=600g is "weight (g)"=600."""
    from rapcore.reading.headers import read_header

    try:
        amount, typed_unit = number_and_unit(text)
    except InputError as error:
        raise InputError(f"--limit {name}: {error}") from None
    unit, header = read_unit(typed_unit), read_header(name)
    if not unit or unit.kind == "share":
        return name, float(amount)
    label = f"{typed_unit} {header.unit}" if unit.kind == "multiple" else typed_unit
    return f"{header.name} ({label.strip()})", float(amount)


def _in_own_units(inputs: Inputs, typed: dict[str, str]) -> Inputs:
    """What 50% or "4 U" comes to is known only once the table is read."""
    from rapcore.reading.headers import resource_name

    limits = {}
    for name, text in typed.items():
        _, typed_unit = number_and_unit(text)
        unit = read_unit(typed_unit)
        if typed_unit and (not unit or unit.kind == "share"):
            resource = resource_name(name, inputs.table.resources)
            label = inputs.table.units.get(resource, "")
            is_fraction = unit and not unit_factor(typed_unit, label)
            quantity = FRACTION if is_fraction else Quantity(label)
            limits[resource] = read_named(f"--limit {name}", text, quantity)
    return inputs.with_limits(limits) if limits else inputs


def _without_limits(inputs: Inputs, names: list[str]) -> Inputs:
    from rapcore.reading.headers import resource_name

    if not names:
        return inputs
    lifted = [resource_name(name, inputs.table.resources) for name in names]
    refuse_any(unknown_resources(lifted, inputs.table.resources))
    return replace(inputs, limits={r: most for r, most in inputs.limits.items() if r not in lifted})


def open_project(
    given: ProjectOptions, *, minimize: str | None = None, **settings: float | None
) -> Project:
    """`settings` are those for which the command has flags of its own."""
    from rapcore.project.source import open_source
    from rapcore.reading.reader import ReadOptions

    file = given.file
    answers = ReadOptions(file.sheet, file.encoding, roles=pairs(file.column, "--column"))
    if file.decimal is not None:
        answers = answers.answered("decimal", file.decimal)
    for text in file.rows or ():
        answers = answers.answered("rows", text)
    typed = pairs(given.limit, "--limit")
    lifted = [name for name, text in typed.items() if text.strip().lower() == "none"]
    typed = {name: text for name, text in typed.items() if name not in lifted}
    limits = dict(_limit(name, text) for name, text in typed.items())
    if len(limits) + len(lifted) < len(given.limit or ()):
        raise InputError("Two of the limits name the same resource.")
    project, reading = open_source(given.table, limits, asdict(given.inputs), answers, minimize)
    tell([*reading.summary, *(f"Note: {note}" for note in reading.notes)])
    flags = {"seed": given.seed, "penalty": given.penalty, **settings}
    stated = {name: value for name, value in flags.items() if value is not None}
    changed = project.settings.updated(read_settings(pairs(given.sets, "--set") | stated))
    inputs = _without_limits(_in_own_units(project.inputs, typed), lifted)
    return replace(project, inputs=inputs, settings=changed)
