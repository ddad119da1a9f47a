"""A design beside the installed system: both figures, the changes, and their order."""

from collections.abc import Iterable, Sequence

from rapcore.analysis.purchase_order import PurchaseStep
from rapcore.analysis.weak_points import failure_shares
from rapcore.model.evaluation import Change, Evaluation
from rapcore.model.problem import Problem
from rapcore.model.upgrades import PURCHASES
from rapcore.model.wording import PFD, WORDINGS, named
from rapcore.table.inputs import Inputs
from rapcore.views import display
from rapcore.views.designs import headline, use_label
from rapcore.views.display import TextRows

ORDER_EXPLAINED = (
    "Each step is the one that does most against failure for its cost, of those that the limits "
    "have room for. Stopping early leaves a part of this proposal, which may not be the best "
    "design for that smaller budget."
)
_MOST_WEAK_POINTS, _LEAST_SHARE = 5, 0.001


def _figure(design: Evaluation | PurchaseStep, today: Evaluation) -> dict[str, str]:
    reported_as, basis = today.reported_as, ""
    if today.is_uncertain:
        basis = " on average" if today.is_mean else " as given"
    if reported_as == "availability":
        return {f"Downtime a year{basis}": display.downtime(design.unreliability)}
    name, digits = ("Average PFD", 3) if reported_as == PFD else ("Reliability", 5)
    if basis:
        name, digits = display.capitalised(reported_as) + basis, 3
    return {name: display.bare_figure(design.loss, reported_as, digits)}


def _tally(design: Evaluation) -> str:
    sizes = {
        (s.name, unit.name): unit.units or 1 for s in design.subsystems for unit in s.components
    }
    buy = keep = take_out = 0
    for change in design.changes:
        size = sizes[change.subsystem, change.component]
        buy, keep = buy + size * change.buy, keep + size * change.keep
        take_out += size * change.take_out
    others = [f"{verb} {n:,}" for verb, n in (("keep", keep), ("take out", take_out)) if n]
    return display.listed([f"Buy {display.plural(buy, 'unit')}", *others]) + "."


def beside_today(today: Evaluation | None, design: Evaluation | None) -> list[str]:
    """Today's figure and the design's, in sentences. Empty if nothing is installed."""
    if today is None:
        return []
    ((name, was),) = _figure(today, today).items()
    if design is None:
        return [f"{name} today: {was}."]
    if design.design == today.design:
        return ["This is the system as installed: nothing is bought or taken out."]
    words, change = WORDINGS[today.reported_as], ""
    if design.unreliability < today.unreliability:
        share = 1 - design.unreliability / today.unreliability
        fewer = display.percent_short_of_all(share) if design.loss else "100%"
        change = f" ({fewer} {words.fewer} {words.mishaps})"
    elif design.unreliability > today.unreliability:
        change = " (worse)"
    now = _figure(design, today)[name]
    return [f"{name}: {was} today, {now} as proposed{change}.", _tally(design)]


def comparison_rows(inputs: Inputs, today: Evaluation, design: Evaluation) -> TextRows:
    def figures(system: Evaluation) -> dict[str, str]:
        uses = {use_label(inputs, r): display.amount(use) for r, use in system.usage.items()}
        return headline(system) | uses

    was, now = figures(today), figures(design)
    return [{"": name, "Today": was[name], "Proposed": now[name]} for name in was if name in now]


def _units(changes: Iterable[Change], what: str) -> str:
    counts = ((getattr(change, what), change.component) for change in changes)
    return " + ".join(f"{count} × {named('type', name)}" for count, name in counts if count)


def change_rows(design: Evaluation, part: slice | None = None) -> TextRows:
    """What each subsystem buys, keeps and takes out."""
    shown = design.subsystems[part or slice(None)]
    changes: dict[str, list[Change]] = {subsystem.name: [] for subsystem in shown}
    for change in design.changes:
        if change.subsystem in changes:
            changes[change.subsystem].append(change)
    columns = {"Buy": "buy", "Keep": "keep", "Take out": "take_out"}
    return [
        {"Subsystem": name} | {title: _units(own, what) for title, what in columns.items()}
        for name, own in changes.items()
    ]


def step_words(step: PurchaseStep) -> str:
    parts = {"buy": _units(step.changes, "buy"), "take out": _units(step.changes, "take_out")}
    words = ", ".join(f"{verb} {units}" for verb, units in parts.items() if units)
    return f"{named('Subsystem', step.subsystem)}: {words}"


def step_rows(inputs: Inputs, today: Evaluation, steps: Sequence[PurchaseStep]) -> TextRows:
    """With running totals of the cost, and of each resource that has a limit."""

    def totals(system: Evaluation | PurchaseStep, over: Sequence[str]) -> dict[str, str]:
        return _figure(system, today) | {
            f"Total {use_label(inputs, r)}": display.amount(use) + (": over" if r in over else "")
            for r, use in system.usage.items()
            if r == PURCHASES or r in inputs.limits
        }

    over = [resource for resource, slack in today.slack.items() if slack < 0]
    return [
        {"Step": "", "Change": "Today"} | totals(today, over),
        *(
            {"Step": str(number), "Change": step_words(step)} | totals(step, step.over)
            for number, step in enumerate(steps, 1)
        ),
    ]


def weak_points_sentence(problem: Problem, design: Evaluation) -> str:
    """For where there is no chart."""
    shares = failure_shares(problem, design.design)[:_MOST_WEAK_POINTS]
    parts = [
        f"{named('subsystem', s.subsystem)} {display.percent(s.share)}"
        for s in shares
        if s.share >= _LEAST_SHARE
    ]
    mishaps = display.mishaps(design.reported_as)
    return f"Weak points, by share of the {mishaps}: {', '.join(parts)}." if parts else ""
