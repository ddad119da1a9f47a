"""Keeping users' text from being obeyed."""

import re

# Control characters, and those that reverse the direction of what follows.
_OBEYED = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# A spreadsheet may split a CSV on semicolons or tabs, and then heeds no quotation marks.
_CELL_START, _FORMULA = r"(^|[;\t\r\n])", r"""(?=['" ]*[=+\-@])"""


def visible(text: str, *, keep: str = "") -> str:
    """With whatever a terminal would obey spelled out, but for the characters in `keep`."""
    return _OBEYED.sub(lambda c: c[0] if c[0] in keep else ascii(c[0])[1:-1], text)


def guard_formulas(cell: str) -> str:
    """An apostrophe goes wherever a spreadsheet could take a formula to start."""
    return re.sub(_CELL_START + _FORMULA, r"\1'", cell)


def unguard_formulas(cell: str) -> str:
    return re.sub(f"{_CELL_START}'{_FORMULA}", r"\1", cell) if "'" in cell else cell
