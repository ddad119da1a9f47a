"""A plain table shows no more controls than it did at the release (556d002)."""

import pytest

from tests.pages.shown import children

# Counted in Chromium. Each tab, and each choice in a row of them, is one control.
RELEASED = {
    "what_if": {"Design": 15, "Trade-offs": 13, "Weak points": 12, "Scenarios": 14},
    "design": {"Components": 14, "Import": 11, "Save": 10},
    "solve": {None: 18},
    "compare": {"Race": 20, "Study": 13, "The paper": 11},
    "learn": {None: 22},
}
FOLDS = {"popover", "expander", "expandable"}
SINGLE = {
    *("button", "download_button", "link_button", "checkbox", "toggle", "selectbox", "multiselect"),
    *("slider", "select_slider", "number_input", "text_input", "text_area", "file_uploader", "tab"),
}


def controls_in(node):
    if node.type in FOLDS:
        return 1
    if node.type in ("button_group", "radio"):
        return len(node.options)
    return int(node.type in SINGLE) + sum(map(controls_in, children(node)))


@pytest.mark.parametrize("problem", ["pump", "benchmark"])
def test_a_plain_table_shows_no_more_controls_than_at_the_release(open_page, problem):
    page, too_many = open_page(f"/what_if?problem={problem}"), {}
    for path, tabs in RELEASED.items():
        page.go_to(path)
        for tab, released in tabs.items():
            if tab:
                page.open_tab(tab)
            shown = controls_in(page.find(f"page-{path}"))
            assert shown > 5
            if shown > released:
                too_many[path, tab] = shown
    assert too_many == {}


@pytest.mark.parametrize("path", ["design", "what_if"])
def test_an_answer_says_when_no_limit_holds_it_back(open_page, path):
    assert "spares no expense" not in open_page(f"/{path}?problem=pump").text(f"page-{path}")
    page = open_page(f"/{path}?problem=pump&limit.cost=none&limit.weight=none")
    assert "spares no expense" in page.text(f"page-{path}")
