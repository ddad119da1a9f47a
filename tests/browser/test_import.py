from playwright.sync_api import expect

from harness.driving import enter, keyed, open_tab, press, settle, upload
from rapcore.project.examples import EXAMPLES
from tests.browser.test_design import accept, stored

PARTS = """Assembly,Ref Des,Part,Qty,Failure rate,Unit cost
Supply,U1,Regulator,1,9,4
Supply,"C1, C2",<b>Capacitor</b>,2,3,1
Logic,U2,Processor,1,15.5,9
Rack,,,,30.5,15
"""


def answer(page, label):
    keyed(page, "reading").get_by_role("button", name=label, exact=True).click()
    settle(page)


def test_a_parts_list_is_asked_about_with_buttons_and_said_back(visit):
    page = visit("/design")
    open_tab(page, "Import")
    keyed(page, "paste").locator("textarea").fill(PARTS)
    page.keyboard.press("Control+Enter")
    reading = keyed(page, "reading")
    expect(reading).to_contain_text("What unit are its bare numbers in?")
    expect(reading).not_to_contain_text("--")
    expect(keyed(page, "accept")).to_have_count(0)
    answer(page, "per million hours")
    answer(page, "Parts that must all work")
    expect(reading).to_contain_text("Each row is a part")
    expect(reading).to_contain_text('"Failure rate" gives the failure rate, per million hours')
    expect(reading).to_contain_text('Row 5 ("Rack"): skipped as a total')

    press(page, "read-afresh")
    expect(reading).to_contain_text("What are they?")
    answer(page, "Parts that must all work")
    answer(page, "FIT")
    enter(page, "read-mission", 5000)
    accept(page)
    inputs = stored(page).inputs
    assert (inputs.table.row_kind, inputs.mission_time) == ("parts", 5000)
    assert [float(cell) for cell in inputs.table.column("failure_rate")] == [9e-9, 3e-9, 15.5e-9]


def test_repair_times_bring_availability_though_a_mission_was_set(visit):
    page = visit("/design?problem=ship")
    upload(page, "plant.csv", b"Equipment,MTBF (h),MTTR (h),Cost ($)\nUPS,250000,8,900\n")
    expect(keyed(page, "reading")).to_contain_text("Its availability will be measured.")
    accept(page)
    inputs = stored(page).inputs
    in_dollars = 1000 * EXAMPLES["ship"].inputs.limits["cost"]  # the ship's costs are in k$
    assert (inputs.measured, inputs.limits) == ("availability", {"cost": in_dollars})
