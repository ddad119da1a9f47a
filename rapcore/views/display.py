"""How figures read, the same on pages, in reports and in the terminal."""

import math
from decimal import Decimal

from rapcore.model.evaluation import excess_failures
from rapcore.model.lives import failure_of

Rows = list[dict[str, str]]
"""A table as text: each row maps the headers to its cells."""


def reliability(loss: float, digits: int = 5) -> str:
    """Enough decimals to show `digits` of the failure probability, so it never rounds up to 1."""
    failure = failure_of(loss)
    if failure == 0:
        return "1"
    if failure > 0.999:
        return f"{math.exp(-loss):.{digits}g}"
    if failure < 1e-14:
        return f"1 − {failure:.{digits - 1}e}"
    places = max(digits + 1, digits - 1 - math.floor(math.log10(failure)))
    return f"{1 - Decimal(failure):.{places}f}"


def probability(value: float) -> str:
    return f"{value:.5g}" if value >= 1e-4 or value == 0 else f"{value:.4e}"


def amount(value: float) -> str:
    return f"{value:,.15g}"


def percent(share: float) -> str:
    """Two significant digits, so that a small gap does not read as none."""
    value = 100 * share
    return f"{value:,.0f}%" if abs(value) >= 10 else f"{value:.2g}%"


def count(value: float) -> str:
    for size, suffix in ((1e9, " G"), (1e6, " M"), (1e3, " k")):
        if value >= 10 * size or (value >= size > 1e3):
            return f"{value / size:.1f}{suffix}"
    return f"{value:,.0f}"


def seconds(value: float) -> str:
    return f"{value * 1000:.1f} ms" if value < 0.1 else f"{value:.2f} s"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def gap(loss: float, least_loss: float) -> str:
    excess = excess_failures(loss, least_loss)
    if excess == math.inf:
        return "some failures, where the optimum has none"
    return f"{percent(excess)} more failures than the optimum" if excess else "optimal"


def failure_name(measure: str) -> str:
    return "unavailability" if measure == "availability" else "failure probability"
