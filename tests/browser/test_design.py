import json

import pytest
from playwright.sync_api import expect

from harness.driving import (
    choose,
    edit_cell,
    enter,
    go_to,
    keyed,
    open_tab,
    plotted,
    press,
    select,
    settle,
    upload,
)
from rapcore.project.examples import benchmark
from rapcore.project.project_file import load_project
from rapcore.reading.reader import read_table
from tests.reference import HOSTILE_NAMES, WIDE_TABLE


def stored(page):
    settle(page)
    page.wait_for_timeout(200)
    return load_project(page.evaluate("localStorage.getItem('rapcore.project')"))


def accept(page):
    press(page, "accept")
    keyed(page, "editor").wait_for()
    settle(page)


def test_three_edits_in_a_row_then_undo_and_reset(visit):
    page = visit("/design")
    edit_cell(page, 0, 2, "0.5")
    edit_cell(page, 1, 3, "cheap")
    edit_cell(page, 2, 4, "7")
    expect(keyed(page, "check")).to_contain_text('subsystem "1", component "2", column "cost"')
    rows = stored(page).inputs.table.rows
    assert (rows[0][2], rows[1][3], rows[2][4]) == ("0.5", "cheap", "7")
    go_to(page, "Solve")
    go_to(page, "Design")
    edit_cell(page, 1, 3, "2")
    expect(keyed(page, "check")).to_contain_text("14 subsystems, 48 choices")
    assert stored(page).inputs.table.rows[2][4] == "7"
    press(page, "undo")
    expect(keyed(page, "check")).to_contain_text('"cheap" is not a number')
    press(page, "reset")
    expect(keyed(page, "check")).to_contain_text("14 subsystems, 48 choices")
    assert stored(page).inputs == benchmark()
    enter(page, "limit-0", 10)
    expect(keyed(page, "check")).to_contain_text("the minimum is 34")


def test_pasting_into_a_blank_table_then_changing_its_shape(visit):
    page = visit("/design", permissions=["clipboard-read", "clipboard-write"])
    select(page, "example", "Blank table")
    page.evaluate(
        "navigator.clipboard.writeText('A\\tx\\t0.9\\t1\\t2\\nA\\ty\\t95%\\t3\\t4\\nB\\tz\\t0.8\\t5\\t6')"
    )
    grid = keyed(page, "editor").locator(".dvn-scroller")
    grid.click(position={"x": 80, "y": 50})
    page.wait_for_timeout(300)
    page.keyboard.press("Control+v")
    expect(keyed(page, "check")).to_contain_text("2 subsystems, 3 choices")
    grid.click(position={"x": 15, "y": 50})
    page.wait_for_timeout(300)
    page.keyboard.press("Delete")
    expect(keyed(page, "check")).to_contain_text("2 subsystems, 2 choices")
    edit_cell(page, 1, 3, "50")

    press(page, "subsystems")
    enter(page, "new-name", "Valve")
    press(page, "rename-subsystem")
    page.keyboard.press("Escape")
    press(page, "columns")
    enter(page, "new-resource", "Power (W)")
    enter(page, "new-limit", 40)
    press(page, "add-resource")
    expect(keyed(page, "limit-2")).to_contain_text("Limit on power (W)")
    inputs = stored(page).inputs
    assert inputs.table.rows == (
        ("Valve", "y", "95%", "3", "4", "0"),
        ("B", "z", "0.8", "50", "6", "0"),
    )
    assert inputs.limits == {"power": 40}


def test_the_wide_table_is_shown_before_it_replaces_anything(visit):
    page = visit("/design")
    enter(page, "name", "Mine")
    upload(page, "wide.csv", (WIDE_TABLE).read_bytes())
    expect(keyed(page, "reading")).to_contain_text("The table is wide")
    assert stored(page).inputs.name == "Mine"
    accept(page)
    expect(keyed(page, "check")).to_contain_text("A k column is in force")
    go_to(page, "What if")
    expect(keyed(page, "answer")).to_contain_text("0.607659")
    keyed(page, "use-k").locator("label").first.click()
    expect(keyed(page, "answer")).to_contain_text("0.986811")


def test_a_widget_that_is_drawn_late_keeps_its_value(visit):
    page, held = visit("/solve"), []
    page.route("**/NumberInput*.js", lambda route: held.append(route))
    page.goto(page.url.replace("/solve", "/design"))
    enter(page, "name", "Mine")
    assert held
    for route in held:
        route.continue_()
    expect(keyed(page, "limit-0").locator("input")).to_have_value("130")


def test_pasted_text_with_a_column_to_map(visit, download):
    page = visit("/design")
    open_tab(page, "Import")
    assert read_table(download(page, "-template-xlsx")).faults == []
    keyed(page, "paste").locator("textarea").fill("Stage\tPart\tPs\tPrice\nA\t007\t0,9\t1")
    page.keyboard.press("Control+Enter")
    expect(keyed(page, "reading")).to_contain_text("no reliability column")
    select(page, "role-C", "reliability")
    accept(page)
    assert stored(page).inputs.table.rows == (("A", "007", "0.9", "1"),)


def test_a_project_downloads_and_opens_elsewhere_and_a_newer_one_is_refused(visit, download):
    page = visit("/design?problem=ship&seed=5")
    edit_cell(page, 0, 3, "19")
    open_tab(page, "Save")
    data = download(page, "-json")
    assert read_table(download(page, "-table-xlsx")).table == load_project(data).inputs.table

    other = visit("/design")
    upload(other, "ship.json", data)
    accept(other)
    assert stored(other) == stored(page) == load_project(data)
    upload(other, "newer.json", json.dumps(json.loads(data) | {"version": 99}).encode())
    expect(other.get_by_role("alert")).to_contain_text("from a newer rapcore")
    assert stored(other) == load_project(data)


def test_work_survives_a_reload_a_new_tab_and_a_server_restart(own_server, visit):
    page = visit("/design", at=own_server)
    edit_cell(page, 2, 2, "0.99")
    go_to(page, "What if")
    open_tab(page, "Scenarios")
    press(page, "keep-scenario")
    expect(keyed(page, "scenarios")).to_contain_text("optimal")
    answer = keyed(page, "answer").locator("dd").first.inner_text()
    assert answer != "0.986811"
    page.reload()
    expect(keyed(page, "answer")).to_contain_text(answer)
    expect(keyed(visit("/what_if", at=own_server, beside=page), "answer")).to_contain_text(answer)

    go_to(page, "Solve")
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("Phase")
    own_server.stop()
    own_server.start()
    expect(keyed(page, "progress")).to_contain_text("Press Run")
    go_to(page, "What if")
    expect(keyed(page, "answer")).to_contain_text(answer)
    open_tab(page, "Scenarios")
    expect(keyed(page, "scenarios")).to_contain_text(answer)


@pytest.mark.parametrize(("choice", "kept"), [("keep-mine", "0.22"), ("take-theirs", "0.11")])
def test_two_tabs_do_not_overwrite_each_other(visit, choice, kept):
    first = visit("/design")
    second = visit("/design", beside=first)
    edit_cell(first, 0, 2, "0.11")
    edit_cell(second, 0, 2, "0.22")
    expect(keyed(second, "storage-trouble")).to_contain_text("Another tab has saved different work")
    assert stored(first).inputs.table.rows[0][2] == "0.11"
    press(second, choice)
    expect(keyed(second, choice)).to_have_count(0)
    project = stored(second)
    cells = [owner.inputs.table.rows[0][2] for owner in (project, *project.scenarios)]
    assert (cells[0], sorted(cells)) == (kept, ["0.11", "0.22"])


def test_a_link_sets_the_visitors_own_table_aside(visit):
    page = visit("/design")
    edit_cell(page, 0, 2, "0.11")
    stored(page)
    linked = visit("/solve?problem=pump", beside=page)
    expect(keyed(linked, "message")).to_contain_text("Your table is kept")
    project = stored(linked)
    assert project.inputs.name.startswith("Pump station")
    assert project.scenarios[0].inputs.table.rows[0][2] == "0.11"


def test_unreadable_saved_work_is_not_written_over(visit):
    page = visit()
    page.evaluate("localStorage.setItem('rapcore.project', '{damaged')")
    page.reload()
    expect(keyed(page, "storage-trouble")).to_contain_text("cannot be opened")
    enter(page, "seed", 3)
    assert page.evaluate("localStorage.getItem('rapcore.project')") == "{damaged"
    press(page, "discard-saved")
    expect(keyed(page, "discard-saved")).to_have_count(0)
    assert stored(page).settings.seed == 3


def test_a_full_storage_is_reported(visit):
    page = visit()
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('quota') } }")
    enter(page, "seed", 3)
    expect(keyed(page, "storage-trouble")).to_contain_text("cannot keep the project")


def test_names_stay_text_on_every_page_and_in_the_report(visit, download, tmp_path):
    names = [*HOSTILE_NAMES, ":smile: www.a.b", "</script><b>y"]
    lines = [f"{subsystem},{component},0.9,1" for subsystem in names for component in names]
    page = visit("/design")
    upload(
        page, "*a*.csv", "\n".join(["subsystem,component,reliability,<b>$c$*d*", *lines]).encode()
    )
    accept(page)
    enter(page, "limit-0", 25)

    def check(where, expected):
        for name in expected:
            expect(where).to_contain_text(name)
        expect(
            where.locator("em, .katex, img, a[href*='a.b'], b:text-is('x'), b:text-is('y')")
        ).to_have_count(0)

    check(keyed(page, "page-design"), ["<b>$c$*d*"])
    go_to(page, "What if")
    check(keyed(page, "page-what_if"), [*names, "*a*"])
    open_tab(page, "Weak points")
    check(plotted(page, "shares"), names)
    open_tab(page, "By hand")
    for index, name in enumerate(names):
        check(keyed(page, f"count-{index}"), [name])
    go_to(page, "Solve")
    choose(page, "speed-run", "Full")
    press(page, "run")
    check(keyed(page, "result"), names)
    check(plotted(page, "allocation"), HOSTILE_NAMES)

    (tmp_path / "report.html").write_bytes(download(page, "-report-html"))
    report, requests = page.context.new_page(), []
    report.on("request", lambda request: requests.append(request.url))
    report.goto((tmp_path / "report.html").as_uri())
    check(report.locator("body"), [*names, "proven optimum: optimal"])
    expect(report.locator(".js-plotly-plot")).to_have_count(3)
    assert requests == [report.url]


def test_an_edit_shows_its_consequence_on_the_same_page(visit):
    page = visit("/design?problem=pump")
    before = keyed(page, "answer").locator("dd").first.inner_text()
    edit_cell(page, 4, 4, "6")
    expect(keyed(page, "changes")).to_contain_text("the same as before")
    edit_cell(page, 5, 3, "20")
    expect(keyed(page, "changes")).to_contain_text(f"which reached {before}")
    expect(keyed(page, "changes")).to_contain_text("two fewer Heavy")
    expect(keyed(page, "drawing").locator(".marked").last).to_contain_text("Pump")
