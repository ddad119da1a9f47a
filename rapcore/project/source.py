"""Opening whatever names a problem: a table, a project file or a built-in one."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rapcore.model.errors import InputError, refuse_any
from rapcore.model.problem import Problem
from rapcore.project.examples import EXAMPLES
from rapcore.project.project import Project
from rapcore.project.project_file import load_project, looks_like_project
from rapcore.reading.disk import read_bytes
from rapcore.reading.headers import resource_name
from rapcore.reading.reader import ReadOptions, read_table
from rapcore.table.inputs import Inputs


def open_source(
    source: str | Path,
    limits: Mapping[str, float],
    options: Mapping[str, Any],
    read_options: ReadOptions | None = None,
) -> tuple[Project, list[str]]:
    """The project, and notes on how it was read. Any `limits` and `options` override its own."""
    path, notes, faults = Path(source), [], []
    if str(source) in EXAMPLES and not path.is_file():
        project = Project(EXAMPLES[str(source)].inputs, "exact")
    elif not path.suffix and not path.parent.name and not path.exists():
        raise InputError(f'"{source}" is no file, nor a built-in problem: {", ".join(EXAMPLES)}.')
    elif looks_like_project(data := read_bytes(path)):
        project = load_project(data)
    else:
        reading = read_table(data, read_options, limits)
        if reading.table is None:
            raise InputError(*reading.faults)
        project = Project(Inputs(reading.table, name=path.stem, place=reading.place), "exact")
        notes, faults = reading.notes, reading.faults

    if read_options and read_options.rows:
        table = replace(project.inputs.table, row_kind=read_options.rows)
        project = replace(project, inputs=replace(project.inputs, table=table))
    resources = project.inputs.table.resources
    named = {resource_name(name, resources): limit for name, limit in limits.items()}
    if len(named) < len(limits):
        raise InputError(f"Two of the limits name the same resource: {', '.join(limits)}.")
    options = {name: value for name, value in options.items() if value is not None}
    inputs = replace(project.inputs.with_limits(named), **options)
    refuse_any(faults + inputs.option_faults() if faults else list(inputs.faults))
    if "mission_time" in options and not inputs.is_timed:
        why = "the table gives reliabilities, not rates"
        why = "availability is for the long run" if inputs.measured == "availability" else why
        notes.append(f"The mission time has no effect: {why}.")
    if inputs.use_required and inputs.table.has_k:
        notes.append("A k column is in force: some subsystems need several units working.")
    return replace(project, inputs=inputs), notes


def load(
    source: str | Path,
    limits: Mapping[str, float] | None = None,
    *,
    mixing: bool | None = None,
    max_parallel: int | None = None,
    mission_time: float | None = None,
    measure: str | None = None,
    rows: str | None = None,
) -> Problem:
    """The problem in a table or project file, or a built-in one such as "benchmark"."""
    options = {
        "mixing": mixing,
        "max_parallel": max_parallel,
        "mission_time": mission_time,
        "measure": measure,
    }
    return open_source(source, limits or {}, options, ReadOptions(rows=rows))[0].inputs.problem()
