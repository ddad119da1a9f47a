"""What each step of an upgrade buys."""

from collections.abc import Sequence

from rapcore.analysis.purchase_order import PurchaseStep
from rapcore.model.evaluation import Evaluation
from rapcore.model.upgrades import PURCHASES
from rapcore.table.inputs import Inputs
from rapcore.views import display
from rapcore.views.charts import style
from rapcore.views.designs import use_label
from rapcore.views.upgrades import step_words

LABEL_ROOM = 0.04  # as a share of each axis


def _labels(steps: Sequence[int], xs: Sequence[float], ys: Sequence[float]) -> list[str]:
    """A step too near the last one numbered goes without, or 7 and 8 would read as 78."""
    wide, high = (LABEL_ROOM * (max(each, default=0) - min(each, default=0)) for each in (xs, ys))
    labels, last = [], None
    for step, x, y in zip(steps, xs, ys, strict=True):
        if last and abs(x - last[0]) <= wide and abs(y - last[1]) <= high:
            labels.append("")
        else:
            labels.append(str(step or "Today"))
            last = x, y
    return labels


def steps_chart(inputs: Inputs, today: Evaluation, steps: Sequence[PurchaseStep]) -> style.Figure:
    """A system that cannot work has no place on the axis, and is left off."""
    systems: list[Evaluation | PurchaseStep] = [today, *steps]
    names = ["Today", *(f"{at}. {step_words(step)}" for at, step in enumerate(steps, 1))]
    shown = [at for at, system in enumerate(systems) if system.reliability > 0]
    heights = [style.reliability_height(systems[at].loss) for at in shown]
    figures = [display.achieved(system.loss, today.reported_as) for system in systems]
    spent = [systems[at].usage.get(PURCHASES, at) for at in shown]
    line = style.series(
        spent,
        heights,
        style.ACCENT,
        mode="lines+markers+text",
        line={"shape": "hv"},
        marker={"size": 8},
        text=_labels(shown, spent, heights),
        textposition="top center",
        cliponaxis=False,
        hovertext=[f"{style.literal(names[at])}<br>{figures[at]}" for at in shown],
    )
    across = f"Total {use_label(inputs, PURCHASES)}" if PURCHASES in today.usage else "Step"
    return style.figure(
        [line],
        xaxis=style.axis(across),
        yaxis=style.reliability_axis(*style.padded(heights), today.reported_as),
    )
