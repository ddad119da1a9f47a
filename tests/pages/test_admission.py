import asyncio
from types import SimpleNamespace

import pytest

from pages.runtime import admission, outbox
from pages.runtime.admission import Admission, Request

KINDS = {
    "frame": ("frame", False),
    "click": ("click", True),
    "stop": ("stop", True),
    "click in a fragment": ("click", False),
}


def started(monkeypatch, requests, *, runs_end=True):
    """The order of `requests`, each (visitor, kind, moment), which came while a run was going."""
    monkeypatch.setattr(admission, "PLACES", 1)
    monkeypatch.setattr(admission, "FRAME_PLACES", 1)
    monkeypatch.setattr(admission, "PLACE_SECONDS", 60 if runs_end else 0)
    order = []

    async def serve():
        queue = Admission()
        for visitor, kind, moment in [("first", "click", 0), *requests]:
            monkeypatch.setattr(admission, "time", SimpleNamespace(monotonic=lambda t=moment: t))
            queue.ask(visitor, Request(lambda v=(visitor, kind): order.append(v), *KINDS[kind]))
        assert len(order) == 1
        for _ in range(20):
            if runs_end:
                queue.leave(order[-1][0])
            await asyncio.sleep(0)

    asyncio.run(serve())
    return order[1:]


@pytest.mark.parametrize("runs_end", [True, False])
def test_a_click_passes_frames_unless_they_have_waited_long(monkeypatch, runs_end):
    requests = [("a", "frame", 0), ("b", "frame", 9), ("c", "frame", 9.1), ("d", "click", 10)]
    order = started(monkeypatch, requests, runs_end=runs_end)
    assert [visitor for visitor, _ in order] == ["a", "d", "b", "c"]


def test_stop_passes_clicks_unless_they_have_waited_long(monkeypatch):
    requests = [("a", "click", 0), ("b", "click", 25), ("c", "stop", 30)]
    assert [visitor for visitor, _ in started(monkeypatch, requests)] == ["a", "c", "b"]


def test_more_frames_run_together_than_clicks_but_none_pass_a_waiting_click():
    async def serve():
        queue, order = Admission(), []
        kinds = ["frame"] * (admission.PLACES + 1) + ["click", "frame"]
        for visitor, kind in enumerate(kinds):
            queue.ask(visitor, Request(lambda kind=kind: order.append(kind), *KINDS[kind]))
        assert order == kinds[:-2]
        queue.leave(0)
        queue.leave(1)
        await asyncio.sleep(0)
        assert order == kinds

    asyncio.run(serve())


def test_a_visitors_requests_keep_their_order(monkeypatch):
    requests = [("a", "frame", 0), ("b", "frame", 1), ("b", "click in a fragment", 1)]
    assert started(monkeypatch, requests) == [
        ("b", "frame"),
        ("b", "click in a fragment"),
        ("a", "frame"),
    ]


def test_a_run_of_the_whole_page_replaces_frames_but_no_click(monkeypatch):
    kinds = ["frame", "click in a fragment", "click", "frame", "click"]
    order = started(monkeypatch, [("a", kind, 0) for kind in kinds])
    assert [kind for _, kind in order] == ["click in a fragment", "click", "click"]


@pytest.mark.parametrize("run_ends", [True, False])
def test_messages_arrive_in_order_whether_or_not_their_run_ends(monkeypatch, run_ends):
    monkeypatch.setattr(outbox, "LONGEST_WAIT", 600 if run_ends else 0)

    async def send():
        box, arrived, loop = outbox.Outbox(), asyncio.Queue(), asyncio.get_running_loop()
        for _ in range(2):
            for n in range(3):
                box.post(loop, lambda n=n: arrived.put_nowait(n), at_once=run_ends and n == 2)
            assert [await arrived.get() for _ in range(3)] == [0, 1, 2]

    asyncio.run(asyncio.wait_for(send(), 60))
