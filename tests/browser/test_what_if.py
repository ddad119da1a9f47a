import csv
import io

import pytest
from playwright.sync_api import expect

from harness.driving import choose, enter, go_to, keyed, open_tab, plotted, press, select, settle


def click_point(page, key, x, y):
    chart = plotted(page, key)
    left, top = chart.evaluate(
        """(node, [x, y]) => {
            const {xaxis, yaxis} = node._fullLayout, line = node.data[0];
            y ??= line.y[line.x.indexOf(x)];
            return [xaxis._offset + xaxis.d2p(x), yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    box = chart.bounding_box()
    page.mouse.move(box["x"] + left, box["y"] + top)
    chart.locator(".hovertext").wait_for()
    page.mouse.click(box["x"] + left, box["y"] + top)


def test_moving_a_limit_shows_the_optimum_and_what_changed(visit, download):
    page = visit("/what_if")
    expect(keyed(page, "answer")).to_contain_text("0.986811")
    expect(keyed(page, "limit-1").locator("input")).to_have_value("191")
    keyed(page, "slider-1").get_by_role("slider").press("ArrowLeft")
    expect(keyed(page, "answer")).to_contain_text("0.986416")
    expect(keyed(page, "changes")).to_contain_text("one fewer type")
    expect(keyed(page, "limit-1").locator("input")).to_have_value("190")
    *_, total = csv.reader(io.StringIO(download(page, "-design-csv").decode("utf-8-sig")))
    assert (total[0], float(total[-1])) == ("Total", 190)


def test_a_target_and_the_remedy_for_one_out_of_reach(visit):
    page = visit("/what_if")
    choose(page, "goal", "Reach a target")
    expect(keyed(page, "answer")).to_contain_text("82 of 130")
    enter(page, "target", 0.99)
    expect(keyed(page, "answer")).to_contain_text("No design reaches the target")
    expect(keyed(page, "changes")).to_contain_text("the ceiling is 0.986811")
    press(page, "raise-0")
    expect(keyed(page, "answer")).to_contain_text("0.990")


def test_choosing_a_point_loads_its_design(visit):
    page = visit("/what_if")
    open_tab(page, "Trade-offs")
    expect(page.get_by_text("Complete: all")).to_be_visible()
    click_point(page, "curve", 82, None)
    expect(keyed(page, "answer")).to_contain_text("82 of 82")
    select(page, "view", "Map of cost by weight")
    click_point(page, "map", 130, 171)
    expect(keyed(page, "answer")).to_contain_text("0.971929")


def test_weak_points_and_the_mission_time(visit):
    page = visit("/what_if?problem=ship")
    before = keyed(page, "answer").locator("dd").first.inner_text()
    open_tab(page, "Weak points")
    expect(keyed(page, "raises")).to_contain_text("fewer failures")
    expect(plotted(page, "shares")).to_contain_text("Radar")
    open_tab(page, "Over time")
    enter(page, "mission-time", 500)
    expect(keyed(page, "answer")).not_to_contain_text(before)
    page.wait_for_function(
        "node => node.data[1].x[0] == 500", arg=plotted(page, "over-time").element_handle()
    )


def test_a_lock_made_by_hand_binds_the_searches_too(visit):
    page = visit("/what_if?problem=pump")
    open_tab(page, "By hand")
    select(page, "by-hand", "Pump")
    enter(page, "count-0", 0)
    enter(page, "count-1", 1)
    expect(keyed(page, "tried")).to_contain_text("more failures than the optimum")
    keyed(page, "lock").locator("label").first.click()
    expect(keyed(page, "constraints")).to_contain_text("Locked: Pump")
    keyed(page, "rule-out-1").locator("label").click()
    expect(keyed(page, "message")).to_contain_text("which is ruled out")
    select(page, "by-hand", "Sensor")
    keyed(page, "rule-out-0").locator("label").click()
    expect(keyed(page, "constraints")).to_contain_text("Ruled out: Sensor: Basic")
    settle(page)
    optimum = keyed(page, "answer").locator("dd").first.inner_text()
    go_to(page, "Solve")
    choose(page, "speed-run", "Full")
    press(page, "run")
    expect(keyed(page, "result")).to_contain_text(optimum)
    expect(keyed(page, "result").get_by_role("cell", name="1 × Heavy", exact=True)).to_be_visible()


def test_scenarios_side_by_side(visit):
    page = visit("/what_if")
    open_tab(page, "Scenarios")
    for name, weight in (("Heavy", 191), ("Light", 159)):
        enter(page, "limit-1", weight)
        enter(page, "scenario-name", name)
        press(page, "keep-scenario")
        expect(keyed(page, "scenarios")).to_contain_text(name)
    expect(keyed(page, "scenarios").locator("tr.marked").first).to_have_text(
        "Reliability0.9868110.954565"
    )
    press(page, "load-scenario")
    expect(keyed(page, "answer")).to_contain_text("0.986811")
    press(page, "delete-scenario")
    expect(keyed(page, "scenarios")).not_to_contain_text("Heavy")
    press(page, "undelete")
    expect(keyed(page, "scenarios")).to_contain_text("Heavy")


@pytest.mark.parametrize(
    ("tab", "key", "field", "value"),
    [("Over time", "over-time", "mission-time", 50), ("Trade-offs", "curve", "limit-1", 200)],
)
def test_a_zoom_ends_with_its_question(visit, tab, key, field, value):
    page = visit("/what_if?problem=ship")
    open_tab(page, tab)
    box = plotted(page, key).bounding_box()
    page.mouse.move(box["x"] + 500, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 600, box["y"] + 180, steps=8)
    page.mouse.up()
    zoom = f"document.querySelector('.st-key-{key} .js-plotly-plot')?.zoom"
    page.wait_for_function(f"{zoom}?.xaxis")
    enter(page, field, value)
    page.wait_for_function(f"{zoom} && !{zoom}.xaxis")


def test_the_tables_of_a_design_are_never_cut_off(visit):
    page = visit("/what_if", viewport={"width": 1280, "height": 720})
    tables = keyed(page, "page-what_if").locator(".rap-table")
    expect(tables).to_have_count(2)
    assert tables.evaluate_all("all => all.map(t => t.scrollWidth - t.clientWidth)") == [0, 0]
