"""A visitor without a browser, who speaks Streamlit's protocol as the page does.

Twenty Chromiums would leave the server none of two cores. This visitor draws nothing, and sleeps
until a message comes.
"""

import asyncio
import json
import re
import time
from collections.abc import Callable
from contextlib import suppress
from html import unescape
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Delta_pb2 import Delta
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect
from websockets.typing import Subprotocol

from pages.runtime import internals

LOST_SECONDS = 4


class Visitor:
    """`updates` holds the moments at which a frame ended that had a new convergence chart.

    `frames` holds those of all frames with new text, whether or not the chart had changed.
    """

    def __init__(self, port: int, page: str, query: str = "") -> None:
        self._port, self._page, self._query = port, page, query
        self._page_hash = self._chart = ""
        self._ids: dict[str, str] = {}
        self._values: dict[str, WidgetState] = {}
        self._timers: dict[str, asyncio.Task[None]] = {}
        self._asked_at: dict[str, float] = {}
        self._texts: dict[tuple[int, ...], str] = {}
        self._cache: dict[str, ForwardMsg] = {}
        self._has_new_chart = self._has_new_text = False
        self._heard, self._idle = asyncio.Event(), asyncio.Event()
        self.updates: list[float] = []
        self.frames: list[float] = []
        self.script_runs = 0
        self.exceptions: list[str] = []

    async def __aenter__(self) -> "Visitor":
        address = f"ws://127.0.0.1:{self._port}/_stcore/stream"
        self._socket = await connect(
            address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None
        )
        self._listener = asyncio.create_task(self._listen())
        self._listener.add_done_callback(lambda _: self._heard.set())
        await self._rerun()
        return self

    async def __aexit__(self, *_: object) -> None:
        for task in (self._listener, *self._timers.values()):
            task.cancel()
        await self._socket.close()

    @property
    def text(self) -> str:
        return " ".join(self._texts.values())

    async def until(self, is_so: Callable[[], object], seconds: float = 300) -> None:
        async with asyncio.timeout(seconds):
            while not is_so():
                if self._listener.done():
                    raise ConnectionError from self._listener.exception()
                self._heard.clear()
                await self._heard.wait()

    async def sees(self, words: str) -> None:
        """On a page that is whole: the run that drew it has ended."""
        await self.until(lambda: self._idle.is_set() and words in self.text)

    async def press(self, key: str) -> None:
        await self.until(lambda: key in self._ids)
        await self._rerun(WidgetState(id=self._ids[key], trigger_value=True))

    async def set(self, key: str, **value: Any) -> None:
        await self.until(lambda: key in self._ids)
        self._values[key] = WidgetState(id=self._ids[key], **value)
        await self._rerun()

    async def _rerun(self, *triggers: WidgetState, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash = self._page, self._page_hash
        state.query_string, self._query = self._query, ""
        state.fragment_id = fragment
        state.widget_states.widgets.extend([*self._values.values(), *triggers])
        state.cached_message_hashes.extend(self._cache)
        if not fragment:  # a request for a fragment that has gone gets no answer
            self._idle.clear()
        await self._socket.send(message.SerializeToString())

    async def _tick(self, fragment: str, identity: str, seconds: float) -> None:
        """As assets/ticker.js does."""
        await asyncio.sleep(self._asked_at.get(identity, 0) + seconds - time.monotonic())
        with suppress(TimeoutError):
            async with asyncio.timeout(LOST_SECONDS):
                await self._idle.wait()
        while True:  # until the answer cancels this
            self._asked_at[identity] = time.monotonic()
            event = json.dumps([{"event": "tick", "value": time.time()}])
            trigger = WidgetState(id=internals.event_id(identity), json_trigger_value=event)
            await self._rerun(trigger, fragment=fragment)
            await asyncio.sleep(LOST_SECONDS)

    async def _listen(self) -> None:
        async for data in self._socket:
            assert isinstance(data, bytes)
            message = ForwardMsg.FromString(data)
            place = tuple(message.metadata.delta_path)
            if message.ref_hash:
                message = self._cache[message.ref_hash]
            elif message.metadata.cacheable:
                self._cache[message.hash] = message
            kind = message.WhichOneof("type")
            if kind == "navigation":  # only a whole run of the script sends this
                self._texts.clear()
                for timer in self._timers.values():
                    timer.cancel()
                self._page_hash = message.navigation.page_script_hash
            elif kind == "new_session":
                self.script_runs += 1
                self._idle.clear()
            elif kind == "script_finished":
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    self._take_in_run()
            elif kind == "delta":
                if message.delta.HasField("new_element"):
                    self._look_at(message.delta, place)
                elif found := re.search(rb"\$\$ID-[0-9a-f]{32}-(compare-tabs)", data):
                    self._ids[found[1].decode()] = found[0].decode()

    def _take_in_run(self) -> None:
        if self._has_new_chart:
            self.updates.append(time.monotonic())
        if self._has_new_text:
            self.frames.append(time.monotonic())
        self._has_new_chart = self._has_new_text = False
        self._idle.set()
        self._heard.set()

    def _look_at(self, delta: Delta, place: tuple[int, ...]) -> None:
        element = delta.new_element
        kind = element.WhichOneof("type") or "empty"
        body = getattr(element, kind)
        if identity := getattr(body, "id", ""):
            self._ids[identity.split("-", 2)[-1]] = identity
        if kind == "html" and not body.body.startswith("<style"):
            text = unescape(re.sub("<[^>]+>", " ", body.body))
            self._has_new_text |= text != self._texts.get(place)
            self._texts[place] = text
        elif kind == "progress":
            self._texts[place] = body.text
        elif kind == "exception":
            self.exceptions.append(body.message)
        elif "-ticker-" in identity:
            if identity in self._timers:
                self._timers[identity].cancel()
            tick = self._tick(delta.fragment_id, identity, json.loads(body.json)["seconds"])
            self._timers[identity] = asyncio.create_task(tick)
        elif identity.endswith("-convergence") and body.json != self._chart:
            self._chart, self._has_new_chart = body.json, True
