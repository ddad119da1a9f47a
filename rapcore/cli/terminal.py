"""Terminal output: results on standard output, all else on standard error, names as plain text."""

import re
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from rapcore.model.errors import InputError
from rapcore.views.display import Rows

NO_DESIGN, BAD_INPUT, INTERRUPTED = 1, 2, 130
MOST_MESSAGES = 200


def literal(text: str) -> Text:
    """No markup, and no control character that a terminal would obey."""
    return Text(re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], text))


def _print(console: Console, text: str, style: str) -> None:
    encodable = text.encode(console.encoding, "backslashreplace").decode(console.encoding)
    console.print(literal(encodable), style=style, soft_wrap=True)


def say(text: str = "", style: str = "") -> None:
    _print(Console(), text, style)


def tell(messages: list[str] | tuple[str, ...], style: str = "dim") -> None:
    console = Console(stderr=True)
    for message in messages[:MOST_MESSAGES]:
        _print(console, message, style)
    if len(messages) > MOST_MESSAGES:
        _print(console, f"And {len(messages) - MOST_MESSAGES:,} more.", style)


def show_table(rows: Rows, title: str = "") -> None:
    console = Console()
    if not console.is_terminal:
        console.width = 200  # a file or a pipe has no edge to fold at
    table = Table(
        title=literal(title), title_justify="left", title_style="bold", box=box.SIMPLE_HEAD
    )
    for name in rows[0]:
        table.add_column(literal(name), overflow="fold")
    for row in rows:
        table.add_row(*map(literal, row.values()))
    with console.capture() as drawn:
        console.print(table)
    text = re.sub(r" +\n", "\n", drawn.get())
    console.file.write(text.encode(console.encoding, "replace").decode(console.encoding))


def progress() -> Progress:
    console = Console(stderr=True)
    text = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn("line"), BarColumn(), TimeElapsedColumn(), text)
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


@contextmanager
def stop_on_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that the best design so far can be shown."""
    pressed = threading.Event()

    def on_press(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, on_press)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)


def reporting_bad_input(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except InputError as error:
            tell([f"Error: {fault}" for fault in error.faults], "red")
            raise typer.Exit(BAD_INPUT) from None

    return guarded
