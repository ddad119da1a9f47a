"""Tables, figures and the reliability block diagram as HTML. All text is escaped here."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files

from rapcore.analysis.insight import named
from rapcore.model.evaluation import Evaluation
from rapcore.model.problem import Problem
from rapcore.views import display
from rapcore.views.charts import style

CSS = files(__package__).joinpath("markup.css").read_text(encoding="utf-8")
EVERY = slice(None)
MOST_BOXES = 8  # of one type; more are drawn as one box with a count


def table(rows: Sequence[Mapping[str, str]], marked: Collection[int] = ()) -> str:
    if not rows:
        return ""
    head = "".join(f"<th>{escape(name)}</th>" for name in rows[0])
    body = "".join(
        ('<tr class="marked">' if index in marked else "<tr>")
        + "".join(f"<td>{escape(cell)}</td>" for cell in row.values())
        + "</tr>"
        for index, row in enumerate(rows)
    )
    whole = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="rap-table" tabindex="0">{whole}</div>'


def facts(values: Mapping[str, str], size: str = "") -> str:
    """Labelled figures in a row."""
    items = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in values.items())
    return f'<dl class="rap-facts {size}">{"".join(items)}</dl>'


def notice(kind: str, lines: Iterable[str]) -> str:
    """`kind` is info, good, warning or error."""
    role = "alert" if kind == "error" else "status"
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return f'<div class="rap-notice {kind}" role="{role}">{paragraphs}</div>'


def stages(names: Sequence[str], lit: int) -> str:
    """A row of steps, with the current one lit."""
    current = ' aria-current="step"'
    items = (f"<li{current * (at == lit)}>{escape(name)}</li>" for at, name in enumerate(names))
    return f'<ol class="rap-stages">{"".join(items)}</ol>'


def block_diagram(
    problem: Problem, design: Evaluation, marked: Collection[str] = (), part: slice = EVERY
) -> str:
    """Subsystems in series, read like text, so that it wraps and stays legible at any size."""
    blocks = []
    for subsystem, counts, loss in zip(
        problem.subsystems[part], design.design[part], design.subsystem_losses[part], strict=True
    ):
        boxes = []
        for kind, (component, count) in enumerate(zip(subsystem.components, counts, strict=True)):
            colour = style.SERIES[min(kind, len(style.SERIES) - 1)]
            name = escape(named("type", component.name))
            labels = [name] * count if count <= MOST_BOXES else [f"{count} × {name}"]
            boxes += [
                f'<span style="--type:{colour}" title="{name}">{label}</span>' for label in labels
            ]
        rule = f"{subsystem.required} of {sum(counts)} must work" * (subsystem.required > 1)
        notes = (display.reliability(loss, 2), rule, "locked" * (subsystem.locked is not None))
        name = escape(subsystem.name)
        blocks.append(
            f'<div class="block{" marked" * (subsystem.name in marked)}"><b>{name}</b>'
            f'<div class="wire"><div class="units">{"".join(boxes)}</div></div>'
            f"<small>{'<br>'.join(filter(None, notes))}</small></div>"
        )
    label = 'role="group" aria-label="Reliability block diagram"'
    return f'<div class="rap-diagram" {label}>{"".join(blocks)}</div>'
