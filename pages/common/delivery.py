"""Which widgets must still be sent their values.

A busy browser can skip a run of the script, and a widget that has missed its value reports its
default as a change. A value sent needlessly can undo a change that is on its way. So a value goes
with every run until the browser is known to have it, and then no more.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from pages.common.workspace import kept

SURELY_DRAWN = 3.0  # seconds after a run, with no other run in between


@dataclass
class Delivery:
    run: int = 0
    page: str = ""
    ended_at: float = 0.0
    widgets: dict[str, tuple[object, int]] = field(default_factory=dict)  # likeness, first run
    drawn: set[str] = field(default_factory=set)
    due_since: dict[str, int] = field(default_factory=dict)

    def is_due(self, key: str, likeness: object, *, differs: bool) -> bool:
        self.drawn.add(key)
        if key not in self.widgets or self.widgets[key][0] != likeness:
            self.widgets[key], differs = (likeness, self.run), True
        if differs:
            self.due_since[key] = self.run
        return key in self.due_since

    def heard_from(self, key: str) -> None:
        """The browser has drawn this widget, and so every value that was due by then."""
        seen = self.widgets.get(key, (None, 0))[1]
        self.due_since = {k: run for k, run in self.due_since.items() if run > seen or k == key}


def delivery() -> Delivery:
    return kept("delivery", Delivery)


@contextmanager
def tracked(page: str) -> Iterator[None]:
    own = delivery()
    if own.page != page:
        own.widgets.clear()
    if time.monotonic() - own.ended_at > SURELY_DRAWN:
        own.due_since.clear()
    own.run, own.page, own.drawn = own.run + 1, page, set()
    try:
        yield
        own.widgets = {key: known for key, known in own.widgets.items() if key in own.drawn}
    finally:
        own.ended_at = time.monotonic()
