"""A live run against real keystrokes, clicks and reloads."""

import re

import pytest
from playwright.sync_api import expect

from harness.driving import (
    choose,
    enter,
    go_to,
    keyed,
    plotted,
    press,
)
from tests.pages.test_solve import evaluations_alone


def test_a_first_visit_is_welcomed_and_a_second_is_not(visit):
    page = visit(viewport={"width": 1280, "height": 720})
    expect(page.get_by_role("heading", name="Benchmark, 14 subsystems")).to_be_visible()
    expect(keyed(page, "welcome")).to_contain_text("which components to fit", use_inner_text=True)
    expect(keyed(page, "run")).to_be_in_viewport()
    expect(keyed(page, "stage")).to_contain_text("The random start")
    expect(keyed(page, "stage")).to_contain_text("193 of 191: over")
    expect(keyed(visit(beside=page), "welcome")).to_be_hidden()
    press(page, "bring")
    expect(keyed(page, "upload")).to_be_visible()


def test_the_keyboard_alone_runs_a_search_and_typing_survives_its_end(visit):
    page = visit("/?seed=1")
    expect(keyed(page, "welcome")).to_be_hidden()
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("!!document.activeElement.closest('.st-key-run')"):
            break
    page.keyboard.press("Enter")
    expect(keyed(page, "progress")).to_contain_text("Phase")
    field = keyed(page, "limit-0").locator("input")
    field.fill("12")
    expect(plotted(page, "allocation")).to_contain_text("Current")
    expect(plotted(page, "convergence")).to_contain_text("Temperature")
    result = keyed(page, "result")
    expect(result).to_contain_text("130 of 130")
    expect(field).to_have_value("12")
    expect(result).to_contain_text(evaluations_alone())
    expect(result.locator(".rap-diagram .block")).to_have_count(14)
    expect(plotted(page, "allocation")).to_contain_text("weight 191 of 191")


def test_pausing_leaving_and_editing_mid_run_do_not_change_it(visit):
    page = visit()
    choose(page, "speed-run", "Slow")
    keyed(page, "run").locator("button").dblclick()
    progress = keyed(page, "progress")
    expect(progress).to_contain_text("0.9")
    press(page, "pause-run")
    expect(progress).to_contain_text("paused")
    paused = progress.inner_text()
    page.wait_for_timeout(700)
    assert progress.inner_text() == paused
    press(page, "pause-run")
    go_to(page, "Learn")
    go_to(page, "Solve")
    enter(page, "limit-0", 100)
    expect(keyed(page, "remarks")).to_contain_text("Out of date")
    choose(page, "speed-run", "Full")
    expect(keyed(page, "result")).to_contain_text(evaluations_alone())


def test_edits_made_without_waiting_all_count_and_a_reload_mid_run_keeps_them(visit, server):
    page = visit()
    for key, value in (("limit-0", "100"), ("seed", "4"), ("limit-1", "170")):
        keyed(page, key).locator("input").fill(value)
    press(page, "run")
    choose(page, "speed-run", "Full")
    for words in ("of 100", "of 170", "seed 4"):
        expect(keyed(page, "result")).to_contain_text(words)

    choose(page, "speed-run", "Slow")
    press(page, "run")
    expect(keyed(page, "stop-run").locator("button")).to_be_enabled()
    expect(keyed(page, "progress")).to_contain_text("Phase")
    page.reload()
    expect(keyed(page, "limit-0").locator("input")).to_have_value("100")
    expect(keyed(page, "progress")).to_contain_text("Press Run")

    press(page, "link")
    expect(page.locator("code")).to_contain_text(f"{server.url}/solve?")
    page.keyboard.press("Escape")
    press(page, "parameters")
    enter(page, "cooling", 5)
    expect(keyed(page, "field-cooling")).to_contain_text("a number from 0.01")
    expect(keyed(page, "cooling").locator("input")).to_have_value("5")


@pytest.mark.parametrize("path", ["solve", "what_if", "design"])
def test_a_deep_link_on_a_fresh_server(own_server, visit, path):
    page = visit(f"/{path}?problem=ship", at=own_server)
    expect(keyed(page, "limit-2").locator("input")).to_have_value("1500")
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    expect(page).to_have_url(re.compile(f"/{path}$"))
    go_to(page, "Learn")
    expect(keyed(page, "forward")).to_be_visible()


def test_a_run_goes_on_in_place_after_a_lost_connection(visit):
    page = visit("/solve?problem=demonstration")
    page.add_init_script(
        """window.WebSocket = class extends WebSocket {
             constructor(...given) { super(...given); window.socket = this; } };"""
    )
    page.reload()
    choose(page, "speed-run", "Slow")
    press(page, "run")
    progress = keyed(page, "progress")
    for _ in range(2):
        expect(progress).to_contain_text("Evaluations")
        for _ in range(3):
            expect(progress).not_to_have_text(progress.text_content())
        page.evaluate("(window.lost = window.socket).close()")
        page.wait_for_function("window.socket !== window.lost && window.socket.readyState === 1")
    choose(page, "speed-run", "Full")
    expect(page.get_by_text("This design is optimal.")).to_be_visible()
    expect(page.locator(".rap-commentary")).to_have_count(1)
