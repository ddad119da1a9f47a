"""How many live runs the server is drawing."""

import threading
import time
from collections import OrderedDict

LATELY = 2  # seconds

_ticked: OrderedDict[str, float] = OrderedDict()  # the longest ago first
_lock = threading.Lock()


def join(run: str) -> None:
    """At each frame."""
    with _lock:
        _ticked[run] = time.monotonic()
        _ticked.move_to_end(run)


def size() -> int:
    with _lock:
        while _ticked and time.monotonic() - next(iter(_ticked.values())) > LATELY:
            _ticked.popitem(last=False)
        return len(_ticked)
