"""If one of these fails, Streamlit has changed a private name: mend pages/runtime/internals.py."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import streamlit
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.testing.v1 import AppTest

from pages.runtime import internals

ROOT = Path(__file__).parents[2]


def asking_page():
    import streamlit as st

    from pages.runtime import internals

    st.text(str(internals.was_reported("field")))
    st.text_input("Field", key="field")


def test_the_session_state_says_which_widgets_the_browser_reported():
    app = AppTest.from_function(asking_page, default_timeout=60).run()
    assert [error.message for error in app.exception] == []
    assert app.text[0].value == "False"
    assert app.text_input[0].set_value("x").run().text[0].value == "True"


def test_the_page_can_be_told_where_its_server_is():
    assert "BACKEND_BASE_URL" in internals.page_that_finds_its_server()


@pytest.mark.parametrize("attribute", [*internals.PAGE_STATES.values(), "BACKEND_BASE_URL"])
def test_the_pages_script_knows_the_name(attribute):
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    assert any(attribute.encode() in script.read_bytes() for script in scripts)


def test_a_components_events_have_an_id_of_their_own():
    assert re.fullmatch(".+mine.+events", internals.event_id("mine"))


@pytest.mark.parametrize(
    ("fragment", "keys", "is_frame"),
    [
        ("part", ["ticker-run"], True),
        ("part", ["ticker-run", "convergence"], False),
        ("part", ["my-ticker-run"], False),
        ("part", [], False),
        ("", ["ticker-run"], False),
    ],
)
def test_only_a_tick_counts_as_a_request_for_a_frame(fragment, keys, is_frame):
    state = ClientState(fragment_id=fragment)
    for key in keys:
        event = internals.event_id(f"$$ID-{'0' * 32}-{key}")
        state.widget_states.widgets.add(id=event, json_trigger_value="[{}]")
    assert internals.kind_of_request(state) == ("frame" if is_frame else "click")
    state.widget_states.widgets.add(id="a button", trigger_value=True)
    assert internals.kind_of_request(state) == "click"


def test_a_stop_button_is_told_from_other_clicks():
    state = ClientState()
    state.widget_states.widgets.add(id=f"$$ID-{'0' * 32}-stop-run", trigger_value=False)
    assert internals.kind_of_request(state) == "click"
    state.widget_states.widgets[0].trigger_value = True
    assert internals.kind_of_request(state) == "stop"


def test_tuning_finds_its_names():
    """In a process of its own, because tuning lasts. test_sharing_a_server.py runs the rest."""
    code = "from pages.runtime import tuning; tuning.apply()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_no_other_file_reaches_inside_streamlit():
    private = re.compile(r"streamlit\.runtime|streamlit import runtime|data-test-|_make_trigger_id")
    sources = [
        path
        for folder in ("pages", "assets", "harness", "benchmarks")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".js")
    ]
    assert [p.name for p in sources if private.search(p.read_text("utf-8"))] == ["internals.py"]
