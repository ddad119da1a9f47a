"""The tables in data/, whose README credits them."""

import csv
from importlib.resources import files


def rows_of(file: str) -> list[dict[str, str]]:
    return list(
        csv.DictReader(files(__package__).joinpath("data", file).read_text("utf-8").splitlines())
    )


def published(file: str) -> list[dict[str, float]]:
    return [{key: float(cell) for key, cell in row.items()} for row in rows_of(file)]
