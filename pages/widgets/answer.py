"""The exact answer in brief, and what changed since the one before or why there is none."""

from dataclasses import dataclass
from functools import partial

from pages.runtime.session_state import kept
from pages.session.workspace import workspace
from pages.widgets import controls, limits, show, tasks
from rapcore.analysis.insight import changed_subsystems, design_changes
from rapcore.model.evaluation import Evaluation
from rapcore.model.result import Checkpoint, Result
from rapcore.model.wording import PFD
from rapcore.views import display, upgrades
from rapcore.views.assumptions import NOT_AN_ASSESSMENT
from rapcore.views.designs import headline, time_facts, usage_facts
from rapcore.views.proof import gap_to_bound, shortfall
from rapcore.views.total_cost import split_facts
from rapcore.views.uncertainty import range_sentences

MOST_CHANGES = 12
MOST_FOR_MTTF = 200  # subsystems; with more, working it out would hold up a slider


@dataclass
class _Answers:
    name: str = ""
    question: object = None
    before: Evaluation | None = None
    now: Evaluation | None = None


def optimum_or_best_so_far() -> Result | None:
    """The answer, or None and the best design so far."""
    work = workspace()
    return tasks.optimum(work.inputs.problem(), work.project.target, draw_so_far=_so_far)


def _passing_headline(design: Evaluation) -> dict[str, str]:
    """A range takes too long to work out for each design on the way."""
    if not design.is_uncertain:
        return headline(design)
    basis = "on average" if design.is_mean else "as given"
    figure = display.bare_figure(design.loss, design.reported_as, 2)
    return {f"{display.capitalised(design.reported_as)} {basis}": figure}


def _so_far(result: Result) -> None:
    work = workspace()
    if result.best:
        words = gap_to_bound(result, work.project.target)
        show.facts(_passing_headline(result.best) | {"Optimal": "not proved yet"}, "large")
        _total_cost(result)
        show.note(f"The best design so far has {words}." if words else "The best design so far.")
        show.facts(usage_facts(work.inputs, result.best))


def _standing(result: Result) -> dict[str, str]:
    if result.status == "assessed":
        return {"Status": "assessed"}
    return {"Optimal": "proved" if result.proved else "not proved"}


def beside_today(result: Result) -> None:
    if lines := upgrades.beside_today(result.installed, result.best):
        show.notice("info", lines)


def _total_cost(result: Result) -> None:
    if result.cost_split:
        show.facts(split_facts(result.cost_split))


def verdict(result: Result) -> None:
    work = workspace()
    if result.best is None:
        show.notice("warning", [result.reason])
        return beside_today(result)
    show.facts(headline(result.best) | _standing(result), "large")
    _total_cost(result)
    is_quick = len(result.best.design) <= MOST_FOR_MTTF or result.measure == "availability"
    times = time_facts(result.best) if is_quick else {}
    show.facts(usage_facts(work.inputs, result.best) | times)
    if lines := range_sentences(result):
        show.note(" ".join(lines))
    if result.reported_as == PFD:
        show.note(f"PFD is the probability of failure on demand. {NOT_AN_ASSESSMENT}")
    is_unlimited = work.inputs.table.resources and not work.inputs.limits
    if is_unlimited and not work.project.target and result.status != "assessed":
        cure = "Enter a limit, such as your budget."
        show.notice("warning", [f"No limit is set, so this design spares no expense. {cure}"])
    beside_today(result)
    if result.status == "assessed":
        show.note(result.reason)
    elif not result.proved:
        show.notice("warning", [result.reason, *shortfall(result, work.project.target)])
    return None


def consequences(result: Result) -> list[str]:
    """Returns the subsystems that changed."""
    if result.status == "infeasible":
        _remedies()
    if result.best is None:
        return []
    seen, work = kept("answers", _Answers), workspace()
    name, question = work.inputs.name, (work.inputs, work.project.target)
    if seen.question != question:
        seen.before = seen.now if seen.name == name else None
    seen.name, seen.question, seen.now = name, question, result.best
    if seen.before is None:
        show.note("Change anything to see what it does.")
        return []
    lines = design_changes(seen.before, result.best)
    if len(lines) > MOST_CHANGES:
        lines[MOST_CHANGES:] = [f"And {len(lines) - MOST_CHANGES} more subsystems."]
    reached = display.achieved(seen.before.loss, seen.before.reported_as)
    was = f"Changed from the last answer, which reached {reached}:"
    same = "The best design is the same as before."
    if seen.before.loss != result.best.loss:
        same += f" It reached {reached}."
    show.notice("info", [was, *lines] if lines else [same])
    return changed_subsystems(seen.before, result.best)


def _remedies() -> None:
    from rapcore.views.advice import LowerDemand, explain_infeasible, lower_demand

    work = workspace()
    inputs, target = work.inputs, work.project.target

    def explain(checkpoint: Checkpoint) -> tuple[list[str], dict[str, float], LowerDemand | None]:
        lines, raises = explain_infeasible(inputs.problem(), target, checkpoint)
        new_limits = {line.resource: line.new_limit or 0.0 for line in raises}
        return lines, new_limits, lower_demand(inputs, target, checkpoint)

    if found := tasks.computed("remedies", (inputs, target), explain, "Looking for a remedy"):
        lines, new_limits, lower = found
        show.notice("info", [*lines, lower.sentence] if lower else lines)
        with controls.row():
            for index, (resource, limit) in enumerate(new_limits.items()):
                name = display.use_name(inputs.problem().subsystems, resource)
                label = show.literal(f"Raise {name} to {display.amount(limit)}")
                controls.button(label, partial(limits.set_limit, resource, limit), f"raise-{index}")
            if lower:
                label = show.literal(f"Lower the demand to {lower.words}")
                take = partial(work.set_option, demand_scale=lower.scale)
                controls.button(label, take, "lower-demand")
