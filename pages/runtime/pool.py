"""The one bounded pool that all visitors share. Work takes turns, so that none of it starves."""

import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from pages.runtime import internals, kernels
from rapcore.model.result import Checkpoint
from rapcore.study.batch import cores

MOST_UNDER_WAY = 128  # threads; only one for each core is ever working
TURN_SECONDS = 0.05
Answer = TypeVar("Answer")


class Turns:
    """A semaphore that serves those waiting in the order that they came."""

    def __init__(self, places: int) -> None:
        self._free, self._lock = places, threading.Lock()
        self._waiting: deque[threading.Event] = deque()

    def take(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(called := threading.Event())
        called.wait()

    def give_back(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1


_executor = ThreadPoolExecutor(MOST_UNDER_WAY, "rapcore-pool")
_turns = Turns(cores())


class Leash:
    """Tells work to end: on request, or because its visitor or the server has gone."""

    def __init__(self) -> None:
        self._session = internals.session_id()
        self.stopped = self.abandoned = False

    def stop(self) -> None:
        self.stopped = True

    def is_pulled(self) -> bool:
        if self._session and not internals.is_connected(self._session):
            self.abandoned = True
        return self.stopped or self.abandoned


def submit(work: Callable[[Checkpoint], Answer], leash: Leash) -> Future[Answer]:
    """`work` must call its checkpoint every few milliseconds, and end once that returns True."""

    def take_turns() -> Answer:
        kernels.wait("exact")
        _turns.take()
        began = time.perf_counter()

        def checkpoint() -> bool:
            nonlocal began
            if not leash.is_pulled() and time.perf_counter() - began > TURN_SECONDS:
                _turns.give_back()
                _turns.take()
                began = time.perf_counter()
            return leash.is_pulled()

        try:
            return work(checkpoint)
        finally:
            _turns.give_back()

    return _executor.submit(take_turns)
