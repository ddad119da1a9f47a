"""Which column names the subsystems, what their rows are, and which names are one name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from rapcore.reading.clues import (
    BY_FAILURE,
    CHOICE_WORDS,
    DESCRIPTION,
    GROUPING,
    MISHAP,
    MODEL_WORDS,
    hinted_role,
)
from rapcore.reading.formats.sheets import Labelled
from rapcore.reading.headers import read_header
from rapcore.reading.layout.columns import Layout, SheetColumn
from rapcore.reading.meaning.evidence import evidence
from rapcore.reading.questions import Answer, Findings, listed, quoted
from rapcore.reading.units import is_amount
from rapcore.reading.vocabulary import KNOWN_RESOURCES, NOTHING
from rapcore.table.table import name_key

WHOLE = "System"
"""The one subsystem of a table that lists only alternatives."""

_WIDTH_FORMS = re.compile("[\u3000\uff01-\uffee]+")
_AS_CHOICES = Answer("Alternatives to choose among", "rows", "choices")
_AS_PARTS = Answer("Parts that must all work", "rows", "parts")


def _is_text(layout: Layout, column: SheetColumn) -> bool:
    cells = layout.cells(column)[:50]
    return 2 * sum(map(is_amount, cells)) < len(cells)


def _repeats(layout: Layout, column: SheetColumn) -> bool:
    """Whether it could group the rows: its cells recur, or stand over blanks."""
    cells = [column.cell(row) for row in layout.full_rows]
    if cells and not cells[-1] and cells.count("") == 1:  # perhaps a total
        cells.pop()
    return any(cells) and len(set(cells) - {""}) < len(cells)


def _offers(column: SheetColumn) -> bool:
    """Whether its header speaks of something to choose."""
    return bool(CHOICE_WORDS.search(column.header.name) or MODEL_WORDS.search(column.header.name))


def _may_be_numbering(column: SheetColumn) -> bool:
    return not column.header.unit and hinted_role(column.header.name) is None


def restore_names(layout: Layout) -> None:
    """In a column of names, the words of a number format are part of the name."""
    for column in layout.having("subsystem", "component"):
        for _, row in layout.body:
            if isinstance(cell := column.cell(row), Labelled):
                column.put(row, cell.with_label)


def find_subsystems(layout: Layout) -> None:
    """With no subsystem column, each component that is listed is a subsystem."""
    if layout.having("subsystem"):
        return
    free = [c for c in layout.having("ignore") if not c.is_chosen and not c.choice]
    unknown = [column for column in free if column.header.role is None]
    for column in unknown:
        if re.search(r"sub.?system|\bstage\b", column.header.name) and _is_text(layout, column):
            column.role = "subsystem"
            return
    named = [c for c in layout.having("component") if not c.choice]
    named.sort(key=lambda column: column.header.rank)
    texts = [column for column in named if _is_text(layout, column)]
    unknown_texts = [c for c in unknown if c.header.text and _is_text(layout, c)]
    candidates = [
        *(c for c in texts if not _offers(c) and not re.search(r"n[ou]|#|/|mpn", c.header.name)),
        *(c for c in free if DESCRIPTION.fullmatch(c.header.name) and _is_text(layout, c)),
        *texts,
        *layout.having("designator"),
        *named,
        *(unknown_texts if len(unknown_texts) == 1 else ()),
        *(c for c in free if c.header.name in ("id", "no", "no.", "#") and not unknown_texts),
        *(c for c in free if c.header.name == "line" and _is_text(layout, c)),
    ]
    if not candidates:
        return
    column = candidates[0]
    is_list = layout.having("quantity", "designator") or layout.options.rows == "parts"
    groups = [
        other
        for other in unknown + ([] if is_list else texts)
        if other is not column
        and (other.index < column.index or GROUPING.search(other.header.name))
        and (_repeats(layout, other) or _offers(column))
        and (_is_text(layout, other) or (other is layout.columns[0] and _may_be_numbering(other)))
    ]
    are_rivals = _offers(column) and not is_list and not layout.choices and len(layout.body) > 1
    in_series = layout.answer(column, "subsystem", f"Each {quoted(column.title)} is a subsystem")
    if groups and layout.options.rows != "parts":
        layout.found.ask(
            f"Row {layout.header[0]} has no subsystem column. Which names the subsystems?",
            *(
                layout.answer(c, "subsystem", f"{quoted(c.title)} groups the rows")
                for c in groups[:3]
            ),
            in_series,
        )
    elif are_rivals and layout.options.rows == "choices":
        column.role = "component"
        layout.columns.append(
            SheetColumn(layout.columns[-1].index + 1, read_header(WHOLE), "subsystem")
        )
        layout.columns[-1].put(layout.body[0][1], WHOLE)
        layout.header[1].extend([""] * len(layout.body[0][1]))
    elif are_rivals:
        layout.found.ask(
            "The table has no subsystem column. Must all its rows work, or are they alternatives?",
            in_series,
            _AS_CHOICES,
        )
    else:
        column.role, layout.lacks_subsystems = "subsystem", True
        for other in named:
            if other is not column and other not in texts and not _offers(other):
                other.role = "ignore"  # item numbers
        if not layout.having("component") and _repeats(layout, column):
            for other in [c for c in free if _offers(c) and c is not column][:1]:
                other.role = "component"


def row_kind(layout: Layout, has_subtotals: bool) -> str:
    """Whether the rows of a subsystem are its choices or its parts. In doubt, asks."""
    (subsystem,), component = layout.having("subsystem"), layout.first("component")
    if stated := layout.options.rows or (component and component.header.says):
        return stated if stated in ("choices", "parts") else "choices"
    sizes = Counter(subsystem.cell(row) for _, row in layout.body)
    name = next((name for name, size in sizes.items() if size > 1), None)
    if name is None or layout.choices or layout.having("units"):
        return "choices"
    if layout.having("failure_mode"):
        return _kind_with_modes(layout, name)
    if component and CHOICE_WORDS.search(component.header.name):
        return "choices"
    signs = [c for c in layout.having("quantity", "designator") if layout.cells(c)]
    for column in layout.having("designator"):
        places = {(subsystem.cell(row), column.cell(row)) for _, row in layout.body}
        if len(places) == len(sizes) and column in signs:  # alternatives for one place on a board
            return "choices"
    is_priced = bool(layout.having("resource", *KNOWN_RESOURCES))
    if layout.lacks_subsystems:
        if signs and not (component and _offers(component)):
            _separate_namesakes(layout)
            return "choices"
        is_doubtful = not (component and _offers(component))
    else:
        is_assembly = bool(re.search("assembly|baugruppe|^system", subsystem.header.name))
        is_doubtful = is_assembly and (not is_priced or len(sizes) == 1)
    amounts = layout.having("resource", *KNOWN_RESOURCES)
    if amounts and not component and all(BY_FAILURE.search(c.header.name) for c in amounts):
        is_doubtful = True  # rows that cost something only when they happen may be failure modes
    if not is_priced and any(MISHAP.fullmatch(c.header.name) for c in layout.columns):
        is_doubtful = True
    if signs or has_subtotals or is_doubtful:
        return _ask_kind(layout, name, signs)
    if not is_priced:
        layout.found.caution(
            "With no cost or weight, each subsystem simply takes the best of its rows.",
            Answer("Read them as parts that must all work", "rows", "parts"),
        )
    return "choices"


def _kind_with_modes(layout: Layout, name: str) -> str:
    """Modes always add up. The components that they belong to may still be alternatives."""
    (subsystem,), component = layout.having("subsystem"), layout.first("component")
    pairs = {(subsystem.cell(row), component and component.cell(row)) for _, row in layout.body}
    several = [name for name, size in Counter(name for name, _ in pairs).items() if size > 1]
    is_vague = layout.having("failure_mode")[0].header.name in ("mode", "modes", "mechanism")
    if is_vague and layout.having(*KNOWN_RESOURCES) and not layout.having("factor"):
        # It may be a mode of operation, to be chosen.
        return "choices" if len(pairs) == len(layout.body) else _ask_kind(layout, name, [])
    if not component or not several:
        return "parts"
    if CHOICE_WORDS.search(component.header.name):
        return "choices"
    if not layout.having(*KNOWN_RESOURCES) and not _offers(component):
        return "parts"
    if len(pairs) < len(layout.body):
        return _ask_kind(layout, several[0], [])
    layout.found.caution(
        f"The rows of {quoted(name)} are read as alternatives, though each names a failure mode.",
        Answer("Add them up", "rows", "parts"),
    )
    return "choices"


def _ask_kind(layout: Layout, name: str, signs: list[SheetColumn]) -> str:
    why = f", and the column {quoted(signs[0].title)} suggests a parts list" if signs else ""
    in_place = [
        layout.answer(column, "installed", "Alternatives, with so many of each in place today")
        for column in signs
        if column.role == "quantity" and evidence(layout, column).fits("installed")
    ]
    layout.found.ask(
        f"{quoted(name)} has several rows{why}. What are they?", _AS_PARTS, _AS_CHOICES, *in_place
    )
    return "choices"


def _separate_namesakes(layout: Layout) -> None:
    """In a parts list with no subsystems, two rows of "Capacitor" are two subsystems."""
    (subsystem,) = layout.having("subsystem")
    marks = [*layout.having("designator"), *layout.having("component")]
    sizes = Counter(subsystem.cell(row) for _, row in layout.body)
    taken = set(sizes)
    for number, row in layout.body:
        if (name := subsystem.cell(row)) and sizes[name] > 1:
            mark = next((c.cell(row)[:30] for c in marks if c.cell(row) not in NOTHING), "")
            own = f"{name} ({mark})"
            own = own if mark and own not in taken else f"{name} (row {number})"
            taken.add(own)
            subsystem.put(row, own)


def spelling_key(name: str) -> str:
    """The same for names that look alike: composed or not, and full-width or not."""
    if not name.isascii():
        name = _WIDTH_FORMS.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), name)
        name = unicodedata.normalize("NFC", name_key(unicodedata.normalize("NFC", name)))
    return name_key(name)


def unify_spellings(layout: Layout) -> None:
    (subsystem,) = layout.having("subsystem")
    firsts: dict[str, str] = {}
    names = dict.fromkeys(subsystem.cell(row) for _, row in layout.body)
    spelled = {name: firsts.setdefault(spelling_key(name), name) for name in names}
    if others := [name for name, first in spelled.items() if name != first]:
        pairs = listed(f"{quoted(name)} as {quoted(spelled[name])}" for name in others)
        layout.found.note(f"One name is spelled in two ways, so the reader takes {pairs}.")
        for _, row in layout.body:
            subsystem.put(row, spelled[subsystem.cell(row)])
    _warn_of_near_misses(firsts.values(), layout.found)


def _warn_of_near_misses(names: Iterable[str], found: Findings) -> None:
    """Names that differ by punctuation, an accent, a plural, or a letter dropped or swapped."""
    cores: dict[str, str] = {}
    pairs = []
    for name in names:
        core = name.casefold() if name.isascii() else unicodedata.normalize("NFKD", name.casefold())
        if not core.isalnum():  # but 1.1 is not nearly 11, nor +5 V nearly -5 V
            core = re.sub(r"(?<!\d)[^\w+-]|[^\w+-](?!\d)|(?<=[^\W\d])[-_](?=\w)", "", core)
        if core and cores.setdefault(core, name) != name:
            pairs.append((cores[core], name))
    for core, name in cores.items():
        if 3 < len(core) < 30 and core.isalpha():
            slips = [core.removesuffix("s")] if core.endswith("s") else []
            for at in range(1, len(core) - 1) if len(core) > 5 else ():
                swapped = core[:at] + core[at + 1] + core[at] + core[at + 2 :]
                slips.append(core[:at] + core[at + 1 :])
                if swapped < core:  # so that the pair is found once
                    slips.append(swapped)
            pairs += [(cores[slip], name) for slip in dict.fromkeys(slips) if slip in cores]
    if pairs:
        shown = listed(f"{quoted(one)} beside {quoted(other)}" for one, other in pairs)
        found.caution(
            f"Nearly the same names are read as two subsystems: {shown}. "
            "If they are one, spell them alike."
        )
