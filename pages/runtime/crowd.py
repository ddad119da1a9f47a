"""How many live runs the server is drawing."""

import time

LATELY = 2  # seconds

_ticked: dict[str, float] = {}


def join(run: str) -> None:
    """At each frame."""
    _ticked[run] = time.monotonic()


def size() -> int:
    now = time.monotonic()
    for run, moment in list(_ticked.items()):
        if now - moment > LATELY:
            _ticked.pop(run, None)
    return len(_ticked)
