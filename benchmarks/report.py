"""Figures as Markdown, written into the docs between their markers."""

import re
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import TypeVar

DOCS = Path(__file__).resolve().parents[1] / "docs"
Value = TypeVar("Value")


def table(rows: Sequence[Mapping[str, object]]) -> str:
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(map(str, row.values()) for row in rows)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    """The answer, and the median seconds that it took."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - began)
    return answer, median(seconds)


def publish(name: str, markdown: str) -> None:
    print(f"\n## {name}\n\n{markdown}", flush=True)
    marked = re.compile(rf"(<!-- measured: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in DOCS.glob("*.md"):
        text, found = marked.subn(lambda m: f"{m[1]}{markdown}\n{m[2]}", page.read_text("utf-8"))
        if found:
            page.write_text(text, "utf-8")
