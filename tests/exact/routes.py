"""The solver picks its route by size. These settings send a small problem down each one."""

import math

import pytest

from rapcore import solve
from rapcore.exact import generation, knapsack, makeups, menu

_UNLISTED = {(menu, "MOST_LISTED_EACH"): 0}
ROUTES = {
    "listed": {(menu, "MOST_LISTED_EACH"): math.inf, (menu, "MOST_LISTED_IN_ALL"): math.inf},
    "generated": _UNLISTED,
    "partly generated": {(menu, "MOST_LISTED_EACH"): 5},
    "priced in haste": _UNLISTED | {(generation, "NODES_PER_ROUND"): 0},
    "grown after all": _UNLISTED
    | {(generation, "MOST_CELLS"): 0, (generation, "MOST_FOR_A_TIE"): 0, (makeups, "FEW"): 0},
    "branched": {
        (knapsack, "FIRST_WIDTH"): 1,
        (knapsack, "NODES_PER_STATE"): dict.fromkeys(range(17), math.inf),
    },
}


def solved_by(route, problem, target=None):
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), value in ROUTES[route].items():
            patch.setattr(module, name, value)
        return solve(problem, target=target)
