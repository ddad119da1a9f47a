"""What Plotly draws, and what clicks and drags do to it."""

from playwright.sync_api import expect

from harness.driving import (
    choose,
    enter,
    go_to,
    keyed,
    open_tab,
    plotted,
    press,
    select,
)
from tests.pages.test_odd_problems import ODD, tour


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


def zoom_in(page, key, left, right):
    """Drag between these distances from the chart's left edge."""
    box = plotted(page, key).bounding_box()
    page.mouse.move(box["x"] + left, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + right, box["y"] + 180, steps=8)
    page.mouse.up()
    page.wait_for_function(f"{zoom_of(key)}?.xaxis")


def zoom_of(key):
    return f"document.querySelector('.st-key-{key} .js-plotly-plot')?.zoom"


def test_a_slider_or_a_point_on_a_chart_loads_its_design(visit):
    page = visit("/what_if")
    keyed(page, "slider-1").get_by_role("slider").press("ArrowLeft")
    expect(keyed(page, "answer")).to_contain_text("0.986416")
    expect(keyed(page, "limit-1").locator("input")).to_have_value("190")
    enter(page, "limit-1", 191)
    open_tab(page, "Trade-offs")
    expect(page.get_by_text("Complete: all")).to_be_visible()
    click_point(page, "curve", 82, None)
    expect(keyed(page, "answer")).to_contain_text("82 of 82")
    select(page, "view", "Map of cost by weight")
    click_point(page, "map", 130, 171)
    expect(keyed(page, "answer")).to_contain_text("0.971929")


def test_a_zoom_ends_with_its_question(visit):
    page = visit("/what_if?problem=ship")
    for tab, key, field, value in (
        ("Trade-offs", "curve", "limit-1", 200),
        ("Over time", "over-time", "mission-time", 50),
    ):
        open_tab(page, tab)
        zoom_in(page, key, 500, 600)
        enter(page, field, value)
        page.wait_for_function(f"{zoom_of(key)} && !{zoom_of(key)}.xaxis")
    node = plotted(page, "over-time").element_handle()
    page.wait_for_function("node => node.data[1].x[0] == 50", arg=node)


def test_the_live_chart_keeps_its_node_and_its_zoom(visit):
    page = visit()
    choose(page, "speed-run", "Slow")
    press(page, "run")
    expect(keyed(page, "progress")).to_contain_text("0.9")
    chart = plotted(page, "convergence")
    node, box = chart.element_handle(), chart.bounding_box()
    zoom_in(page, "convergence", 200, 400)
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


def test_plotly_draws_the_other_charts(visit):
    page = visit("/solve?method=ga")
    press(page, "run")
    expect(plotted(page, "leanings")).to_contain_text("Type")

    go_to(page, "Learn")
    press(page, "last")
    expect(plotted(page, "path")).to_contain_text("Limits")

    go_to(page, "Compare")
    select(page, "contest-problem", "Pump station, 3 subsystems")
    choose(page, "race-axis", "Time")
    choose(page, "speed-race", "Full")
    press(page, "race")
    expect(plotted(page, "race-chart")).to_contain_text("Solver time")
    open_tab(page, "Study")
    enter(page, "seeds", 3)
    press(page, "study")
    for key in ("gaps", "hits", "median", "to-target"):
        expect(plotted(page, key)).to_contain_text("TSA")

    open_tab(page, "The paper")
    expect(plotted(page, "paper-33")).to_contain_text("ACO, published")
    expect(plotted(page, "paper-sizes")).to_contain_text("SA, published")
    expect(page.get_by_text("0.9719295")).to_be_hidden()
    page.get_by_text("The published tables").click()
    expect(page.get_by_text("0.9719295")).to_be_visible()


def test_plotly_draws_the_charts_of_odd_problems_without_complaint(visit, open_page):
    figures = [figure for name in ODD for figure in tour(open_page, name)]
    page = visit()
    page.wait_for_function("window.Plotly !== undefined")
    drawn = page.evaluate(
        """async figures => {
            let drawn = 0;
            for (const { data, layout } of figures) {
                const node = document.body.appendChild(document.createElement("div"));
                await Plotly.newPlot(node, data, { ...layout, width: 600 });
                drawn += Boolean(node.querySelector(".main-svg"));
                Plotly.purge(node);
                node.remove();
            }
            return drawn;
        }""",
        figures,
    )
    assert drawn == len(figures) > 40
