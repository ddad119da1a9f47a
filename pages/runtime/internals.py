"""Every private Streamlit name that we rely on. Check each before allowing a new version."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

from streamlit import runtime
from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.runtime.scriptrunner import get_script_run_ctx

PAGE_STATES = {"script": "data-test-script-state", "connection": "data-test-connection-state"}
"""The attributes in which the page shows whether it is busy, and whether it is connected."""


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


def event_id(component_id: str) -> str:
    """The widget under which a browser reports a component's events."""
    return _make_trigger_id(component_id, "events")


def page_that_finds_its_server() -> str:
    """Streamlit's HTML, told that the server is in the folder of its own address."""
    html = files("streamlit").joinpath("static", "index.html").read_text("utf-8")
    setting = "window.__streamlit = {BACKEND_BASE_URL: new URL('.', location).href}"
    return html.replace("<head>", f"<head><script>{setting}</script>", 1)
