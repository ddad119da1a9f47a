"""The elements of a live view that change from frame to frame."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from pages.runtime import assets, internals


class FrameElement(NamedTuple):
    key: str
    content: str  # HTML, or a component's data as JSON
    put: Callable[[], object]  # on the page, as one element


def html(key: str, markup: str) -> FrameElement:
    return FrameElement(key, markup, partial(st.html, markup))


def component(name: str, key: str, data: Mapping[str, object], **callbacks: Any) -> FrameElement:
    put = partial(assets.component(name), key=key, data=data, **callbacks)
    return FrameElement(key, json.dumps(data), put)


class Frame:
    """It can be made outside a script, but only a script can draw it."""

    def __init__(self, *elements: FrameElement) -> None:
        self._elements = {each.key: each for each in elements}
        self.contents = {each.key: each.content for each in elements}
        self.messages: dict[str, internals.Message] = {}

    def draw(self, *keys: str) -> None:
        """Those of `keys` that this frame has."""
        for key in keys:
            if key in self._elements:
                self.messages[key] = internals.message_from(self._elements[key].put)
