import pytest
from axe_playwright_python.sync_playwright import Axe

from harness.driving import choose, keyed, plotted, press, settle
from rapcore.teaching.lessons import LESSONS

_OVERFLOW = "node => node.scrollHeight - node.clientHeight"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_fault_on_any_page(visit, scheme):
    faults = []
    for path in (
        "",
        "design?problem=navigation",
        "what_if?problem=observatory",
        "compare",
        "learn",
    ):
        page = visit(f"/{path}", color_scheme=scheme)
        for violation in Axe().run(page).response["violations"]:
            faults += [(path, violation["id"], node["html"][:80]) for node in violation["nodes"]]
        page.close()
    assert faults == []


def test_every_lesson_fits_a_projector(visit):
    page = visit("/learn", viewport={"width": 1280, "height": 720})
    for lesson in LESSONS.values():
        choose(page, "lesson", lesson.title)
        for button in ("forward", "last"):
            press(page, button)
            settle(page)
            plotted(page, "response")
            page.wait_for_timeout(200)
            assert page.get_by_test_id("stMain").evaluate(_OVERFLOW) == 0, lesson.title
            for table in keyed(page, "page-learn").locator(".rap-table").all():
                assert table.evaluate(_OVERFLOW) == 0, lesson.title


@pytest.mark.parametrize(
    ("path", "keys"),
    [
        ("design", ["editor", "structure", "limit-0"]),
        ("what_if", ["problems", "goal", "slider-0", "download-report-html"]),
        ("compare", ["contest-problem", "race"]),
        ("learn", ["lesson", "forward", "step-number"]),
    ],
)
def test_the_keyboard_reaches_each_pages_controls(visit, path, keys):
    page, reached = visit(f"/{path}"), set()
    for key in keys:  # a widget's own script may still be on its way
        keyed(page, key).locator("input, button, canvas, [role=slider]").first.wait_for(
            state="attached"
        )
    for _ in range(300):
        if reached == set(keys):
            break
        page.keyboard.press("Tab", delay=50)
        holds = "keys => keys.filter(key => document.activeElement.closest(`.st-key-${key}`))"
        reached.update(page.evaluate(holds, keys))
    assert reached == set(keys)
