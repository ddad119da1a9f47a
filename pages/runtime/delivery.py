"""Whether a widget must be sent its value.

A busy browser can draw a widget only after the run that set its value, and then reports the default
as a change. A value sent needlessly can undo a change that is on its way. So a value goes with
every run until the browser reports the widget, and then no more.
"""

from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.session.workspace import kept, workspace


def _was_reported(key: str) -> bool:
    """Streamlit has no public way to ask this. If its insides change, values are always sent."""
    context: Any = get_script_run_ctx()
    try:
        state = context.session_state._state
        return state._key_id_mapper.get_id_from_key(key) in state._new_widget_state.states
    except AttributeError:
        return False


def browser_has(key: str, likeness: object) -> bool:
    """On another page, or with another `likeness`, the same key is a new widget."""
    known: dict[str, object] = kept("widgets", dict)
    before, known[key] = known.get(key), (workspace().page, likeness)
    return before == known[key] and _was_reported(key)
