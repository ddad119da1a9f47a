"""TSA: the four steps of Son and Kim (2011). The driver has taken the first, a random design."""

import math
from dataclasses import replace
from itertools import cycle

from rapcore.search import annealing, penalty, start, tabu
from rapcore.search.driver import Search, load_kernels  # noqa: F401
from rapcore.search.phase import Course
from rapcore.search.settings import Settings
from rapcore.search.state import State


def course(state: State, settings: Settings) -> Course:
    now, sizes, size = state.now[0], cycle(penalty.unit_sizes(state)), 1.0
    while True:
        stalled = 0
        while stalled < settings.stall_rounds:
            best_before = now.best_loss
            # Step 2: tabu search.
            yield tabu.phase(state)

            # Step 3: reheat and cool.
            if settings.penalty == "priced":
                before, size = size, next(sizes)
                penalty.resize_unit(state, size / before)
            if settings.anneal_from == "best" and now.best_loss < math.inf:
                start.jump(state, True)
            yield replace(annealing.phase(state, settings), opens_round=False)

            # Step 4: stop after enough rounds in a row without a better design.
            stalled = 0 if now.best_loss < best_before else stalled + 1
        yield f"{stalled} rounds in a row found no better design."
