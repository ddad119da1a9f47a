"""Tables, figures and notices as HTML. All text is escaped here."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files

CSS = files(__package__).joinpath("markup.css").read_text(encoding="utf-8")

_NUMBER = re.compile(
    r"(?:over |under |1 − )?[-+−]?\d[\d,]*(?:\.\d+)?(?:[eE][-+]?\d+)?"
    r"(?:%| (?:[kMG]|ms|s|min|h|days|years))?(?: on average|: over)?"
)
_NO_FIGURE = {"", "none", "all", "never", "unlimited", "optimal", "–", "—"}
_NAME_HEADERS = {"subsystem", "component"}  # whose names may be numerals


def _holds_numbers(header: str, cells: Iterable[str]) -> bool:
    figures = [cell for cell in cells if cell not in _NO_FIGURE]
    is_numeric = bool(figures) and all(map(_NUMBER.fullmatch, figures))
    return is_numeric and header.lower() not in _NAME_HEADERS


def table(rows: Sequence[Mapping[str, str]], marked: Collection[int] = ()) -> str:
    if not rows:
        return ""
    numeric = {n for n in rows[0] if _holds_numbers(n, (row.get(n, "") for row in rows))}

    def cell(tag: str, column: str, text: str) -> str:
        look = ' class="number"' if column in numeric else ""
        return f"<{tag}{look}>{escape(text)}</{tag}>"

    head = "".join(cell("th" if name else "td", name, name) for name in rows[0])
    body = "".join(
        ('<tr class="marked">' if index in marked else "<tr>")
        + "".join(cell("td", column, text) for column, text in row.items())
        + "</tr>"
        for index, row in enumerate(rows)
    )
    whole = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="rap-table" tabindex="0">{whole}</div>'


def facts(values: Mapping[str, str], size: str = "") -> str:
    """Labelled figures in a row."""
    items = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in values.items())
    return f'<dl class="rap-facts {size}">{"".join(items)}</dl>'


def notice(kind: str, lines: Iterable[str], *, is_live: bool = True) -> str:
    """`kind` is info, good, warning or error. A screen reader announces one that `is_live`."""
    live_role = "alert" if kind == "error" else "status"
    role = live_role if is_live else "note"
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return f'<div class="rap-notice {kind}" role="{role}">{paragraphs}</div>'


def note(text: str) -> str:
    return f'<p class="rap-note">{escape(text)}</p>'


def stages(names: Sequence[str], lit: int) -> str:
    """A row of steps, with the current one lit."""
    current = ' aria-current="step"'
    items = (
        f"<li{current if at == lit else ''}>{escape(name)}</li>" for at, name in enumerate(names)
    )
    return f'<ol class="rap-stages">{"".join(items)}</ol>'


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"
