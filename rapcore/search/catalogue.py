"""Every search method, listed once for the API, the command line, pages, charts and tests.

It loads no compiled code, so that `rapcore --help` can read it.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rapcore.model.errors import InputError

if TYPE_CHECKING:
    from rapcore.search.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Method:
    """`module` has the method's `course`, as `phase.py` describes it."""

    title: str
    help: str
    colour: str  # from Okabe and Ito's palette, which colour-blind readers can tell apart
    module: str
    phases: tuple[str, ...]
    groups: tuple[str, ...]  # of the settings that it reads
    length: Callable[["Settings", int], float]  # about its evaluations, given a design's neighbours
    effort: int = 1  # a lone phase is this much longer, to take about as long as all of TSA


def _tabu_length(settings: "Settings", neighbours: int) -> int:
    return (settings.stall_moves or 0) * neighbours


def _annealing_length(settings: "Settings", _: int) -> int:
    return (settings.level_draws or 0) * settings.levels


def _hybrid_length(settings: "Settings", neighbours: int) -> int:
    one_round = _tabu_length(settings, neighbours) + _annealing_length(settings, neighbours)
    return (settings.stall_rounds + 1) * one_round


METHODS = {
    "ts": Method(
        title="TS",
        help="tabu search",
        colour="#1f86c9",
        module="tabu",
        phases=("TS",),
        groups=("Tabu search", "Stopping", "Penalty"),
        length=_tabu_length,
        effort=25,
    ),
    "sa": Method(
        title="SA",
        help="simulated annealing",
        colour="#e69f00",
        module="annealing",
        phases=("SA",),
        groups=("Annealing", "Stopping", "Penalty"),
        length=_annealing_length,
        effort=20,
    ),
    "tsa": Method(
        title="TSA",
        help="TS and SA in turn",
        colour="#009e73",
        module="hybrid",
        phases=("TS", "SA"),
        groups=("Tabu search", "Annealing", "Rounds", "Stopping", "Penalty"),
        length=_hybrid_length,
    ),
}
COMPARED = ("ts", "sa", "tsa")
"""The three that Son and Kim (2011) run, and that a comparison takes unless told otherwise."""
PHASES = tuple(dict.fromkeys(phase for method in METHODS.values() for phase in method.phases))


def check_method(method: object, allowed: Collection[str] = METHODS) -> None:
    if method not in tuple(allowed):
        raise InputError(f"method must be one of {', '.join(allowed)}, not {method!r}.")
