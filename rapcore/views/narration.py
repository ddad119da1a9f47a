"""A recorded step in words."""

import math
from typing import TYPE_CHECKING

from rapcore.views import display
from rapcore.views.display import Rows

if TYPE_CHECKING:
    from rapcore.teaching.steps import Neighbour, Step

FOUR_STEPS = ("1 Random start", "2 Tabu search", "3 Annealing", "4 Stop, or go again")


def lit_step(step: "Step") -> int:
    """Which of `FOUR_STEPS` the search is at."""
    return 3 if step.ends_round else ("Start", "TS", "SA").index(step.phase)


def _standing(neighbour: "Neighbour") -> str:
    if neighbour.walled_off:
        return "barred: crosses a limit"
    if not neighbour.tabu_for:
        return "allowed"
    tabu = f"tabu for {display.plural(neighbour.tabu_for, 'move')}"
    return f"{tabu}, but aspires" if neighbour.aspires else tabu


def neighbour_rows(step: "Step") -> tuple[Rows, list[int]]:
    """A tabu step's neighbours, best score first, and the place of the one taken."""
    order = sorted(range(len(step.neighbours)), key=lambda index: -step.neighbours[index].change)
    rows = [
        {
            "Move": neighbour.move,
            "Change in score": f"{neighbour.change:+.4f}",
            "Limits": "within" if neighbour.feasible else "over",
            "Standing": _standing(neighbour) + ": taken" * (index == step.taken),
        }
        for index in order
        for neighbour in [step.neighbours[index]]
    ]
    return rows, [place for place, index in enumerate(order) if index == step.taken]


def draw_facts(step: "Step") -> dict[str, str]:
    assert step.draw is not None
    return {
        "Change in score": f"{step.neighbours[0].change:+.4g}",
        "Temperature": f"{step.draw.temperature:.4g}",
        "Acceptance probability": f"{step.draw.probability:.4g}",
        "Number drawn": f"{step.draw.drawn:.4f}",
    }


def explanation(step: "Step") -> str:
    if step.phase == "Start":
        return "The search starts from a random design, which may be over the limits."
    words = _explain_draw(step) if step.draw else _explain_choice(step)
    if step.resumes_from_best:
        words = f"Annealing starts from the best design so far. {words}"
    if step.improved:
        words += " That is a new best design."
    return words


def _explain_choice(step: "Step") -> str:
    if step.taken is None:
        return "Every move would cross a limit, so the phase ends."
    taken = step.neighbours[step.taken]
    opening = f'Takes "{taken.move}".'
    if taken.aspires:
        return f"{opening} It is tabu, but aspiration overrides the list: it beats the best design."
    if taken.tabu_for:
        return f"{opening} Every move is tabu, and this one is freed soonest."
    better = sum(neighbour.change > taken.change for neighbour in step.neighbours)
    why = "It has the best score of all."
    if better:
        why = f"It has the best score of those allowed; {better} better may not be taken."
    downhill = " It lowers the score: tabu search always moves." * (taken.change < 0)
    return f"{opening} {why}{downhill}"


def _explain_draw(step: "Step") -> str:
    assert step.draw is not None
    (proposal,) = step.neighbours
    opening = f'Proposes "{proposal.move}".'
    if proposal.walled_off:
        return f"{opening} Rejected: it would cross a limit."
    if proposal.change >= 0:
        return f"{opening} Accepted: it does not lower the score."
    chance = f"exp(change / temperature) = {math.exp(proposal.change / step.draw.temperature):.3g}"
    if step.taken is None:
        return f"{opening} Rejected: it is worse, and the number drawn is not below {chance}."
    return f"{opening} Accepted though it is worse: the number drawn is below {chance}."
