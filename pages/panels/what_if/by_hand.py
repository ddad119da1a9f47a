"""Trying a design by hand, on its diagram. assets/diagram.js reports each step."""

import json
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.runtime import assets
from pages.runtime.session_state import kept
from pages.session.workspace import UNDO_STEPS, attempt, workspace
from pages.widgets import design_view
from rapcore.analysis.insight import changed_subsystems
from rapcore.model.errors import InputError
from rapcore.model.evaluation import evaluate
from rapcore.model.problem import Design
from rapcore.model.result import Result
from rapcore.project.by_hand import HandDesign, HandStep, take_step, undone
from rapcore.table.inputs import Inputs
from rapcore.views import markup
from rapcore.views.by_hand import against_optimum, goal_facts
from rapcore.views.designs import headline, usage_facts
from rapcore.views.diagram import block_diagram
from rapcore.views.diagram_controls import menus

KEY = "by-hand"
MOST_WARNINGS = 3
HINT = "Press − or + to change a subsystem, a unit to swap it, or the padlock to keep it as it is."


@dataclass
class _Editor:
    """`history` has, for each step, the design before it and the inputs before and after it.

    `optimum` outlasts the wait for a new one. `taken` is the last step's sender and number.
    """

    name: str = ""
    choices: object = None
    hand: HandDesign = field(default_factory=HandDesign)
    history: deque[tuple[HandDesign, Inputs, Inputs]] = field(
        default_factory=lambda: deque(maxlen=UNDO_STEPS)
    )
    optimum: Design | None = None
    is_proved: bool = False
    taken: tuple[str, int] = ("", 0)
    said: str = ""
    refusal: tuple[str, ...] = ()

    def follow(self, inputs: Inputs, result: Result | None) -> None:
        subsystems = inputs.problem().subsystems
        choices = [(s.name, [unit.name for unit in s.components]) for s in subsystems]
        if inputs.name != self.name:
            self.hand = HandDesign()
        if (inputs.name, choices) != (self.name, self.choices):
            self.name, self.choices, self.optimum = inputs.name, choices, None
            self.history.clear()
        if result:
            self.optimum = result.best.design if result.best else None
            self.is_proved = result.proved

    def receive(self, report: dict[str, Any]) -> None:
        """A report repeats every step that is not yet drawn, since it may overtake the last."""
        for number, *step in report["steps"]:
            if report["sender"] != self.taken[0] or number > self.taken[1]:
                self.taken, self.said, self.refusal = (report["sender"], number), "", ()
                try:
                    self._take(HandStep(*step))
                except InputError as error:
                    self.refusal = error.faults
                except IndexError:
                    self.refusal = ("The problem changed before that step arrived.",)

    def _take(self, step: HandStep) -> None:
        work = workspace()
        before = work.inputs
        if step.action != "undo":
            hand, inputs, self.said = take_step(step, self.hand, before, self.optimum)
            if hand != self.hand or inputs is not before:
                self.history.append((self.hand, before, inputs))
        elif self.history:
            hand, *change = self.history.pop()
            inputs, self.said = undone(before, *change), "Undone."
        else:
            return
        self.hand = hand
        if inputs is not before:
            work.edit(inputs)


def panel(result: Result | None) -> None:
    """It stays while `result` is awaited, so that a lock does not take the focus away."""
    inputs = workspace().inputs
    kept(KEY, _Editor).follow(inputs, result)
    with st.container(key="tried"):
        _draw(inputs, result)


@st.fragment
def _draw(inputs: Inputs, result: Result | None) -> None:
    editor, problem, goal = kept(KEY, _Editor), inputs.problem(), workspace().project.target
    if workspace().inputs is not inputs:  # a lock or an exclusion changes the whole page
        st.rerun()
    best = result.best if result else None
    design = evaluate(problem, editor.hand.design(problem, editor.optimum))
    facts = headline(design) | goal_facts(problem, goal, design) | usage_facts(inputs, design)
    if best and result and result.proved:
        facts["Against the optimum"] = against_optimum(problem, goal, design, best)
    warnings = [*editor.refusal, *design.faults]
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [f"And {len(warnings) - MOST_WARNINGS:,} more."]
    part = design_view.page_of(len(problem.subsystems), "tried")
    marked = changed_subsystems(best, design) if best and not editor.hand.from_today else ()
    diagram = block_diagram(problem, design, marked, part, inputs.capacity_unit, editable=True)
    figures = (f"{label}: {value}." for label, value in facts.items())
    data = {
        "html": f'{_head(editor, inputs, facts, warnings)}<div class="canvas">{diagram}</div>',
        "menus": _menus(inputs, part),
        "spoken": " ".join([editor.said, *warnings, *figures]).strip(),
        "sender": editor.taken[0],
        "taken": editor.taken[1],
    }
    editor.refusal = ()

    def receive() -> None:
        if report := st.session_state[KEY].steps:
            editor.receive(report)

    assets.component("diagram")(key=KEY, data=data, on_steps_change=lambda: attempt(receive))


def _menus(inputs: Inputs, part: slice) -> str:
    """Kept, since with many choices they take longer than all the rest."""
    last: dict[str, Any] = kept("menus", dict)
    if last.get("inputs") is not inputs or last["part"] != part:
        last.update(inputs=inputs, part=part, text=json.dumps(menus(inputs, part)))
    return str(last["text"])


def _head(editor: _Editor, inputs: Inputs, facts: dict[str, str], warnings: list[str]) -> str:
    buttons = [("undo", "Undo", not editor.history)]
    has_installed = inputs.problem().has_installed
    if editor.optimum or not has_installed:
        best = "the optimum" if editor.is_proved else "the best found"
        start = best if editor.optimum else "the fewest units"
        buttons.append(("optimum", f"Start from {start}", editor.hand == HandDesign()))
    if has_installed:
        buttons.append(("today", "Start from today", editor.hand == HandDesign(from_today=True)))
    actions = "".join(
        f'<button data-action="{action}" aria-disabled="{str(is_off).lower()}">{title}</button>'
        for action, title, is_off in buttons
    )
    # The script's own live region reads the warnings, with the figures.
    notice = markup.notice("warning", [" ".join(warnings)], is_live=False)
    status = notice if warnings else markup.note(HINT)
    return (
        f'<div class="head"><div class="actions">{actions}</div>{markup.facts(facts)}'
        f'<div class="status">{status}</div></div>'
    )
