"""Widgets that show a value held elsewhere, and hand changes to a function that may refuse them."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.runtime.delivery import browser_has
from pages.session.workspace import attempt, workspace


def bound(
    widget: Callable[..., Any],
    label: str,
    shown: Any,
    commit: Callable[[Any], object],
    key: str,
    **options: Any,
) -> None:
    plain_options = {name: value for name, value in options.items() if not callable(value)}
    likeness = (workspace().page, label, plain_options)
    is_known = browser_has(key, likeness) and key in st.session_state
    if not is_known or st.session_state[key] != shown:
        st.session_state[key] = shown
    widget(
        label, key=key, on_change=lambda: attempt(lambda: commit(st.session_state[key])), **options
    )


def number(
    label: str, shown: float | None, commit: Callable[[Any], object], key: str, **options: Any
) -> None:
    """A number with all its digits. Unless `required`, it can be cleared."""
    options = {"value": None, "step": 1.0, "format": "%g", **options}
    bound(st.number_input, label, None if shown is None else float(shown), commit, key, **options)


def whole_number(
    label: str, shown: int | None, commit: Callable[[Any], object], key: str, **options: Any
) -> None:
    bound(st.number_input, label, shown, commit, key, value=None, step=1, **options)


def choice(
    label: str,
    titles: Mapping[Any, str],
    shown: Any,
    commit: Callable[[Any], object],
    key: str,
    **options: Any,
) -> None:
    """One of a few, side by side. `titles` are ours: they are read as Markdown."""
    options = {"options": list(titles), "format_func": titles.get, "required": True, **options}
    bound(st.segmented_control, label, shown, commit, key, **options)


def button(label: str, action: Callable[[], object], key: str, **options: Any) -> None:
    st.button(label, key=key, on_click=attempt, args=(action,), **options)


def row(**options: Any) -> Any:
    """Controls side by side, which wrap on a narrow screen."""
    return st.container(**{"horizontal": True, "vertical_alignment": "bottom", **options})


def open_tab(names: list[str], key: str) -> tuple[str, Any]:
    """Tabs, of which only the open one is worked out. Returns its name and its container."""
    tabs = st.tabs(names, key=key, on_change="rerun")
    opened = ((name, tab) for name, tab in zip(names, tabs, strict=True) if tab.open)
    return next(opened, (names[0], tabs[0]))
