"""Results as rows of text, shared by the pages, the report and the terminal."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rapcore.analysis.insight import makeup, named
from rapcore.model.evaluation import Evaluation, exact_total, excess_failures, failure_of
from rapcore.model.problem import Target
from rapcore.project.project import Scenario
from rapcore.table.inputs import Inputs
from rapcore.table.table import Table
from rapcore.views import display

if TYPE_CHECKING:
    from rapcore.analysis.sensitivity import Raise
    from rapcore.search.trace import Trace
    from rapcore.study.runs import Run

Rows = list[dict[str, str]]


def allocation_rows(inputs: Inputs, design: Evaluation, part: slice | None = None) -> Rows:
    problem, rows = inputs.problem(), []
    for index in range(len(design.design))[part or slice(None)]:
        subsystem, counts = problem.subsystems[index], design.design[index]
        row = {"Subsystem": subsystem.name, "Units": makeup(problem, index, counts)}
        if inputs.use_required and inputs.table.has_k:
            row["Must work"] = str(subsystem.required)
        row["Failure probability"] = display.probability(failure_of(design.subsystem_losses[index]))
        for resource in problem.resources:
            amounts = (component.uses[resource] for component in subsystem.components)
            total = float(exact_total(zip(amounts, counts, strict=True)))
            row[inputs.table.label(resource)] = display.amount(total)
        rows.append(row)
    return rows


def usage_rows(inputs: Inputs, design: Evaluation) -> Rows:
    return [
        {
            "Resource": inputs.table.label(resource),
            "Use": display.amount(use),
            "Limit": display.amount(inputs.limits[resource])
            if resource in inputs.limits
            else "none",
            "Slack": display.amount(design.slack[resource]) if resource in design.slack else "",
        }
        for resource, use in design.usage.items()
    ]


def table_cells(table: Table) -> Rows:
    labels = [table.label(column) for column in table.columns]
    return [dict(zip(labels, row, strict=True)) for row in table.rows if any(row)]


def option_facts(inputs: Inputs) -> dict[str, str]:
    """The inputs besides the table and the limits."""
    locked = ", ".join(inputs.locks)
    ruled_out = ", ".join(f"{subsystem}: {name}" for subsystem, name in sorted(inputs.ruled_out))
    facts = {
        "Mixing types": "allowed" if inputs.mixing else "not allowed",
        "Most units in parallel": f"{inputs.max_parallel}, unless the table says otherwise"
        if "max_parallel" in inputs.table.columns
        else str(inputs.max_parallel),
        "Locked": locked or "nothing",
        "Ruled out": ruled_out or "nothing",
    }
    if inputs.table.has_k:
        facts["k column"] = "in force" if inputs.use_required else "switched off"
    if inputs.table.has_rates and inputs.mission_time:
        facts["Mission time"] = (
            f"{display.amount(inputs.mission_time)} h, at constant failure rates"
        )
    return facts


def study_rows(runs: Sequence["Run"], least_loss: float, proved: bool) -> Rows:
    from rapcore.study.statistics import by_contestant, summarise

    rows = []
    for name, group in by_contestant(runs).items():
        summary = summarise(group, least_loss)
        low, high = summary.hit_interval
        rows.append(
            {
                "Contestant": name,
                "Reached the "
                + ("optimum" if proved else "best known"): f"{summary.hits} of {summary.runs}",
                "95% interval": f"{low:.0%} to {high:.0%}",
                "Best": display.reliability(summary.best_loss),
                "Median": display.reliability(summary.median_loss),
                "Evaluations": display.count(summary.median_evaluations),
                "Time": display.seconds(summary.median_seconds),
            }
        )
    return rows


def headline(design: Evaluation) -> dict[str, str]:
    return {
        "Reliability": display.reliability(design.loss),
        "Failure probability": display.probability(design.unreliability),
    }


def usage_facts(inputs: Inputs, design: Evaluation) -> dict[str, str]:
    """Each resource's use, as "130 of 130" where it has a limit."""
    return {
        inputs.table.label(resource): display.amount(use)
        + (f" of {display.amount(inputs.limits[resource])}" if resource in inputs.limits else "")
        for resource, use in design.usage.items()
    }


def raise_rows(
    inputs: Inputs, now: Evaluation, raises: Sequence["Raise"], target: Target | None
) -> Rows:
    rows = []
    for line in raises:
        extra, buys = "", "nothing, however far it is raised" if line.proved else "nothing found"
        if line.design and line.extra is not None:
            extra = f"+{display.amount(line.extra)} to {display.amount(line.new_limit or 0)}"
            if target:
                saved = now.usage[target.minimize] - line.design.usage[target.minimize]
                buys = f"{saved:,.10g} less {target.minimize}"
            else:
                fewer = display.percent(1 - line.design.unreliability / now.unreliability)
                buys = f"{display.reliability(line.design.loss)}: {fewer} fewer failures"
        rows.append(
            {
                "Limit": inputs.table.label(line.resource),
                "Slack": display.amount(now.slack[line.resource]),
                "Binds": ("yes" if line.binds else "no") + ", not proved" * (not line.proved),
                "Smallest raise that helps": extra,
                "It buys": buys,
            }
        )
    return rows


def _scenario_facts(scenario: Scenario, first: Scenario) -> list[dict[str, str]]:
    """Its outcome, its inputs and its design."""
    inputs, best, target = scenario.inputs, scenario.outcome(), scenario.target
    outcome: dict[str, str] = {
        "Status": "not solved" if scenario.status == "unknown" else scenario.status
    }
    design = {}
    if best:
        outcome |= headline(best)
        outcome |= {f"Use of {name}": display.amount(use) for name, use in best.usage.items()}
        problem = inputs.problem()
        for index, (subsystem, counts) in enumerate(
            zip(problem.subsystems, best.design, strict=True)
        ):
            design[named("Subsystem", subsystem.name)] = makeup(problem, index, counts)
    own, theirs = set(inputs.table.rows), set(first.inputs.table.rows)
    changed = max(len(own - theirs), len(theirs - own))
    stated = {
        "Question": f"least {target.minimize} for {target.reliability}"
        if target
        else "most reliable",
        "Table": inputs.name + f", {changed:,} of its rows unlike the first's" * bool(changed),
        **{f"Limit on {name}": display.amount(limit) for name, limit in inputs.limits.items()},
        **option_facts(inputs),
    }
    return [outcome, stated, design]


def scenario_rows(scenarios: Sequence[Scenario]) -> tuple[Rows, list[int]]:
    """A column for each scenario, and the rows in which they differ."""
    facts = [_scenario_facts(scenario, scenarios[0]) for scenario in scenarios]
    rows = [
        {"": label} | {s.name: own.get(label, "–") for s, own in zip(scenarios, part, strict=True)}
        for part in zip(*facts, strict=True)
        for label in dict.fromkeys(label for own in part for label in own)
    ]
    return rows, [at for at, row in enumerate(rows) if len(set(list(row.values())[1:])) > 1]


def standings_rows(traces: Mapping[str, "Trace"], least_loss: float, proved: bool) -> Rows:
    """Best design first; among equals, the one found in fewer evaluations."""

    def merit(name: str) -> tuple[float, int]:
        found = traces[name].improvements
        gap = excess_failures(traces[name].best_loss, least_loss)
        return (float(f"{gap:.9g}"), found[-1].evaluations) if found else (math.inf, 0)

    rows = []
    for place, name in enumerate(sorted(traces, key=merit), 1):
        trace, (gap, _) = traces[name], merit(name)
        best = trace.improvements[-1] if trace.improvements else None
        standing = display.percent(gap) if gap else "optimal" if proved else "best known"
        rows.append(
            {
                "": str(place),
                "Contestant": name,
                "Best": display.reliability(best.loss) if best else "none yet",
                "Extra failures": standing if best else "",
                "Found at": display.count(best.evaluations) if best else "",
                "Found after": display.seconds(best.seconds) if best else "",
                "Evaluations": display.count(trace.evaluations),
            }
        )
    return rows
