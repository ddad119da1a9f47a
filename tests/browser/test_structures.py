from playwright.sync_api import expect

from harness.driving import choose, enter, go_to, keyed, open_tab, press, select, settle
from tests.browser.test_design import stored


def test_grouping_by_picking_then_by_formula_then_renaming(visit):
    page = visit("/design?problem=pump")
    press(page, "structure")
    keyed(page, "pieces").locator("input").click()
    for name in ("Sensor", "Controller"):
        page.get_by_role("option", name=name).click()
        settle(page)
    keyed(page, "pieces").locator("input").press("Tab")
    press(page, "any-of")
    expect(keyed(page, "drawing").locator(".branch")).to_have_count(2)
    expect(keyed(page, "formula").locator("input")).to_have_value("Sensor or Controller")

    enter(page, "formula", "2 of (Sensor, Controler, Pump)")
    expect(keyed(page, "check")).to_contain_text("▶Controler")
    expect(keyed(page, "check")).to_contain_text('The nearest is "Controller"')
    expect(keyed(page, "formula").locator("input")).to_have_value("2 of (Sensor, Controler, Pump)")
    enter(page, "formula", "2 of (Sensor, Controller, Pump)")
    expect(keyed(page, "drawing").locator(".vote")).to_have_text("2/3")
    page.keyboard.press("Escape")

    press(page, "subsystems")
    enter(page, "new-name", "Main pump")
    select(page, "subsystem", "Pump")
    press(page, "rename-subsystem")
    expect(keyed(page, "drawing")).to_contain_text("Main pump")
    assert stored(page).inputs.structure == '2 of (Sensor, Controller, "Main pump")'


def test_the_bridge_is_chosen_explained_and_searched(visit, download):
    page = visit("/what_if")
    press(page, "problems")
    choose(page, "built-in", "Bridge network (illustrative)")
    expect(page.locator(".rap-diagram .again")).to_have_count(3)
    expect(keyed(page, "answer")).not_to_contain_text("not proved")
    assert b"Likeliest minimal cut sets" in download(page, "-report-html")
    open_tab(page, "Weak points")
    expect(keyed(page, "cut-sets")).to_contain_text("Pump A and Pump B")
    expect(keyed(page, "importance")).to_contain_text("Birnbaum")
    go_to(page, "Solve")
    choose(page, "speed-run", "Full")
    press(page, "run")
    expect(keyed(page, "result")).to_contain_text("is optimal")
