"""Every private Streamlit name that we rely on. Check each before allowing a new version."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from importlib.resources import files
from typing import Any, Protocol

from streamlit import runtime
from streamlit.components.v2.bidi_component import main as components
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunnerEvent, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState
from streamlit.runtime.session_manager import SessionClientDisconnectedError

from pages.runtime.admission import Admission, Kind, Request
from pages.runtime.outbox import Outbox

PAGE_STATES = {"script": "data-test-script-state", "connection": "data-test-connection-state"}
"""The attributes in which the page shows whether it is busy, and whether it is connected."""
TICKER_KEY, STOP_KEY = "ticker-", "stop-"  # how the key of each ticker, and Stop button, begins
MOST_SENT_TOGETHER = 100  # Streamlit drops a visitor for whom 500 messages are waiting
MOST_FRAMES_UNDER_WAY = 64  # threads; Admission lets only a few begin at once
SCRIPT_POLL_SECONDS = 0.02

Message = ForwardMsg


class FrameSource(Protocol):
    needs_script: bool

    def next_messages(self) -> list[Message]: ...


def session_id() -> str | None:
    """None away from a server."""
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context and runtime.exists() else None


def is_connected(session: str) -> bool:
    return runtime.get_instance().is_active_session(session)


def was_reported(key: str) -> bool:
    """Whether the browser sent this widget's value with the present run."""
    context: Any = get_script_run_ctx()
    state = context.session_state._state
    return state._key_id_mapper.get_id_from_key(key) in state._new_widget_state.states


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For a callback. A newer request ends a run at its next use of the session's state, and the
    change that the callback was to hand over is never reported again.
    """
    context = get_script_run_ctx(suppress_warning=True)
    fields = vars(context.session_state) if context else {"_yield_callback": lambda: None}
    usual, fields["_yield_callback"] = fields["_yield_callback"], lambda: None
    try:
        yield
    finally:
        fields["_yield_callback"] = usual


def give_way() -> None:
    """End this run of the script here, if a newer request is waiting."""
    context: Any = get_script_run_ctx()
    context.session_state._yield_callback()


def event_id(component_id: str) -> str:
    """The widget under which a browser reports a component's events."""
    return components._make_trigger_id(component_id, "events")


def page_that_finds_its_server() -> str:
    """Streamlit's HTML, told that the server is in the folder of its own address."""
    html = files("streamlit").joinpath("static", "index.html").read_text("utf-8")
    setting = "window.__streamlit = {BACKEND_BASE_URL: new URL('.', location).href}"
    return html.replace("<head>", f"<head><script>{setting}</script>", 1)


def message_from(put: Callable[[], object]) -> Message:
    """The message in which `put` sends its element to the browser."""
    context: Any = get_script_run_ctx()
    usual, sent = context.enqueue, []

    def enqueue(message: ForwardMsg) -> None:
        usual(message)
        sent.append(message)

    context.enqueue = enqueue
    try:
        put()
    finally:
        del context.enqueue
    return sent[-1]


def with_content(sent: Message, content: str) -> Message:
    """`content` is HTML, or a component's data as JSON."""
    message = ForwardMsg(delta=sent.delta, metadata=sent.metadata)
    message.metadata.cacheable = False
    body = message.delta.new_element
    if body.HasField("html"):
        body.html.body = content
    else:
        body.bidi_component.json = content
    return message


def answer_frames_with(source: FrameSource | None) -> None:
    """For the fragment that is running. A run of the whole page makes it anew, without one."""
    context: Any = get_script_run_ctx()
    if fragment := ThreadState.get().fragment_id:
        context.fragment_storage.lookup(fragment).frame_source = source


def _frame_source(session: Any, fragment: str) -> FrameSource | None:
    return getattr(session._fragment_storage._fragments.get(fragment), "frame_source", None)


def _send_frame(session: Any, fragment: str, source: FrameSource, frame: list[Message]) -> None:
    """Not while a script runs, which may be putting something else in these places."""
    if session._scriptrunner is not None:
        again = partial(_send_frame, session, fragment, source, frame)
        session._event_loop.call_later(SCRIPT_POLL_SECONDS, again)
    elif _frame_source(session, fragment) is source:
        end = ForwardMsg(script_finished=ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
        for message in (*frame, end):
            session._enqueue_forward_msg(message)


def _wrap(owner: object, name: str) -> Callable[[Callable[..., Any]], None]:
    """Put a function in place of Streamlit's, which it gets as its first argument."""
    usual = getattr(owner, name)

    def replace(ours: Callable[..., Any]) -> None:
        setattr(owner, name, lambda *arguments, **options: ours(usual, *arguments, **options))

    return replace


def _key_begins(widget_id: str, start: str) -> bool:
    return widget_id.split("-", 2)[-1].startswith(start)


def kind_of_request(state: ClientState) -> Kind:
    events = [
        widget.id
        for widget in state.widget_states.widgets
        if widget.trigger_value or widget.json_trigger_value
    ]
    if state.fragment_id and events and all(_key_begins(each, TICKER_KEY) for each in events):
        return "frame"
    return "stop" if any(_key_begins(each, STOP_KEY) for each in events) else "click"


def route_runs_through(admission: Admission, outbox: Outbox) -> None:
    threads = ThreadPoolExecutor(MOST_FRAMES_UNDER_WAY, "rapcore-frame")

    def start_frame(session: Any, fragment: str, run_script: Callable[[], None]) -> None:
        source = _frame_source(session, fragment)
        if source is None or source.needs_script:
            return run_script()

        def deliver(frame: list[Message]) -> None:
            if session._scriptrunner is None:
                admission.leave(session.id)
            _send_frame(session, fragment, source, frame)

        def make() -> None:
            outbox.post(session._event_loop, partial(deliver, source.next_messages()), at_once=True)

        threads.submit(make)
        return None

    @_wrap(AppSession, "handle_backmsg")
    def hear(usual: Callable[..., None], session: AppSession, message: BackMsg) -> None:
        start, state = partial(usual, session, message), message.rerun_script
        if message.HasField("rerun_script"):
            kind, source = kind_of_request(state), _frame_source(session, state.fragment_id)
            if kind == "frame" and source and source.needs_script:
                kind = "click"  # as a rule the run has ended, and the whole page is to be drawn
            elif kind == "frame":
                start = partial(start_frame, session, state.fragment_id, start)
            admission.ask(session.id, Request(start, kind, not state.fragment_id))
        else:
            start()

    @_wrap(AppSession, "_create_scriptrunner")
    def begin(usual: Callable[..., None], *arguments: Any) -> None:
        outbox.deliver()  # from here on, Streamlit would ignore what the last run has sent
        usual(*arguments)

    @_wrap(AppSession, "_on_scriptrunner_event")
    def tell(_: object, session: Any, sender: Any, event: Any, **details: Any) -> None:
        has_ended = event is ScriptRunnerEvent.SHUTDOWN

        def deliver() -> None:
            if has_ended and sender is session._scriptrunner:
                admission.leave(session.id)
            session._handle_scriptrunner_event_on_event_loop(sender, event, **details)

        outbox.post(session._event_loop, deliver, at_once=has_ended)


def send_messages_together() -> None:
    """Streamlit goes round its event loop, and through the kernel, several times for each."""

    @_wrap(AppSession, "flush_browser_queue")
    def flush(usual: Callable[..., list[ForwardMsg]], session: Any) -> list[ForwardMsg]:
        if session._browser_queue.is_empty():
            return []
        messages, server = usual(session), runtime.get_instance()
        visitor = server._session_mgr.get_active_session_info(session.id)
        if visitor is None:
            return messages
        try:
            for message in messages[:MOST_SENT_TOGETHER]:
                server._send_message(visitor, message)
        except SessionClientDisconnectedError:
            return messages  # Streamlit meets the same error, and sees to it
        return messages[MOST_SENT_TOGETHER:]

    @_wrap(AppSession, "_enqueue_forward_msg")
    def enqueue(usual: Callable[..., None], session: Any, message: ForwardMsg) -> None:
        if session._browser_queue.is_empty() or not message.HasField("delta"):
            usual(session, message)
        else:  # the first in the queue has woken the sender, and the run's end will again
            session._browser_queue.enqueue(message)
