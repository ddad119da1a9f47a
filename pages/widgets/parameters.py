"""A search's method and parameters as widgets, drawn from their one definition."""

from collections.abc import Callable
from itertools import groupby

import streamlit as st

from pages.widgets import controls, show
from rapcore.model.problem import Problem
from rapcore.search.catalogue import METHODS
from rapcore.search.settings import PARAMETERS, Settings

Commit = Callable[[Settings], object]
_METHOD_HELP = "; ".join(f"{entry.title} is {entry.help}" for entry in METHODS.values()) + "."


def method(shown: str, commit: Callable[[str], object], key: str = "method") -> None:
    titles = {name: entry.title for name, entry in METHODS.items()}
    controls.choice("Method", titles, shown, commit, key, help=_METHOD_HELP)


class Form:
    """`current` is asked at each change, since two widgets can change in one rerun."""

    def __init__(self, current: Callable[[], Settings], commit: Commit, prefix: str = "") -> None:
        self._current, self._commit, self._prefix = current, commit, prefix

    def field(self, name: str, automatic: object = None, **options: object) -> None:
        about, value, key = PARAMETERS[name], getattr(self._current(), name), self._prefix + name
        options["help"] = about.help

        def commit(new: object) -> None:
            new = getattr(Settings(), name) if new is None else new
            self._commit(self._current().updated({name: new}))

        if isinstance(about.kind, tuple):
            titles = {word: word for word in about.kind}
            controls.choice(about.label, titles, value, commit, key, **options)
        elif about.kind is bool:
            controls.bound(st.toggle, about.label, value, commit, key, **options)
        else:
            options["placeholder"] = "none" if automatic is None else f"automatic: {automatic:,}"
            if about.kind is int:
                controls.whole_number(about.label, value, commit, key, **options)
            else:
                step = 1.0 if value is None or value >= 1 else 0.01
                controls.number(about.label, value, commit, key, step=step, **options)

    def folded(self, problem: Problem, method: str, omit: tuple[str, ...] = ()) -> None:
        """Every parameter but the seed, behind one button."""
        settings, prefix = self._current(), self._prefix
        changed = len(settings.changes().keys() - {"seed", *omit})
        with controls.row(width="content", vertical_alignment="center", gap="xsmall"):
            popover = st.popover(
                "Parameters",
                icon=":material/settings:",
                key=f"{prefix}parameters",
                on_change="rerun",
            )
            if changed:  # not in the label, since a new label would close it
                st.badge(f"{changed} set", color="gray")
        if not popover.open:
            return
        with popover, st.container(width=640):
            with controls.row(vertical_alignment="center"):
                controls.button(
                    "Defaults",
                    lambda: self._commit(Settings(seed=settings.seed)),
                    f"{prefix}defaults",
                )
                controls.button(
                    "As published",
                    lambda: self._commit(settings.as_published(problem)),
                    f"{prefix}as-published",
                )
                show.note(
                    "As published: the nft penalty, and a tabu list of 1 to 3 moves per subsystem."
                )
            derived = settings.derived(problem, method)
            names = [name for name in PARAMETERS if name not in ("seed", *omit)]
            for group, members in groupby(names, lambda name: PARAMETERS[name].group):
                st.subheader(group)
                with controls.row():
                    for name in members:
                        self.field(name, getattr(derived, name), width=200)
