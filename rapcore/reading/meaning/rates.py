"""Accounting for the columns that make up a failure rate: other rates, factors and repair times.

Each is used, or shown by the arithmetic to be in another column already, or asked about.
"""

import math
import re
from itertools import combinations, permutations

from rapcore.reading.clues import (
    BASE_RATE,
    FAILING,
    FINAL_RATE,
    IN_USE,
    LENGTH,
    LOAD_SHARE,
    PER_EVENT,
    PI_FACTOR,
    SPENT,
    SURE_FACTOR,
    UNMODELLED,
    VARIANT,
    hinted_role,
)
from rapcore.reading.layout.columns import Layout, SheetColumn
from rapcore.reading.layout.remarks import remarked_unit
from rapcore.reading.meaning.asking import ask_role, warn_unused
from rapcore.reading.meaning.evidence import evidence
from rapcore.reading.questions import Answer, listed, quoted
from rapcore.reading.units import read_unit
from rapcore.reading.vocabulary import ADDED, FIGURES, RATES
from rapcore.table.columns import HOURS_A_YEAR, TIMED
from rapcore.table.numerals import read_numeral

_MOST_ROWS, _MOST_COLUMNS, _ROUNDING = 20, 8, 0.02
_UNSAID_SCALES = (1, *(10.0**power for power in (-9, -6, -3, 3, 6, 9)), 1 / HOURS_A_YEAR)


def account_for_rates(layout: Layout) -> None:
    for column in (
        *layout.open_columns,
        *layout.having("failure_rate", "added_rate", "detected_rate"),
    ):
        _take_unit_from_name(layout, column)
    others = [column for column in layout.open_columns if _is_rate(layout, column)]
    if not layout.choices:
        _drop_worked_out(layout, others)
    _settle_rates(layout, [column for column in others if column in layout.open_columns])
    _settle_repairs(layout)
    _drop_unavailabilities(layout)
    _settle_lengths(layout)
    _settle_factors(layout)


def _take_unit_from_name(layout: Layout, column: SheetColumn) -> None:
    """FIT, FPMH and AFR are units too, wherever they stand: "FIT transient", "Disk AFR"."""
    shown = evidence(layout, column)
    word = re.search(
        r"(?<![^\W_])(fit|fpmh|afr|annual\w*(?= fail))(?=s?(?![^\W\d_]))", column.header.name
    )
    if not word or shown.kind == "rate" or column.chosen_unit:
        return
    if word[1] in ("fit", "fpmh") and not shown.unit:
        column.chosen_unit = word[1].upper()
    elif word[1].startswith("a") and shown.label == "%":
        column.chosen_unit = "percent per year"
    elif word[1].startswith("a") and not shown.unit:
        is_count = re.search("freq|failures", column.header.name)
        if is_count or max(shown.sizes, default=0) < 0.1:  # a larger rate might be a percentage
            column.chosen_unit = "per year"


def _own_role(column: SheetColumn) -> str:
    """What a further column of failures gives, if it is used alone."""
    is_life = column.role in ("mtbf", "added_mtbf") or (
        column.role == "ignore" and hinted_role(column.header.name) == "mtbf"
    )
    return "mtbf" if is_life else "failure_rate"


def _is_rate(layout: Layout, column: SheetColumn) -> bool:
    name, shown = column.header.name, evidence(layout, column)
    hint = hinted_role(name)
    if not shown.fits(_own_role(column)) or SPENT.search(name) or UNMODELLED.search(name):
        return False
    if hint == "mttr" and shown.kind and not FAILING.search(name):
        return False
    if column.header.vague == "repair_rate" or (VARIANT.search(name) and layout.having(*FIGURES)):
        return False
    says_so = FAILING.search(f"{name} {shown.label.lower()}") or column.header.vague == "rate"
    is_like_rate = any(evidence(layout, c).unit == shown.unit for c in layout.having(*RATES))
    return hint in ADDED or bool(
        shown.kind and (says_so or is_like_rate or not layout.having(*FIGURES))
    )


def _numbers(layout: Layout, column: SheetColumn) -> list[float | None]:
    """Those of the first rows, near enough to compare. A life gives its rate."""
    unit = evidence(layout, column).unit or read_unit({"fit": "FIT"}.get(column.role, ""))
    numbers: list[float | None] = []
    for row in layout.full_rows[:_MOST_ROWS]:
        numeral = read_numeral(column.cell(row))
        number = float(min(numeral.values.values())) if numeral else None
        if numeral and number and (own := read_unit(numeral.unit) or unit):
            number *= float(own.size)
        numbers.append(1 / number if number and _own_role(column) == "mtbf" else number)
    return numbers


def _agree(layout: Layout, found: list[float | None], column: SheetColumn, exact: bool) -> bool:
    """Whether the column holds these numbers: in some unit, unless the units are `exact`."""
    rows = zip(found, _numbers(layout, column), strict=True)
    pairs = [(a, b) for a, b in rows if a is not None and b is not None]
    return any(a for a, _ in pairs) and any(
        all(math.isclose(a * scale, b, rel_tol=_ROUNDING) for a, b in pairs)
        for scale in ((1,) if exact else _UNSAID_SCALES)
    )


def _multipliers(
    layout: Layout, source: SheetColumn, result: SheetColumn, factors: list[SheetColumn]
) -> tuple[SheetColumn, ...] | None:
    """The factors that take one rate to the other, if any do."""
    exact = all(evidence(layout, column).kind for column in (source, result))
    rates, values = _numbers(layout, source), {c: _numbers(layout, c) for c in factors}
    for size in range(len(factors) + 1):
        for chosen in combinations(factors, size):
            products = [
                rate and math.prod((values[c][at] or 1 for c in chosen), start=rate)
                for at, rate in enumerate(rates)
            ]
            if _agree(layout, products, result, exact):
                return (*chosen, *(c for c in factors if size and set(values[c]) <= {1, None}))
    return None


def _drop_worked_out(layout: Layout, others: list[SheetColumn]) -> None:
    """Of a rate and its product with some factors, one is used, so that no factor counts twice."""
    known = layout.having(*RATES, "mtbf")
    rates = sorted([*known, *others], key=lambda column: column.index)[:_MOST_COLUMNS]
    if len(rates) < 2:
        return
    factors = [c for c in layout.open_columns if c not in rates and _may_be_factor(layout, c)]
    factors.sort(key=lambda column: hinted_role(column.header.name) != "factor")
    factors = [*layout.having("factor", "quantity"), *factors][:_MOST_COLUMNS]
    for source, result in permutations(rates, 2):
        if any(column.is_chosen for column in (source, result)):
            continue
        used = _multipliers(layout, source, result, factors)
        are_known = source in known and result in known
        if used is None or (are_known and all(c.role == "quantity" for c in used)):
            continue  # figures that agree as they stand are compared later, to their digits
        units = {(_own_role(c), evidence(layout, c).unit) for c in (source, result)}
        if not used and len(units) == 1:
            continue  # two kinds of failure may be equally common
        is_total = any(c.role == "quantity" and set(_numbers(layout, c)) - {1, None} for c in used)
        parts = [column for column in used if column.role != "quantity" and not column.is_chosen]
        if result in known and source not in known and not is_total:
            layout.leave_out([source, *parts], f"{quoted(result.title)} holds that already")
            factors = [column for column in factors if column not in parts]
        else:
            layout.leave_out([result], f"it follows from {quoted(source.title)}")
            for column in parts:
                column.role = "factor"


def _may_be_factor(layout: Layout, column: SheetColumn) -> bool:
    return evidence(layout, column).fits("factor") and not SPENT.search(column.header.name)


def _settle_rates(layout: Layout, others: list[SheetColumn]) -> None:
    if not layout.having(*TIMED) and (added := layout.having(*ADDED.values())):
        added[0].role = _own_role(added[0])
    first = next(iter(layout.having(*TIMED)), None)
    if first is None and len(others) == 1:
        _use(layout, others[0], _own_role(others[0]))
    elif first is None and others:
        letters = ",".join(column.letter for column in others)
        roles = {ADDED[_own_role(column)] for column in others}
        sums = [Answer("All of them, added up", "column", f"{letters}={role}") for role in roles]
        layout.found.ask(
            f"Several columns give failures: {listed(quoted(c.title) for c in others)}. "
            "Which failures count?",
            *(layout.answer(c, _own_role(c), f"Those of {quoted(c.title)}") for c in others[:8]),
            *(sums if len(sums) == 1 else ()),
        )
        for column in others:
            column.is_chosen = True
    elif first:
        are_its_parts = _add_up_to(layout, others, first)
        for column in others:
            own = _own_role(column)
            if BASE_RATE.search(column.header.name):
                _leave_base_out(layout, column, first)
            elif first.is_chosen or are_its_parts:
                column.is_chosen = True
                role, label = (own, "Use it") if are_its_parts else (ADDED[own], "Add it")
                layout.found.caution(
                    f"The failures are those of {quoted(first.title)}, and the column "
                    f"{quoted(column.title)} is not added to them.",
                    layout.answer(column, role, label),
                )
            else:
                why = (
                    f"{quoted(first.title)} gives the failures, and another column gives some too. "
                )
                ask_role(layout, column, ADDED[own], own, why=why)


def _add_up_to(layout: Layout, parts: list[SheetColumn], whole: SheetColumn) -> bool:
    """As safe and dangerous failures do, to the part's rate or to a mode's share of it."""
    columns = [_numbers(layout, column) for column in parts[:_MOST_COLUMNS]]
    shares = [_numbers(layout, column) for column in layout.having("factor")]
    for size in range(2, len(columns) + 1):
        for chosen in combinations(columns, size):
            sums: list[float | None] = [
                sum(filter(None, row)) / (math.prod(share[at] or 1 for share in shares) or 1)
                for at, row in enumerate(zip(*chosen, strict=True))
            ]
            if _agree(layout, sums, whole, exact=False):
                return True
    return False


def _leave_base_out(layout: Layout, base: SheetColumn, first: SheetColumn) -> None:
    factors = [column for column in layout.open_columns if PI_FACTOR.search(column.header.name)]
    unused = [base, *(column for column in factors if hinted_role(column.header.name) == "factor")]
    for column in unused:
        column.is_chosen = True
    layout.found.caution(
        f"{quoted(first.title)} is taken to allow for {listed(quoted(c.title) for c in unused)} "
        "already, though it could not be worked out from that.",
        layout.answer(base, "failure_rate", "Start from the base rate"),
    )


def _use(layout: Layout, column: SheetColumn, role: str) -> None:
    """A header that is not known is a judgement, unless it speaks of what its unit measures."""
    column.role = role
    if hinted_role(column.header.name) is None and not FAILING.search(column.title.lower()):
        layout.found.caution(
            f"The column {quoted(column.title)} is read as {role.replace('_', ' ')}, by its unit.",
            layout.answer(column, "ignore", "Leave it out"),
        )


def _settle_repairs(layout: Layout) -> None:
    """A repair time that follows a second rate, or shares its first word, belongs to that rate."""
    times = []
    for column in layout.open_columns:
        name, shown = column.header.name, evidence(layout, column)
        is_repair = hinted_role(name) == "mttr" and not VARIANT.search(name) and shown.sizes
        if SPENT.search(name) or UNMODELLED.search(name):
            continue
        if (is_repair and shown.kind == "rate") or column.header.vague == "repair_rate":
            if layout.having(*RATES) and not layout.having("mttr", "repair_rate"):
                column.role = "repair_rate"
        elif is_repair and shown.unit_fits("mttr"):
            times.append(column)
    for rate in layout.having("failure_rate", "mtbf", *ADDED.values()):
        word, is_added = rate.header.name.split()[:1], rate.role in ADDED.values()
        own = [c for c in times if c.header.name.split()[:1] == word or c.index == rate.index + 1]
        if own and (is_added or (rate.is_chosen and not rate.header.role)):
            times.remove(own[0])
            if is_added or own[0].header.name.split()[:1] == word or not layout.having("mttr"):
                own[0].role, own[0].is_chosen = "added_mttr" if is_added else "mttr", True
    likely = [column for column in times if column.header.name == "r"] or times
    if len(likely) == 1 and not layout.having("mttr", "repair_rate", "reliability"):
        is_per_event = PER_EVENT.search(likely[0].header.name) or layout.having("failure_mode")
        if evidence(layout, likely[0]).kind and is_per_event:
            likely[0].role = "mttr"
    for column in times if layout.found.questions else ():
        column.is_chosen = column.role == "ignore"  # whose it is depends on the answer


def _drop_unavailabilities(layout: Layout) -> None:
    """Where one is merely the failure rate times the repair time."""
    rates, repair = layout.having(*RATES, "mtbf"), layout.first("mttr")
    if not rates or not repair:
        return
    pairs = zip(_numbers(layout, rates[0]), _numbers(layout, repair), strict=True)
    odds = [rate * hours if rate and hours else None for rate, hours in pairs]
    shares = [each and each / (1 + abs(each)) for each in odds]
    for column in layout.open_columns:
        is_share = evidence(layout, column).kind == "share"
        if (is_share or hinted_role(column.header.name) == "unavailability") and any(
            _agree(layout, each, column, exact=is_share) for each in (odds, shares)
        ):
            layout.leave_out([column], "it follows from the failure rate and the repair time")


def _settle_lengths(layout: Layout) -> None:
    rates = layout.having(*RATES, "added_rate")
    lengths = [c for c in (*layout.open_columns, *layout.having("factor")) if is_length(layout, c)]
    if not any(_is_per_length(layout, column) for column in rates):
        for column in lengths if rates else ():
            if column.role != "factor" and LENGTH.search(column.header.name):
                layout.found.caution(
                    f"The failure rate names no length, so {quoted(column.title)} does not "
                    "multiply it.",
                    layout.answer(column, "factor", "Multiply by it"),
                )
    elif len(lengths) == 1:
        lengths[0].role = "factor"
    elif not layout.found.questions and not any(c.is_chosen for c in layout.having("factor")):
        likely = lengths or [c for c in layout.open_columns if _may_be_factor(layout, c)]
        layout.found.ask(
            "The failure rate is for a unit of length. "
            + ("Which column gives the length?" if likely else "Add a column Length (km)."),
            *(layout.answer(c, "factor", f"{quoted(c.title)} does") for c in likely[:4]),
        )


def is_length(layout: Layout, column: SheetColumn) -> bool:
    shown = evidence(layout, column)
    is_named = LENGTH.search(column.header.name) and not shown.kind
    return bool(shown.sizes and (shown.kind == "length" or is_named))


def _is_per_length(layout: Layout, column: SheetColumn) -> bool:
    label = evidence(layout, column).label or remarked_unit(layout, column, "rate")
    labels = {label, *(n.unit for n in map(read_numeral, layout.cells(column, 200)) if n)}
    return any(unit.per_length for unit in map(read_unit, labels) if unit)


def _settle_factors(layout: Layout) -> None:
    figures = layout.having(*FIGURES)
    is_final = any(FINAL_RATE.search(c.title.lower()) or c.role not in RATES for c in figures)
    is_base = any(BASE_RATE.search(column.header.name) for column in figures)
    for column in layout.open_columns if figures else ():
        name = column.header.name
        shown, hint = evidence(layout, column), hinted_role(name)
        if not _may_be_factor(layout, column) or shown.kind == "length" or column.header.vague:
            continue
        is_in_use = IN_USE.search(name) and (shown.kind == "share" or max(shown.sizes) <= 1)
        if not (hint == "factor" or is_in_use or (is_base and hint is None and not shown.label)):
            continue
        if LOAD_SHARE.search(name):
            ask_role(layout, column, "factor", "capacity")
        elif not (is_in_use or (hint and SURE_FACTOR.search(name))):
            if layout.having(*TIMED):
                ask_role(layout, column, "factor", "resource")
        elif PI_FACTOR.search(name) and is_final and not is_base:
            warn_unused(layout, column, "factor", "the failure figure is taken to allow for it")
        else:
            column.role = "factor"
            if not is_base:
                layout.found.caution(
                    f"The column {quoted(column.title)} multiplies the failure rate.",
                    layout.answer(column, "ignore", "If the rate allows for it, leave it out"),
                )
