from playwright.sync_api import expect

from harness.driving import (
    choose,
    edit_cell,
    enter,
    go_to,
    keyed,
    open_cell,
    open_tab,
    plotted,
    press,
    settle,
)
from rapcore.project.project_file import load_project
from rapcore.project.rules import rules_of
from tests.browser.test_design import stored
from tests.project.test_round_trips import VERSION_1


def test_rules_are_asked_for_set_once_and_drawn(visit):
    page = visit("/design?problem=pump")
    expect(keyed(page, "page-design")).not_to_contain_text("common cause")
    press(page, "subsystems")
    press(page, "show-rules")
    page.keyboard.press("Escape")
    keyed(page, "rules").wait_for()
    settle(page)
    open_cell(page, 2, 3, "rules")
    page.get_by_role("option", name="standby").click()
    page.wait_for_timeout(300)
    settle(page)
    edit_cell(page, 2, 4, "99%", "rules")
    edit_cell(page, 2, 5, "0.1", "rules")
    expect(keyed(page, "check")).to_contain_text("common cause cannot go with")
    press(page, "undo")
    settle(page)
    edit_cell(page, 0, 5, "0.1", "rules")
    edit_cell(page, 4, 3, "2")
    rules = rules_of(stored(page).inputs.table)
    assert rules["Pump"] == {"redundancy": "standby", "switch": "99%", "common_cause": ""}

    go_to(page, "What if")
    sensor, _, pump = (page.locator(".rap-diagram .block").nth(at) for at in range(3))
    expect(sensor).to_contain_text("common cause 10%")
    expect(pump).to_contain_text("switch 0.99")
    expect(pump.locator(".running")).to_have_count(1)
    expect(pump.locator(".spare").first).to_be_visible()
    open_tab(page, "Weak points")
    expect(plotted(page, "shares")).to_contain_text("The switch")
    expect(keyed(page, "page-what_if")).to_contain_text("More units cannot cure")


def test_the_cheapest_design_for_a_downtime_never_says_reliability(visit):
    page = visit("/what_if?problem=data-centre")
    choose(page, "goal", "Reach a target")
    enter(page, "downtime", 0.5)
    expect(keyed(page, "answer")).to_contain_text("Downtime a year")
    assert stored(page).target.reliability == 1 - 0.5 / 8760
    for tab in ("Trade-offs", "Weak points", "By hand", "Over time", "Scenarios", "Design"):
        open_tab(page, tab)
        if tab == "Scenarios":
            press(page, "keep-scenario")
            expect(keyed(page, "scenarios")).to_contain_text("30 min down a year")
        expect(page.get_by_role("tabpanel", name=tab)).not_to_contain_text("eliab")
    go_to(page, "Solve")
    choose(page, "speed-run", "Full")
    press(page, "run")
    expect(keyed(page, "result")).to_contain_text("is optimal")
    expect(plotted(page, "convergence")).to_contain_text("Availability")
    expect(keyed(page, "page-solve")).not_to_contain_text("eliab")


def test_an_unbelievable_answer_offers_a_beta_factor(visit):
    page = visit("/what_if?problem=pump&limit.cost=none&limit.weight=none")
    expect(keyed(page, "independence")).to_contain_text("rests on units failing independently")
    press(page, "try-beta")
    expect(page.locator(".rap-diagram .shared")).to_have_count(3)
    expect(keyed(page, "try-beta")).to_have_count(0)


def test_a_browsers_version_1_work_opens_whole(visit):
    page = visit("/what_if")
    text = VERSION_1.read_text("utf-8").replace('"power"', '"quantity"')
    page.evaluate("text => localStorage.setItem('rapcore.project', text)", text)
    page.reload()
    expect(keyed(page, "limit-2")).to_contain_text("Limit on quantity (W)")
    enter(page, "limit-0", 241)
    assert stored(page).scenarios == load_project(text).scenarios
