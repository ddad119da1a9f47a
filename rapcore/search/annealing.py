"""The annealing phase: draw one neighbour at a time and accept it by the Metropolis rule."""

import math

from rapcore.compiled import inlined, kernel
from rapcore.search import chance, moves, penalty, trace
from rapcore.search.state import State

HOPELESS = 37.0  # exp(-37) is below the smallest positive number that can be drawn
SHARE_MEMORY = 20  # annealing has no tabu list, so its feasible share is a mean of recent sweeps


@inlined
def acceptance_probability(change: float, temperature: float) -> float:
    """The Metropolis rule: always take a gain, and a loss with chance exp(change / temperature)."""
    if change >= 0:
        return 1.0
    return math.exp(change / temperature) if change > -HOPELESS * temperature else 0.0


@inlined
def accepts(change: float, temperature: float, drawn: float) -> bool:
    # exp(x) <= 1 / (1 + x**2 / 2) for x <= 0, which turns most draws down without an exponential.
    loss = max(-change, 0.0) / temperature
    if drawn * (1 + loss * loss / 2) >= 1:
        return False
    return drawn < acceptance_probability(change, temperature)


def begin(state: State, start_temperature: float) -> None:
    now = state.now[0]
    now.heat = start_temperature
    now.level = now.level_draws = 0
    now.until_update = state.rules[0].sweep


@kernel
def run(state: State, until: int) -> bool:
    """Draw until `until` evaluations are done. True ends the phase."""
    now, rules = state.now[0], state.rules[0]
    relief = penalty.current(state)
    while now.evaluations < until:
        subsystem = state.subsystems[state.movable[chance.below(now, len(state.movable))]]
        slot = subsystem.first_slot + chance.below(now, subsystem.neighbours)
        change = now.gain_weight * state.gains[slot] + relief - penalty.after(state, slot)
        drawn = chance.uniform(now)
        accepted = accepts(change, now.heat * now.worth, drawn)
        accepted = accepted and not moves.is_walled_off(state, slot)
        now.last_slot, now.last_change = slot, change
        now.last_drawn, now.last_accepted = drawn, accepted
        now.steps += 1
        now.evaluations += 1
        now.level_draws += 1
        now.until_update -= 1

        if accepted:
            moves.make_move(state, slot)
            if not rules.priced:  # nft scores are in R, which the move has just changed
                penalty.reweigh(state)
            relief = penalty.current(state)
        if now.until_update == 0:
            now.until_update = rules.sweep
            now.feasible_share += (now.feasible - now.feasible_share) / SHARE_MEMORY
            penalty.adapt(state)
            relief = penalty.current(state)
        trace.sample(state)
        if now.level_draws == rules.level_draws:
            now.level += 1
            now.level_draws = 0
            if now.level == rules.levels:
                return True
            now.heat *= rules.cooling
        if accepted and trace.is_full(state):
            break
    return False
