"""From a text file or a workbook to rows of cells, before any of it has a meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from rapcore.model import errors
from rapcore.model.errors import InputError, refuse_over
from rapcore.model.text import unguard_formulas
from rapcore.reading.headers import HEADER_SEARCH_ROWS, header_score
from rapcore.table.numerals import plain

Row = tuple[int, list[str]]
"""A row's number as the user sees it, and its cells."""

_SPARE_ROWS = 1_000  # for titles and footnotes
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Stored(str):
    """A workbook's number, spelled out: its point is a decimal point, whatever the locale."""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    delimiter: str = ""


def clean(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def _filled(rows: Iterable[Row]) -> list[Row]:
    """The rows that hold anything, within the limits on size."""
    kept, cells = [], 0
    for number, row in rows:
        cells += len(row) + 1
        refuse_over(cells, errors.MAX_CELLS, "cells")
        if any(row):
            refuse_over(len(row), errors.MAX_COLUMNS, "columns")
            kept.append((number, row))
            refuse_over(len(kept) - _SPARE_ROWS, errors.MAX_ROWS, "rows")
    return kept


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # An unclosed quote swallows the rows below it into one cell.
            if reader.line_num > number and lines.tell() == len(text) and text.count('"') % 2:
                raise csv.Error
            yield number, [unguard_formulas(clean(cell)) for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"Row {number}: a quotation mark is never closed. Close it.") from None


def text_sheet(text: str) -> Sheet:
    """The delimiter is the one under which some row looks most like a header."""

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            filled = (row for _, row in _split(text[:100_000], delimiter) if any(row))
            rows = list(islice(filled, HEADER_SEARCH_ROWS))
        except InputError:
            rows = [line.split(delimiter) for line in text[:100_000].splitlines()]
        score = max(map(header_score, rows), default=0)
        return score, 0 if delimiter == " " else sum(len(row) > 2 for row in rows)

    if stated := re.match(r'"?sep=([,;\t|])"?[^\r\n]*', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max(",;\t|", key=merit)
        if merit(delimiter)[0] == 0 and merit(" ")[0] > 0:  # as copied from a PDF
            delimiter = " "
    return Sheet(_filled(_split(text, delimiter)), delimiter)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or password-protected workbook. Save it as plain xlsx.")
    return data.startswith(b"PK\x03\x04")


def workbook_sheets(data: bytes, only: str | None) -> tuple[list[str], dict[str, Sheet]]:
    """Every visible sheet's name, and the rows of `only` or else of those that have a header."""
    import openpyxl  # slow to import, and most tables are text

    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > errors.MAX_UNPACKED_BYTES:
            most = errors.MAX_UNPACKED_BYTES >> 20
            raise InputError(f"The workbook is too large: unpacked, it may be at most {most} MB.")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # unread features
            typed, values = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (False, True)
            )
            names = [sheet.title for sheet in typed.worksheets if sheet.sheet_state == "visible"]
            if only is not None and only not in names:
                raise InputError(f'There is no sheet "{only}". Use one of: {", ".join(names)}.')

            def rows(name: str) -> Iterator[Row]:
                return _workbook_rows(typed[name], values[name])

            chosen = [only] if only else [n for n in names if _has_header(rows(n))] or names[:1]
            return names, {name: Sheet(_filled(rows(name))) for name in chosen}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets every kind of error through on a damaged file
        raise InputError(
            "The file is damaged, or is not an xlsx workbook. Open it and save it again as xlsx."
        ) from error


def _has_header(rows: Iterator[Row]) -> bool:
    filled = (row for _, row in islice(rows, _SPARE_ROWS) if any(row))
    return any(map(header_score, islice(filled, HEADER_SEARCH_ROWS)))


def _workbook_rows(typed: Any, values: Any) -> Iterator[Row]:
    """A formula gives its saved result or, with none, its own text: never a silent blank."""
    typed.reset_dimensions()  # some programs store a wrong size, which would cut the table short
    values.reset_dimensions()
    results = enumerate(values.iter_rows(), 1)
    for number, cells in enumerate(typed.iter_rows(), 1):
        if any(cell.data_type == "f" for cell in cells):
            computed = next(row for at, row in results if at == number)
            cells = [
                formula if result.value is None and result.data_type != "str" else result
                for formula, result in zip(cells, computed, strict=True)
            ]
        row = [_cell_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        yield number, row


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean(str(value))
    number = Decimal(repr(value)).normalize()
    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    if "%" in shown:
        return Stored(plain(number.scaleb(2)) + "%")
    return Stored(plain(number).zfill(len(shown) if re.fullmatch("0+", shown) else 0))
