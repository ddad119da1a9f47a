"""Reading tables of several shapes, against merely splitting them into cells."""

import csv
import io
import random
from collections.abc import Callable
from functools import partial

import openpyxl

from benchmarks import report
from rapcore.exports.spreadsheets import as_csv, as_xlsx
from rapcore.reading.reader import ReadOptions, read_table

Rows = list[list[str | float]]


def choices(subsystems: int) -> Rows:
    draw = random.Random(1)
    rows: Rows = [["subsystem", "component", "reliability", "cost", "weight"]]
    for at in range(4 * subsystems):
        amounts = [draw.randint(10, 999) / 10 for _ in range(2)]
        rows.append([f"S{at // 4}", f"P{at % 4}", draw.randint(8000, 9999) / 1e4, *amounts])
    return rows


def parts_list(parts: int) -> Rows:
    """With no subsystem column, a unit in each cell, and a total that only arithmetic shows."""
    draw = random.Random(1)
    figures = [(draw.randint(1, 9), draw.randint(1, 9999)) for _ in range(parts)]
    rows: Rows = [[f"Part {at}", count, f"{fit} FIT"] for at, (count, fit) in enumerate(figures)]
    total = sum(count * fit for count, fit in figures)
    return [["Component", "Qty", "Failure rate"], *rows, ["Rack", "", f"{total} FIT"]]


def split(data: bytes) -> object:
    if data.startswith(b"PK"):
        return list(openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets[0].values)
    return list(csv.reader(io.StringIO(data.decode())))


def measure() -> str:
    cases: dict[str, tuple[Rows, Callable[[Rows], bytes], int]] = {
        "Choices, CSV": (choices(14), as_csv, 56),
        "Many choices, CSV": (choices(5000), as_csv, 20_000),
        "Many choices, xlsx": (choices(1000), as_xlsx, 4000),
        "Parts list with a total, CSV": (parts_list(4000), as_csv, 4000),
    }
    lines = []
    for name, (rows, write, expected) in cases.items():
        data = write(rows)
        reading, seconds = report.timed(partial(read_table, data, ReadOptions()), repeats=5)
        assert reading.table and (len(reading.table.rows), reading.faults) == (expected, [])
        _, least = report.timed(partial(split, data), repeats=5)
        lines.append(
            {
                "Table": name,
                "Rows": f"{expected:,}",
                "Read in": f"{1000 * seconds:,.0f} ms",
                "Times the splitting": f"{seconds / least:.1f}",
            }
        )
    return report.table(lines)
