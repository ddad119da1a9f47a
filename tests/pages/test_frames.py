"""Frames that are made without a run of the script."""

import json

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from pages.runtime import assets, frames, ticker
from pages.runtime.frames import Frame


@pytest.fixture(autouse=True)
def no_components(monkeypatch):
    monkeypatch.setattr(assets, "component", lambda _: print)


def element(kind, place):
    message = ForwardMsg(hash="of the old content")
    message.metadata.delta_path.extend([0, place])
    message.metadata.cacheable = True
    getattr(message.delta.new_element, kind).SetInParent()
    return message


def frame(facts, figure):
    return Frame(
        frames.html("facts", facts), frames.component("chart", "climb", {"figure": figure})
    )


def source_of(next_frame):
    drawn = frame("<p>1</p>", "a")
    drawn.messages = {"facts": element("html", 0), "climb": element("bidi_component", 1)}
    return ticker._InPlace(drawn, next_frame, element("bidi_component", 2), "run", lambda: 0.2)


def sent(source):
    """Each place's new content. For the ticker, that is its wait."""
    contents = {}
    for message in source.next_messages():
        assert not message.hash and not message.metadata.cacheable
        body = message.delta.new_element
        data = json.loads(body.bidi_component.json or "{}")
        contents[message.metadata.delta_path[1]] = body.html.body or data.get("seconds", data)
    return contents


def test_only_what_has_changed_is_sent_and_to_its_own_place():
    following = [frame("<p>2</p>", "a"), frame("<p>2</p>", "b"), frame("<p>1</p>", "b")]
    source = source_of(iter(following).__next__)
    assert sent(source) == {0: "<p>2</p>", 2: 0.2}
    assert sent(source) == {1: {"figure": "b"}, 2: 0.2}
    assert sent(source) == {0: "<p>1</p>", 2: 0.2}
    assert not source.needs_script


@pytest.mark.parametrize(
    "next_frame", [lambda: None, lambda: Frame(frames.html("facts", "<p>2</p>")), lambda: 1 / 0]
)
def test_the_script_is_asked_for_at_once_after_an_end_another_layout_or_an_error(next_frame):
    source = source_of(next_frame)
    assert sent(source) == {2: 0}
    assert source.needs_script
