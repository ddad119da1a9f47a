"""The order in which visitors' requests are run: Stop, clicks, frames, and few at a time.

Left alone, Streamlit starts a thread for each request at once. In a crowd they all crawl, fighting
for the interpreter with each other and with the loop that sends their messages.
"""

import asyncio
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Literal

PLACES = 2  # one can draw while the other is in compiled code
FRAME_PLACES = 6  # a frame spends far more of its time there
PLACE_SECONDS = 0.06  # a run that takes longer goes on, but holds nobody back

Kind = Literal["stop", "click", "frame"]
DELAYS: dict[Kind, float] = {"stop": -10.0, "click": 0.0, "frame": 2.5}
"""Seconds by which each counts as later. A frame's is less than ticker.js waits to ask again."""


@dataclass(frozen=True)
class Request:
    start: Callable[[], object]
    kind: Kind
    redraws_page: bool


@dataclass
class _Waiting:
    """One visitor's requests, which keep their order."""

    rank: float
    requests: list[Request] = field(default_factory=list)


class Admission:
    """For use on the server's event loop only."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Waiting] = {}
        self._running: dict[Hashable, asyncio.TimerHandle] = {}

    def ask(self, visitor: Hashable, request: Request) -> None:
        rank = time.monotonic() + DELAYS[request.kind]
        waiting = self._waiting.setdefault(visitor, _Waiting(rank))
        waiting.rank = min(waiting.rank, rank)
        waiting.requests.append(request)
        self._admit()

    def leave(self, visitor: Hashable) -> None:
        if expiry := self._running.pop(visitor, None):
            expiry.cancel()
            asyncio.get_running_loop().call_soon(self._admit)

    def _admit(self) -> None:
        while self._waiting and len(self._running) < FRAME_PLACES:
            visitor = min(self._waiting, key=lambda each: self._waiting[each].rank)
            requests = self._waiting[visitor].requests
            if len(self._running) >= PLACES and any(each.kind != "frame" for each in requests):
                return
            del self._waiting[visitor]
            if any(request.redraws_page for request in requests):  # that draws the frames too
                requests = [request for request in requests if request.kind != "frame"]
            for request in requests:
                request.start()
            self.leave(visitor)
            loop = asyncio.get_running_loop()
            self._running[visitor] = loop.call_later(PLACE_SECONDS, self.leave, visitor)
