import pytest
from axe_playwright_python.sync_playwright import Axe

from harness.driving import choose, go_to, keyed, open_tab, plotted, press, settle
from rapcore.teaching.lessons import LESSONS

_OVERFLOW = "node => node.scrollHeight - node.clientHeight"


def axe_faults(page):
    found = [
        (violation["id"], node["html"][:120])
        for violation in Axe().run(page).response["violations"]
        for node in violation["nodes"]
    ]
    return [fault for fault in found if "stFileUploaderDropzone" not in fault[1]]  # Streamlit's own


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_fault_on_any_page_or_tab(visit, scheme):
    page = visit("/", color_scheme=scheme)
    faults = {"Welcome": axe_faults(page)}
    page.goto(page.url.split("?")[0] + "?problem=navigation")
    settle(page)
    for title in ("Solve", "Design", "What if", "Learn", "Compare"):
        go_to(page, title)
        faults[title] = axe_faults(page)
        for tab in page.get_by_role("tab").all_inner_texts()[1:]:
            open_tab(page, tab)
            faults[title, tab] = axe_faults(page)
    open_tab(page, "Race")
    press(page, "race")
    plotted(page, "race-chart")
    press(page, "stop-race")
    keyed(page, "race-verdict").wait_for()
    faults["A race's end"] = axe_faults(page)
    faults["Spares"] = axe_faults(visit("/what_if?problem=observatory", color_scheme=scheme))
    assert ("What if", "Weak points") in faults
    assert {place: found for place, found in faults.items() if found} == {}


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
