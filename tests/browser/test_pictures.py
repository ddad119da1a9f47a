"""Charts and diagrams saved as slides."""

import io
from itertools import pairwise
from xml.etree import ElementTree

from PIL import Image

from harness.driving import open_tab, plotted, press

SVG = "{http://www.w3.org/2000/svg}"


def save_by_keyboard(page, picture, tabs):
    page.locator(f"{picture}:visible + rap-save button").first.press("Enter")
    for _ in range(tabs):
        page.keyboard.press("Tab")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    return started.value.suggested_filename, started.value.path().read_bytes()


def texts(svg):
    return {"".join(node.itertext()) for node in ElementTree.fromstring(svg).iter(f"{SVG}text")}


def test_pictures_are_saved_as_light_slides_from_a_dark_page(visit):
    page = visit("/what_if?problem=plant", color_scheme="dark", has_touch=True)
    name, svg = save_by_keyboard(page, ".rap-diagram", 2)
    assert name == "availability-block-diagram.svg"
    assert {"Feed pump", "Old shell", "NEW Packed gland", "2 of 4 must work"} <= texts(svg)
    drawn = {node.tag.removeprefix(SVG) for node in ElementTree.fromstring(svg).iter()}
    assert drawn == {"svg", "title", "g", "rect", "path", "text"}

    open_tab(page, "By hand")
    page.locator(".rap-editor .rap-diagram").wait_for()
    assert texts(svg) <= texts(save_by_keyboard(page, ".rap-editor .rap-diagram", 2)[1])

    open_tab(page, "Order of purchase")
    plotted(page, "purchase-order")
    _, svg = save_by_keyboard(page, ".rap-chart", 2)
    assert "What each step buys" in texts(svg)
    ticks = ElementTree.fromstring(svg).findall(f".//{SVG}g[@class='xtick']/{SVG}text")
    assert ticks and all("fill: rgb(30, 41, 59)" in tick.get("style") for tick in ticks)

    page.get_by_role("button", name="Save as a picture: What each step buys").tap()
    with page.expect_download() as started:
        page.get_by_role("button", name="PNG").tap()
    image = Image.open(io.BytesIO(started.value.path().read_bytes())).convert("RGBA")
    assert image.size == (2560, 1440)
    assert image.getpixel((0, 0)) == (255, 255, 255, 255)
    assert image.getchannel("A").getextrema() == (255, 255)


def test_each_line_of_a_label_has_its_own_place_for_viewers_that_ignore_offsets(visit):
    page = visit("/solve?problem=pump")
    press(page, "run")
    plotted(page, "allocation")
    _, svg = save_by_keyboard(page, ".st-key-allocation .rap-chart", 2)
    heading = ElementTree.fromstring(svg).find(f".//{SVG}text[@class='annotation-text']")
    heights = [float(line.get("y")) for line in heading]
    assert len(heights) == 3 and all(b - a > 12 for a, b in pairwise(heights))
    assert not any(line.get("dy") for line in heading)
