"""Answers worked out in the pool, so that no solver ever freezes a page."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from pages.runtime import compiling, internals, pool, ticker
from pages.runtime.session_state import kept
from pages.widgets import controls, show
from rapcore.methods import solve_exactly
from rapcore.model.problem import Problem
from rapcore.model.result import Checkpoint, Result
from rapcore.model.total_cost import Goal
from rapcore.search.settings import Settings

PATIENCE = 0.3  # seconds for which a page waits, before it is drawn without the answer
GLANCE = 0.05  # the same, for the lesser answers of a page that has several
IDLE = 0.3  # seconds for which a page must stand, before work that nobody asked for begins


@dataclass
class _Task:
    question: object
    future: Future[Any]
    leash: pool.Leash
    asked_for: bool = True
    gives_way: bool = False


def _tasks() -> dict[str, _Task]:
    return kept("tasks", dict)


@contextmanager
def only_those_asked_for() -> Iterator[None]:
    """End unfinished work that the page, as now drawn, has no use for."""
    for task in _tasks().values():
        task.asked_for = False
    yield
    for task in _tasks().values():
        if not task.asked_for and not task.future.done():
            task.leash.abandoned = True


def computed(
    slot: str,
    question: object,
    work: Callable[[Checkpoint], pool.Returned],
    doing: str,
    meanwhile: Callable[[], object] | None = None,
    patience: float = PATIENCE,
) -> pool.Returned | None:
    """The answer, or None and a line that says what is being done until it is there.

    A slot holds one answer. A new `question` ends the work on the old one. `meanwhile` draws
    what the work has found so far.
    """
    tasks = _tasks()
    task = tasks.get(slot)
    if task is None or task.question != question or task.leash.abandoned:
        if task:
            task.leash.abandoned = True
        for other in tasks.values():
            if other.gives_way and not other.future.done():
                other.leash.abandoned = True
        leash = pool.Leash()
        task = tasks[slot] = _Task(question, pool.submit(work, leash), leash)
        wait([task.future], patience)
    task.asked_for = True
    is_done = task.future.done()
    with st.container():
        if not is_done:
            draw = partial(_waiting, slot, task, doing, meanwhile)
            ticker.repeat(draw, slot, lambda: 0.2, task.future.done)
        elif task.leash.stopped:
            with controls.row(vertical_alignment="center"):
                show.note("Stopped early, so this is not proved.")
                controls.button("Start again", lambda: tasks.pop(slot, None), f"again-{slot}")
    return task.future.result() if is_done else None


def when_idle(
    slot: str, question: object, work: Callable[[Checkpoint], pool.Returned]
) -> pool.Returned | None:
    """Like `computed`, for an extra: nothing waits for it, and nothing says that it is under way.

    It gives way to any other work of the visitor's. An empty answer does not redraw the page.
    """
    tasks, due = _tasks(), time.monotonic() + IDLE
    if task := tasks.get(slot):
        if task.question != question or task.leash.abandoned:
            tasks.pop(slot).leash.abandoned = True
        elif task.future.done():
            return task.future.result()
        else:
            task.asked_for = True

    def start_if_due() -> None:
        if (slot not in tasks or tasks[slot].leash.abandoned) and time.monotonic() >= due:
            leash = pool.Leash()
            tasks[slot] = _Task(question, pool.submit(work, leash), leash, gives_way=True)

    def is_done() -> bool:
        return slot in tasks and tasks[slot].future.done()

    def has_found() -> bool:
        return bool(tasks[slot].future.result())

    ticker.repeat(start_if_due, slot, lambda: IDLE, is_done, redraws_page=has_found)
    return None


def _waiting(slot: str, task: _Task, doing: str, meanwhile: Callable[[], object] | None) -> None:
    with controls.row(vertical_alignment="center", key=f"waiting-{slot}"):
        show.notice("info", [f"{doing}…"])
        controls.button("Stop", task.leash.stop, internals.STOP_KEY + slot)
        if compiling.is_under_way():
            show.note(compiling.NOTICE)
    if meanwhile:
        meanwhile()


def optimum(
    problem: Problem,
    target: Goal = None,
    slot: str = "optimum",
    draw_so_far: Callable[[Result], object] | None = None,
) -> Result | None:
    question = (problem, target)
    latest: dict[str, tuple[object, Result]] = kept("answers so far", dict)

    def watch(so_far: Result) -> None:
        latest[slot] = (question, so_far)

    def work(checkpoint: Checkpoint) -> Result:
        result = solve_exactly(problem, Settings(), target, checkpoint, watch)
        if result.best and not checkpoint():
            _ = result.best.uncertainty  # it is kept, and on a large table would hold up the page
        return result

    def meanwhile() -> None:
        asked, so_far = latest.get(slot, (None, None))
        if draw_so_far and so_far and asked == question:
            draw_so_far(so_far)

    return computed(slot, question, work, "Proving the optimum", meanwhile)


def proven_loss(result: Result | None) -> float | None:
    return result.best.loss if result and result.best and result.proved else None
