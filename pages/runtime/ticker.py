"""Redrawing a part of a page again and again, as fast as the server and the browser can bear.

A fragment's own `run_every` asks on a timer, and each new run discards what the last has not yet
sent. On a busy server no frame would ever arrive.
"""

import logging
import time
from collections.abc import Callable

import streamlit as st

from pages.runtime import frames, internals
from pages.runtime.frames import Frame, FrameElement


def repeat(
    draw: Callable[[], object],
    key: str,
    seconds: Callable[[], float],
    until: Callable[[], bool] | None,
    redraws_page: Callable[[], bool] = lambda: True,
    next_frame: Callable[[], Frame | None] | None = None,
) -> None:
    """Frames end once `until` is true, and the whole page is drawn again if `redraws_page`.

    With None, there is one frame only. If `draw` returns its `Frame`, later frames can come from
    `next_frame` without a run of the script, for as long as it gives the same keys.
    """

    def ends_here() -> bool:
        has_ended = until is None or until()
        if until and has_ended and redraws_page():
            internals.give_way()  # to a waiting request for another page, or this would undo it
            st.rerun()
        return has_ended

    def frame() -> None:
        internals.answer_frames_with(None)
        ends_here()  # a last frame would be wasted, if the whole page follows
        drawn = draw()
        has_ended = ends_here()
        with st.container(key=f"ticker-of-{key}"):
            if not has_ended:
                ticker = internals.message_from(_ticker(key, seconds()).put)
                if next_frame and isinstance(drawn, Frame):
                    internals.answer_frames_with(_InPlace(drawn, next_frame, ticker, key, seconds))

    if until:
        st.fragment(frame)()
    else:  # in the same place, but with no fragment for a late request to run
        with st.container():
            frame()


def _ticker(key: str, seconds: float) -> FrameElement:
    data = {"frame": time.time(), "seconds": seconds, **internals.PAGE_STATES}
    return frames.component("ticker", internals.TICKER_KEY + key, data, on_tick_change=lambda: None)


class _InPlace:
    """Frames that put new contents in the elements of the last one that the script drew."""

    def __init__(
        self,
        drawn: Frame,
        next_frame: Callable[[], Frame | None],
        ticker: internals.Message,
        key: str,
        seconds: Callable[[], float],
    ) -> None:
        self._contents, self._messages = drawn.contents, drawn.messages
        self._next_frame = next_frame
        self._ticker, self._key, self._seconds = ticker, key, seconds
        self.needs_script = False

    def next_messages(self) -> list[internals.Message]:
        try:
            following = self._next_frame()
        except Exception:  # if it lasts, the script will show it on the page
            logging.getLogger(__name__).exception("A frame could not be made.")
            following = None
        if following is None or following.contents.keys() != self._messages.keys():
            self.needs_script = True
            return [self._asking_in(0)]
        changed = [
            internals.with_content(self._messages[key], content)
            for key, content in following.contents.items()
            if content != self._contents[key]
        ]
        self._contents = following.contents
        return [*changed, self._asking_in(self._seconds())]

    def _asking_in(self, seconds: float) -> internals.Message:
        return internals.with_content(self._ticker, _ticker(self._key, seconds).content)
