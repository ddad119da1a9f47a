"""Results as rows of text, shared by the pages, the report and the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rapcore import display
from rapcore.evaluation import Evaluation, exact_total, failure_of
from rapcore.inputs import Inputs
from rapcore.insight import makeup

if TYPE_CHECKING:
    from rapcore.study.runs import Run

Rows = list[dict[str, str]]


def allocation_rows(inputs: Inputs, design: Evaluation) -> Rows:
    problem, rows = inputs.problem(), []
    for index, (subsystem, counts) in enumerate(zip(problem.subsystems, design.design, strict=True)):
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
            "Limit": display.amount(inputs.limits[resource]) if resource in inputs.limits else "none",
            "Slack": display.amount(design.slack[resource]) if resource in design.slack else "",
        }
        for resource, use in design.usage.items()
    ]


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
        facts["Mission time"] = f"{display.amount(inputs.mission_time)} h, at constant failure rates"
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
                "Reached the " + ("optimum" if proved else "best known"): f"{summary.hits} of {summary.runs}",
                "95% interval": f"{low:.0%} to {high:.0%}",
                "Best": display.reliability(summary.best_loss),
                "Median": display.reliability(summary.median_loss),
                "Evaluations": display.count(summary.median_evaluations),
                "Time": display.seconds(summary.median_seconds),
            }
        )
    return rows
