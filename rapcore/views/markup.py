"""Tables, figures and the reliability block diagram as HTML. All text is escaped here."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files

from rapcore.analysis.insight import named
from rapcore.model.evaluation import Evaluation
from rapcore.model.problem import Problem, Subsystem
from rapcore.views import display
from rapcore.views.charts import style
from rapcore.views.designs import redundancy_notes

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


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def _boxes(subsystem: Subsystem, counts: Sequence[int], spares: int) -> Iterator[str]:
    for kind, (component, count) in enumerate(zip(subsystem.components, counts, strict=True)):
        colour = style.SERIES[min(kind, len(style.SERIES) - 1)]
        name = escape(named("type", component.name))
        for role, units in (("running", count - spares), ("spare", spares)) if count else ():
            for label in [name] * units if units <= MOST_BOXES else [f"{units} × {name}"]:
                looks = f'class="{role}" style="--type:{colour}"'
                yield f'<span {looks} title="{name}, {role}">{label}</span>'


def _block(subsystem: Subsystem, counts: Sequence[int], loss: float, way: str, marked: bool) -> str:
    spares = max(0, sum(counts) - subsystem.required) * (way == "standby")
    wire = (
        '<i class="switch" title="The switch to a spare"></i>' * bool(spares)
        + f'<div class="units">{"".join(_boxes(subsystem, counts, spares))}</div>'
        + '<i class="shared" title="Common cause">β</i>' * bool(subsystem.common_cause)
    )
    notes = (
        display.reliability(loss, 2),
        f"{subsystem.required} of {sum(counts)} must work" * (subsystem.required > 1),
        *redundancy_notes(subsystem, counts, way),
        "locked" * (subsystem.locked is not None),
    )
    return (
        f'<div class="block{" marked" * marked}"><b>{escape(subsystem.name)}</b>'
        f'<div class="wire">{wire}</div><small>{"<br>".join(filter(None, notes))}</small></div>'
    )


def block_diagram(
    problem: Problem, design: Evaluation, marked: Collection[str] = (), part: slice = EVERY
) -> str:
    """Subsystems in series, read like text, so that it wraps and stays legible at any size."""
    figures = (problem.subsystems, design.design, design.subsystem_losses, design.redundancy)
    blocks = (
        _block(subsystem, counts, loss, way, subsystem.name in marked)
        for subsystem, counts, loss, way in list(zip(*figures, strict=True))[part]
    )
    roomy = " roomy" * any(not subsystem.is_plain for subsystem in problem.subsystems)
    label = f'role="group" aria-label="{design.measure.capitalize()} block diagram"'
    return f'<div class="rap-diagram{roomy}" {label}>{"".join(blocks)}</div>'
