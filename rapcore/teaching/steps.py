"""A real search advanced one step at a time, with what it weighed at each step written down."""

import math
from dataclasses import dataclass
from typing import Any

from rapcore.analysis.insight import named
from rapcore.model.problem import Design, Problem
from rapcore.search import annealing, moves, tabu
from rapcore.search.driver import Search
from rapcore.search.settings import Settings

MOST_STEPS = 3_000


@dataclass(frozen=True)
class Neighbour:
    """`change` is the change in score: reliability less the penalty. More is better."""

    move: str
    change: float
    feasible: bool
    walled_off: bool
    tabu_for: int = 0
    aspires: bool = False


@dataclass(frozen=True)
class Draw:
    temperature: float
    probability: float
    drawn: float


@dataclass(frozen=True)
class Step:
    """A step and where it left the search. Step 0 is the random start.

    A tabu step has every neighbour; an annealing step has one, and its `draw`.
    """

    phase: str
    round: int
    neighbours: tuple[Neighbour, ...]
    taken: int | None
    draw: Draw | None
    design: Design
    loss: float
    best_loss: float
    feasible: bool
    improved: bool
    resumes_from_best: bool
    ends_round: bool
    tabu_length: int
    controls: tuple[float, ...]  # per limit: its price, or its threshold, in the resource's units


class _Recorder(Search):
    def __init__(self, problem: Problem, method: str, settings: Settings) -> None:
        super().__init__(problem, method, settings)
        self._left_at: dict[str, Any] | None = None
        self.names = [
            (named("Subsystem", s.name), named("type", c.name))
            for s in problem.subsystems
            for c in s.components
            if not c.ruled_out
        ]

    def _end_phase(self) -> None:
        self._left_at = self._position()  # the next phase may start from elsewhere
        super()._end_phase()

    def _words(self, move: Any) -> str:
        subsystem, old = self.names[move.dropped]
        new = self.names[move.added][1]
        if not move.drops:
            return f"{subsystem}: add {new}"
        if not move.adds:
            return f"{subsystem}: remove {old}"
        if move.drops == move.adds == 1 and self.state.subsystems[move.subsystem].mixes:
            return f"{subsystem}: {old} → {new}"
        return f"{subsystem}: {move.drops} × {old} → {move.adds} × {new}"

    def step(self) -> Step:
        """The kernel decides. The rules are asked again, on a copy from before, to explain it."""
        now = self.state.now[0]
        before = type(self.state)(*(array.copy() for array in self.state))
        phase, round_, known = self.phase, self.round, len(self.trace.improvements)
        jumped = self._left_at is not None and self._left_at["design"] != self.current_design()
        self._left_at = None
        self.advance(1)
        outcome = self._left_at or self._position()
        slot, then = int(now.last_slot), before.now[0]

        def neighbour(slot: int, change: float, tabu_for: int = 0) -> Neighbour:
            return Neighbour(
                self._words(before.moves[slot]),
                float(change),
                bool(moves.stays_feasible(before, slot)),
                bool(moves.is_walled_off(before, slot)),
                int(tabu_for),
                bool(tabu_for and tabu.aspires(before, slot)),
            )

        draw = None
        if phase == "TS":
            slots = [s for s, gain in enumerate(before.gains) if gain > -math.inf]
            number, length = then.moves + 1, outcome["tabu_length"]
            waits = [tabu.moves_still_tabu(before.moves[s].left_at, number, length) for s in slots]
            neighbours = tuple(map(neighbour, slots, self.state.scores[slots], waits))
            taken = slots.index(slot) if slot >= 0 else None
        else:
            neighbours, taken = (
                (neighbour(slot, now.last_change),),
                0 if now.last_accepted else None,
            )
            temperature = float(then.heat * then.worth)
            chance = annealing.acceptance_probability(float(now.last_change), temperature)
            draw = Draw(temperature, chance, float(now.last_drawn))
        return Step(
            phase,
            round_,
            neighbours,
            taken,
            draw,
            improved=len(self.trace.improvements) > known,
            resumes_from_best=jumped and phase == "SA" and self.method == "tsa",
            ends_round=self._left_at is not None and (phase == "SA" or self.method == "ts"),
            **outcome,
        )

    def start(self) -> Step:
        position = self._position()
        return Step(
            "Start",
            0,
            (),
            None,
            None,
            improved=False,
            resumes_from_best=False,
            ends_round=False,
            **position,
        )

    def _position(self) -> dict[str, Any]:
        now, resources = self.state.now[0], self.state.resources
        units = resources["unit"] * resources["step"]
        priced = self.settings.penalty == "priced"
        controls = resources["price"] / units if priced else resources["threshold"] * units
        return {
            "design": self.current_design(),
            "loss": float(now.loss),
            "best_loss": self.trace.best_loss,
            "feasible": bool(now.feasible),
            "tabu_length": int(now.tabu_length),
            "controls": tuple(controls.tolist()),
        }


def record(problem: Problem, method: str, settings: Settings) -> tuple[list[Step], str]:
    """A short run's steps, and why they end."""
    recorder = _Recorder(problem, method, settings)
    steps = [recorder.start()]
    while not recorder.done and len(steps) <= MOST_STEPS:
        before, step = recorder.evaluations, recorder.step()
        if recorder.evaluations > before:  # a budget can be too small for one move
            steps.append(step)
    return steps, recorder.reason or f"Only the first {MOST_STEPS:,} steps are recorded."
