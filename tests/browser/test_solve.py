import csv
import io
import re

import pytest
from playwright.sync_api import expect

from harness.driving import choose, edit_cell, enter, go_to, keyed, plotted, press, settle
from rapcore import Settings, load, solve


def run_to_the_end(page):
    choose(page, "speed-run", "Full")
    press(page, "run")
    expect(keyed(page, "result")).to_contain_text("of solver time")


def evaluations_alone(seed=1):
    return f"{solve(load('benchmark'), 'tsa', Settings(seed=seed)).evaluations:,} evaluations"


def test_a_newcomer_runs_the_benchmark_changes_it_and_runs_again(visit):
    page = visit()
    expect(page.get_by_role("heading", name="Benchmark, 14 subsystems")).to_be_visible()
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("Tabu length")
    expect(plotted(page, "allocation")).to_contain_text("Current")
    expect(plotted(page, "convergence")).to_contain_text("SA phase")
    result = keyed(page, "result")
    for words in (
        "0.986811",
        "130 of 130",
        "191 of 191",
        "is optimal",
        "10 rounds in a row",
        "The best design came from TS",
        evaluations_alone(),
    ):
        expect(result).to_contain_text(words)
    expect(result.locator(".rap-diagram .block")).to_have_count(14)
    expect(plotted(page, "allocation")).to_contain_text("weight 191 of 191")

    go_to(page, "Design")
    edit_cell(page, 2, 2, "0.99")
    go_to(page, "Solve")
    expect(result).to_contain_text("Out of date")
    expect(result).to_contain_text("0.986811")
    enter(page, "limit-1", 170)
    run_to_the_end(page)
    expect(result).to_contain_text("of 170")
    expect(result).to_contain_text("is optimal")
    expect(result).not_to_contain_text("Out of date")


@pytest.mark.parametrize(("method", "fact"), [("GA", "Spread"), ("ACO", "Pheromone")])
def test_a_population_shows_what_it_favours(visit, method, fact):
    page = visit()
    choose(page, "method", method)
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text(fact, timeout=90_000)  # it may be compiling
    expect(plotted(page, "leanings")).to_contain_text("Type")
    choose(page, "speed-run", "Full")
    expect(keyed(page, "result")).to_contain_text(f"{method} with seed 1")


def test_the_live_chart_keeps_its_node_and_its_zoom(visit):
    page = visit()
    choose(page, "speed-run", "Slow")
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("0.9")
    chart = plotted(page, "convergence")
    node, box = chart.element_handle(), chart.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 180, steps=8)
    page.mouse.up()
    page.wait_for_function("node => node.zoom.xaxis", arg=node)
    zoom = node.evaluate("node => node.layout.xaxis.range")
    assert zoom[0] > 0
    blank_frames = node.evaluate(
        """async node => {
            let blank = 0, updates = 0;
            node.on("plotly_afterplot", () => updates++);
            while (updates < 10) {
                await new Promise(requestAnimationFrame);
                blank += !node.isConnected || !node.querySelector(".js-line");
            }
            return blank;
        }"""
    )
    assert blank_frames == 0
    press(page, "stop-run")
    expect(keyed(page, "result")).to_contain_text("Stopped on request")
    assert node.evaluate("node => node.isConnected && node.layout.xaxis.range") == zoom
    page.mouse.dblclick(box["x"] + 300, box["y"] + 120)
    page.wait_for_function("node => node.layout.xaxis.range[0] == 0", arg=node)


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


def test_typing_survives_the_end_of_a_run(visit):
    page = visit()
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("Phase")
    field = keyed(page, "limit-0").locator("input")
    field.fill("12")
    expect(keyed(page, "result")).to_contain_text("130 of 130")
    expect(field).to_have_value("12")


def test_edits_made_without_waiting_all_count(visit):
    page = visit()
    for key, value in (("limit-0", "100"), ("seed", "4"), ("limit-1", "170")):
        keyed(page, key).locator("input").fill(value)
    press(page, "run")
    choose(page, "speed-run", "Full")
    for words in ("of 100", "of 170", "seed 4"):
        expect(keyed(page, "result")).to_contain_text(words)


def test_a_reload_mid_run_keeps_the_problem_and_ends_the_run(visit):
    page = visit()
    enter(page, "limit-0", 120)
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("Phase")
    page.reload()
    expect(keyed(page, "limit-0").locator("input")).to_have_value("120")
    expect(keyed(page, "progress")).to_contain_text("Press Run")


def test_parameters_the_published_preset_and_a_refused_value(visit):
    page = visit()
    press(page, "parameters")
    press(page, "as-published")
    expect(keyed(page, "tabu_max").locator("input")).to_have_value("42")
    enter(page, "cooling", 5)
    expect(keyed(page, "message")).to_contain_text("cooling must be a number from 0.01")
    expect(keyed(page, "cooling").locator("input")).to_have_value("0.9")


def test_the_optimum_can_be_hidden_and_the_trace_downloaded(visit, download):
    page = visit()
    expect(keyed(page, "stage")).to_contain_text("Proven optimum")
    keyed(page, "show-optimum").locator("label").click()
    expect(keyed(page, "stage")).not_to_contain_text("Proven optimum")
    run_to_the_end(page)
    expect(plotted(page, "convergence")).not_to_contain_text("Proven optimum")
    expect(keyed(page, "page-solve")).not_to_contain_text("optimal")
    rows = list(csv.DictReader(io.StringIO(download(page, "-trace-csv").decode("utf-8-sig"))))
    best = [row for row in rows if row["event"] == "improvement"][-1]
    assert float(best["reliability"]) == pytest.approx(0.986811015873)


def test_a_link_gives_another_visitor_the_same_run_and_nothing_else_is_shared(visit, server):
    page = visit()
    enter(page, "seed", 77)
    expect(keyed(visit(), "seed").locator("input")).to_have_value("1")
    press(page, "link")
    address = page.locator("code").inner_text()
    student = visit(address.removeprefix(server.url))
    run_to_the_end(student)
    expect(keyed(student, "result")).to_contain_text(f"seed 77: {evaluations_alone(77)}")


def test_a_bad_link_is_refused(visit):
    page = visit("/?problem=ship&cooling=7")
    expect(keyed(page, "message")).to_contain_text("cooling must be")
    expect(page.get_by_role("heading", name="Benchmark, 14 subsystems")).to_be_visible()


@pytest.mark.parametrize("path", ["solve", "what_if", "design"])
def test_a_deep_link_on_a_fresh_server(own_server, visit, path):
    page = visit(f"/{path}?problem=ship", at=own_server)
    expect(keyed(page, "limit-2").locator("input")).to_have_value("1500")
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    expect(page).to_have_url(re.compile(f"/{path}$"))
    go_to(page, "Learn")
    expect(keyed(page, "forward")).to_be_visible()


def test_the_keyboard_alone_runs_a_search(visit):
    page = visit()
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("!!document.activeElement.closest('.st-key-run')"):
            break
    page.keyboard.press("Enter")
    settle(page)
    expect(keyed(page, "progress")).to_contain_text("Phase")


@pytest.mark.parametrize("path", ["design", "solve", "what_if", "compare", "learn"])
def test_nothing_spills_over_a_dark_phone_screen(visit, path):
    page = visit(f"/{path}", viewport={"width": 390, "height": 844}, color_scheme="dark")
    assert (
        page.get_by_test_id("stMain").evaluate("main => main.scrollWidth - main.clientWidth") == 0
    )


def test_a_first_visit_is_welcomed_and_a_second_is_not(visit):
    page = visit(viewport={"width": 1280, "height": 720})
    expect(keyed(page, "welcome")).to_contain_text("which components to fit", use_inner_text=True)
    expect(keyed(page, "run")).to_be_in_viewport()
    expect(keyed(page, "stage")).to_contain_text("The random start")
    expect(keyed(page, "stage")).to_contain_text("193 of 191: over")
    expect(keyed(visit(beside=page), "welcome")).to_be_hidden()
    expect(keyed(visit("/?seed=2"), "welcome")).to_be_hidden()
    press(page, "bring")
    expect(keyed(page, "upload")).to_be_visible()


def test_on_a_phone_the_chart_comes_into_view(visit):
    page = visit(viewport={"width": 390, "height": 844})
    press(page, "watch")
    expect(plotted(page, "convergence")).to_be_in_viewport(ratio=0.9)
