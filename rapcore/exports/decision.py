"""The sentences that open a report: what to buy, what it costs, what it gains, and how sure."""

from rapcore.analysis.curve import Curve
from rapcore.model.evaluation import TIE, Evaluation
from rapcore.model.problem import Target
from rapcore.model.result import Result
from rapcore.model.total_cost import TotalCost
from rapcore.model.upgrades import PURCHASES
from rapcore.model.wording import PFD, named
from rapcore.project.project import Project
from rapcore.table.inputs import Inputs
from rapcore.views import display, upgrades
from rapcore.views.checks import checks
from rapcore.views.designs import headline
from rapcore.views.single_points import single_points_sentence
from rapcore.views.sizes import with_unit
from rapcore.views.total_cost import split_sentence, unused_goal
from rapcore.views.uncertainty import RANGE, better_on_average, range_sentences

MOST_IN_A_SENTENCE = 6  # more kinds of unit than a sentence can carry are left to the table


def _units(design: Evaluation, action: str, preposition: str) -> str:
    """`action` is a field of `Change`. Empty if it has no units."""
    changes = [change for change in design.changes if getattr(change, action)]
    sizes = {(s.name, c.name): c.units or 1 for s in design.subsystems for c in s.components}
    if len(changes) > MOST_IN_A_SENTENCE:
        units = sum(getattr(c, action) * sizes[c.subsystem, c.component] for c in changes)
        places = display.plural(len({change.subsystem for change in changes}), "subsystem")
        return f"{display.plural(units, 'unit')} {preposition} {places}, as listed below"
    phrases = [
        f"{getattr(change, action)} × {named('type', change.component)} {preposition} "
        + named("subsystem", change.subsystem)
        for change in changes
    ]
    return display.listed(phrases, MOST_IN_A_SENTENCE) if phrases else ""


def what_to_buy(result: Result) -> str:
    assert result.best is not None
    if result.status == "assessed":
        return "This is the system as installed."
    bought, removed = _units(result.best, "buy", "for"), _units(result.best, "take_out", "from")
    if removed:
        return f"Buy {bought or 'nothing'}. Take out {removed}."
    if bought:
        return f"Buy {bought}."
    return "Buy nothing, and keep the system as installed." if result.installed else "Buy nothing."


def _amount(inputs: Inputs, resource: str, value: float) -> str:
    return with_unit(value, inputs.table.units.get(resource, ""))


def what_it_costs(project: Project, result: Result) -> str:
    """Its cost, and its use of whatever is limited or spared."""
    inputs, goal, best = project.inputs, project.target, result.best
    assert best is not None
    priced = {PURCHASES, goal.minimize} if isinstance(goal, Target) else {PURCHASES}
    uses = [
        f"{display.use_name(best.subsystems, resource)} is {_amount(inputs, resource, use)}"
        + (f" (limit {display.amount(inputs.limits[resource])})" if resource in best.slack else "")
        for resource, use in best.usage.items()
        if resource in best.slack or (resource in priced and result.status != "assessed")
    ]
    sentences = [f"Its {display.listed(uses, len(uses))}."] if uses else []
    if result.cost_split:
        sentences.append(
            display.on_average(split_sentence(result.cost_split), best.reported_as) + "."
        )
    return " ".join(sentences)


def _figure(design: Evaluation) -> str:
    """Its leading figure, as the headline has it."""
    (name, value), *_ = headline(design).items()
    return f"{name if name.startswith(PFD) else name[0].lower() + name[1:]} is {value}"


def what_it_gains(inputs: Inputs, result: Result, curve: Curve | None) -> str:
    """Over today's system or, with none, over the cheap end of the curve."""
    best = result.best
    assert best is not None
    if result.is_upgrade:
        return upgrades.beside_today(result.installed, best)[0]
    achieved = f"Its {_figure(best)}."
    if result.installed or not (curve and curve.proved and curve.designs):
        return achieved
    cheapest, resource = curve.designs[0], curve.resource
    if cheapest.usage[resource] >= best.usage[resource] or cheapest.loss <= best.loss:
        return achieved
    use = f"{resource} {_amount(inputs, resource, cheapest.usage[resource])}"
    return f"{achieved} By comparison, at {use} the best design's {_figure(cheapest)}."


def proof_status(project: Project, result: Result, optimum: float | None) -> str:
    assert result.best is not None
    if result.status == "assessed":
        return result.reason
    if result.status == "optimal":
        within = "within the limits"
        if project.inputs.locks or project.inputs.ruled_out:
            within += ", given what is locked or ruled out"
        if result.best.is_uncertain and not result.best.is_mean:
            within += ", with the rates as given"
        if isinstance(target := project.target, TotalCost):
            prices = display.prices(target, result.reported_as)
            least = display.on_average("the least total cost", result.reported_as)
            return f"Proved: {least} {within}, at {prices}."
        if target:
            goal = display.goal(target, result.reported_as)
            spared = display.use_name(result.best.subsystems, target.minimize)
            return f"Proved: the least {spared} that reaches {goal} {within}."
        return f"Proved: {display.best_design(result.reported_as)} {within}."
    if result.method == "exact":
        return f"Within the limits. {result.reason}"
    finder = result.method.upper() if result.method == project.method else result.method
    found = f"Found by {finder} (seed {project.settings.seed}). {result.reason}"
    if optimum is None:
        return f"{found} It is within the limits, and not proved optimal."
    gap = display.gap(result.best.loss, optimum, result.reported_as)
    return f"{found} Checked against the proven optimum: {gap}."


def how_sure(project: Project, result: Result, optimum: float | None) -> str:
    assert result.best is not None
    sentences = [proof_status(project, result, optimum)]
    if result.uncertainty:
        span = headline(result.best)[RANGE]
        sentences.append(
            f"The rates are uncertain: the {RANGE} of its {result.reported_as} is {span}."
        )
        sentences += range_sentences(result)[:-1]  # the last is about the draws
    elif not result.best.is_uncertain:
        sentences.append("The failure data are taken as exact: no error factor was given.")
    return " ".join(sentences)


def _better_on_curve(project: Project, result: Result, curve: Curve | None) -> str:
    """An answer that is not proved may be beaten by a point of the report's own curve."""
    best = result.best
    if not (best and curve) or result.proved or (project.target and result.method == "exact"):
        return ""
    limit = project.inputs.limits.get(curve.resource)
    within = [d for d in curve.designs if limit is None or d.usage[curve.resource] <= limit]
    if not within or within[-1].loss >= best.loss * (1 - 10 * TIE):
        return ""
    figure = display.achieved(within[-1].loss, best.reported_as)
    return (
        f"The trade-off curve has a better design within the same limits, with "
        f"{best.reported_as} {figure}. Solve with the exact method before you buy."
    )


def _likely_miss(result: Result) -> str:
    chance = result.uncertainty.meets_target if result.uncertainty else None
    if chance is None or chance >= 0.5:
        return ""
    return "With these uncertain rates, it is more likely to miss the target than to meet it."


def warnings(project: Project, result: Result, curve: Curve | None) -> list[str]:
    """Whatever could change the decision."""
    inputs, best, goal = project.inputs, result.best, project.target
    assert best is not None
    lines = [
        "" if result.method == "exact" else unused_goal(goal, result.reported_as),
        _better_on_curve(project, result, curve),
        _likely_miss(result),
        *(f"Check: {check}" for check in checks(inputs, best)),
        single_points_sentence(inputs, best, MOST_IN_A_SENTENCE),
        better_on_average(inputs.problem(), goal, result),
    ]
    return [line for line in lines if line]
