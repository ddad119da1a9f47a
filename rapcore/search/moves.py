"""The neighbourhood, and the incremental bookkeeping of a move.

A move changes one subsystem, so only that subsystem's neighbours are listed again.
"""

import math
from typing import Any

from rapcore.compiled import helper, inlined
from rapcore.compiled_loss import loss_of_counts
from rapcore.evaluation import TIE
from rapcore.search.state import NEVER, State

DEAD = 300.0
"""The loss that stands for a subsystem that cannot work; infinity would not subtract."""


@helper
def subsystem_loss(state: State, subsystem: Any) -> float:
    first, end, required = subsystem.first, subsystem.end, subsystem.required
    return min(loss_of_counts(state.choices, first, end, required, state.scratch), DEAD)


@inlined
def _list_move(state: State, index: int, dropped: int, drops: int, added: int, adds: int) -> None:
    subsystem, choices = state.subsystems[index], state.choices
    slot = subsystem.first_slot + subsystem.neighbours
    subsystem.neighbours += 1
    move = state.moves[slot]
    move.subsystem, move.left_at = index, NEVER
    move.dropped, move.drops, move.added, move.adds = dropped, drops, added, adds
    move.key = subsystem.key + adds * choices[added].key - drops * choices[dropped].key
    choices[dropped].count -= drops
    choices[added].count += adds
    move.loss = min(
        loss_of_counts(choices, subsystem.first, subsystem.end, subsystem.required, state.scratch),
        DEAD,
    )
    choices[dropped].count += drops
    choices[added].count -= adds
    gain = subsystem.loss - move.loss
    state.gains[slot] = gain if state.rules[0].priced else math.expm1(gain)
    for r in range(len(state.resources)):
        state.shifts[r, slot] = adds * state.amounts[added, r] - drops * state.amounts[dropped, r]


@helper
def list_neighbours(state: State, index: int) -> None:
    """Add a unit, remove one, or change one's type.

    Without mixing a change of type takes every unit along, give or take one.
    """
    subsystem, mixing = state.subsystems[index], state.rules[0].mixing
    if subsystem.first_slot == subsystem.end_slot:
        return
    state.now[0].neighbours -= subsystem.neighbours
    subsystem.neighbours = 0
    units = 0
    for choice in range(subsystem.first, subsystem.end):
        units += state.choices[choice].count
    may_add, may_remove = units < subsystem.max_parallel, units > subsystem.required

    for added in range(subsystem.first, subsystem.end):
        held = state.choices[added].count > 0
        if may_add and (mixing or held):
            _list_move(state, index, added, 0, added, 1)
        if may_remove and held:
            _list_move(state, index, added, 1, added, 0)
        for dropped in range(subsystem.first, subsystem.end):
            if dropped != added and state.choices[dropped].count > 0:
                drops = 1 if mixing else units
                fewest = 1 if mixing else units - may_remove
                most = 1 if mixing else units + may_add
                for adds in range(fewest, most + 1):
                    _list_move(state, index, dropped, drops, added, adds)

    state.now[0].neighbours += subsystem.neighbours
    for slot in range(subsystem.first_slot + subsystem.neighbours, subsystem.end_slot):
        state.gains[slot] = -math.inf


@inlined
def stays_feasible(state: State, slot: int) -> bool:
    for r in range(len(state.resources)):  # noqa: SIM110 - numba cannot compile all()
        if state.resources[r].excess + state.shifts[r, slot] > 0:
            return False
    return True


@inlined
def is_walled_off(state: State, slot: int) -> bool:
    """Whether the move leaves the limits in a search that may not."""
    if state.rules[0].cross_limits or not state.now[0].feasible:
        return False
    return not stays_feasible(state, slot)


@inlined
def is_better(loss: float, best_loss: float) -> bool:
    return loss < best_loss * (1 - TIE)


@inlined
def add_loss(now: Any, change: float) -> None:
    """Knuth's two-sum. A plain sum would drift by more than a near-perfect design's whole loss."""
    total = now.loss + change
    taken = total - now.loss
    error = now.loss_error + ((now.loss - (total - taken)) + (change - taken))
    now.loss = total + error
    now.loss_error = error - (now.loss - total)


@inlined
def mark_changed(state: State, index: int) -> None:
    if not state.subsystems[index].changed:
        state.subsystems[index].changed = True
        state.changed[state.now[0].changed] = index
        state.now[0].changed += 1


@helper
def keep_if_best(state: State) -> bool:
    """Copy only the subsystems that changed, so that a new best costs the same at any size."""
    now = state.now[0]
    now.least_seen = min(now.least_seen, now.loss)
    if not (now.feasible and is_better(now.loss, now.best_loss)):
        return False
    for position in range(now.changed):
        subsystem = state.subsystems[state.changed[position]]
        subsystem.changed = False
        for choice in range(subsystem.first, subsystem.end):
            state.choices[choice].best_count = state.choices[choice].count
    now.changed = 0
    now.best_loss = now.loss
    point = state.improvements[now.improvements]
    point.evaluations, point.loss, point.feasible = now.evaluations, now.loss, True
    now.improvements += 1
    return True


@helper
def make_move(state: State, slot: int) -> bool:
    """Go to a neighbour. Returns whether it is a new best design."""
    now, move = state.now[0], state.moves[slot]
    index = int(move.subsystem)
    subsystem = state.subsystems[index]
    now.feasible = stays_feasible(state, slot)
    for r in range(len(state.resources)):
        state.resources[r].excess += state.shifts[r, slot]
    state.choices[move.dropped].count -= move.drops
    state.choices[move.added].count += move.adds
    add_loss(now, -subsystem.loss)
    add_loss(now, move.loss)
    subsystem.loss, subsystem.key = move.loss, move.key
    mark_changed(state, index)
    list_neighbours(state, index)
    return keep_if_best(state)
