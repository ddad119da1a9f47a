"""Putting text on the page. Whatever may hold a user's words goes through here, and stays text."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

import streamlit as st

from rapcore.views import markup
from rapcore.views.demand import is_raised_too_far

if TYPE_CHECKING:
    from rapcore.table.inputs import Inputs

MOST_LINES = 100
_HARMLESS = re.compile(r"'?[^\W_](?:[^\W_]|[ (),%/'€£¥₩]|-(?=\w)|\.(?=\d)|\$(?!.*\$))*")


def literal(text: str) -> str:
    """For a widget's label, which is Markdown.

    Backslashes would not stop Streamlit making links, emoji and arrows; a code span does.
    """
    if _HARMLESS.fullmatch(text):
        return text
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {' '.join(text.split())} {fence}"


def title(text: str) -> None:
    st.html(f'<h1 class="rap-title">{escape(text)}</h1>')


def heading(text: str) -> None:
    st.html(f'<h2 class="rap-heading">{escape(text)}</h2>')


def sentence(text: str) -> None:
    st.html(f'<p class="rap-sentence">{escape(text)}</p>')


def note(text: str) -> None:
    st.html(markup.note(text))


def notice(kind: str, lines: Iterable[str]) -> None:
    shown = list(lines)
    if len(shown) > MOST_LINES:
        shown[MOST_LINES:] = [f"And {len(shown) - MOST_LINES:,} more."]
    if shown:
        st.html(markup.notice(kind, shown))


def table(rows: Sequence[Mapping[str, str]], marked: Collection[int] = ()) -> None:
    if rows:
        st.html(markup.table(rows, marked))


def facts(values: Mapping[str, str], size: str = "") -> None:
    st.html(markup.facts(values, size))


def faults_of(inputs: "Inputs") -> bool:
    """Say what keeps the inputs from being solved. Returns whether anything does."""
    if is_raised_too_far(inputs):
        cure = "No design meets this demand. Reset it, or lower it on What if."
        notice("warning", [cure, *inputs.faults])
    elif inputs.faults:
        notice("error", ["Put this right on the Design page first.", *inputs.faults])
    return bool(inputs.faults)
