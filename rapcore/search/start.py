"""Putting a search on a whole new design: a random one, or the best so far."""

import math

from rapcore.kernels.compilation import helper, kernel
from rapcore.search import chance, moves, penalty
from rapcore.search.state import State

SPARE_UNITS = 3
"""A random start has at most this many units beyond those required, whatever the maximum."""


@helper
def _least_loss(state: State, index: int) -> float:
    """The subsystem's, limits aside. Unless it is locked, it must be empty."""
    subsystem, choices = state.subsystems[index], state.choices
    if subsystem.locked:
        return moves.subsystem_loss(choices, subsystem, state.tables, state.scratch)
    least, surest = moves.DEAD, subsystem.first
    for choice in range(subsystem.first, subsystem.end):
        if choices[choice].failure < choices[surest].failure:
            surest = choice
        for count in range(state.tables.shape[1]):
            least = min(least, state.tables[choice, count])
    choices[surest].count = subsystem.max_parallel
    least = min(least, moves.subsystem_loss(choices, subsystem, state.tables, state.scratch))
    choices[surest].count = 0
    return least


@helper
def _draw_design(state: State) -> None:
    """Draw each subsystem's counts, and on the way total the least loss that each can have."""
    now, rules, choices = state.now[0], state.rules[0], state.choices
    rules.least_loss = 0.0
    for index in range(len(state.subsystems)):
        subsystem = state.subsystems[index]
        if not subsystem.locked:
            for choice in range(subsystem.first, subsystem.end):
                choices[choice].count = 0
        rules.least_loss += _least_loss(state, index)
        if subsystem.locked:
            continue
        spare = min(SPARE_UNITS, subsystem.max_parallel - subsystem.required)
        for unit in range(subsystem.required + chance.below(now, spare + 1)):
            if subsystem.mixes or unit == 0:
                choice = subsystem.first + chance.below(now, subsystem.end - subsystem.first)
            choices[choice].count += 1


@kernel
def jump(state: State, to_best: bool) -> None:
    """Return to the best design, or forget everything and start from a random one."""
    now = state.now[0]
    if to_best:
        for choice in range(len(state.choices)):
            state.choices[choice].count = state.choices[choice].best_count
    else:
        _draw_design(state)
        now.best_loss = now.least_seen = math.inf

    now.loss = now.loss_error = 0.0
    for index in range(len(state.subsystems)):
        subsystem = state.subsystems[index]
        subsystem.loss = moves.subsystem_loss(state.choices, subsystem, state.tables, state.scratch)
        subsystem.units = subsystem.key = 0
        for choice in range(subsystem.first, subsystem.end):
            subsystem.units += state.choices[choice].count
            subsystem.key += state.choices[choice].count * state.choices[choice].key
        moves.add_loss(now, subsystem.loss)
        moves.mark_changed(state, index)
        moves.list_neighbours(state, index)
    now.feasible = True
    for r in range(len(state.resources)):
        resource = state.resources[r]
        resource.excess = -resource.limit
        for choice in range(len(state.choices)):
            resource.excess += state.choices[choice].count * state.amounts[choice, r]
        now.feasible = now.feasible and resource.excess <= 0
    moves.keep_if_best(state)
    if not to_best:
        penalty.reset(state)
    penalty.reweigh(state)
