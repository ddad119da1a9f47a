"""The elements of a live view that change from frame to frame."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from pages.runtime import assets, internals


class Part(NamedTuple):
    key: str
    content: str  # HTML, or a component's data as JSON
    put: Callable[[], object]  # on the page, as one element


def html(key: str, markup: str) -> Part:
    return Part(key, markup, partial(st.html, markup))


def component(name: str, key: str, data: Mapping[str, object], **callbacks: Any) -> Part:
    put = partial(assets.component(name), key=key, data=data, **callbacks)
    return Part(key, json.dumps(data), put)


class Parts:
    """One frame's. They can be made outside a script, but only a script can draw them."""

    def __init__(self, *parts: Part) -> None:
        self._parts = {part.key: part for part in parts}
        self.contents = {part.key: part.content for part in parts}
        self.elements: dict[str, internals.Element] = {}

    def draw(self, *keys: str) -> None:
        """Those of `keys` that this frame has."""
        for key in keys:
            if key in self._parts:
                self.elements[key] = internals.element_from(self._parts[key].put)
