import pytest
from playwright.sync_api import expect

from harness.driving import choose, enter, go_to, keyed, open_tab, press, select, settle
from rapcore import Settings, Target
from rapcore.project.project import Project
from rapcore.project.project_file import dump_project
from rapcore.reading.reader import read_table
from rapcore.table.inputs import Inputs

HEADER = "subsystem,component,reliability,cost,weight\n"
ODD = {
    "no resources": ("subsystem,component,reliability\nA,a,0.9", {}, None),
    "no limits": (HEADER + "A,a,0.9,1,1\nA,b,0.5,0,0", {}, Target(0.99)),
    "never fails": (HEADER + "A,a,1,0,0", {"cost": 0, "weight": 1e15}, Target(1)),
    "never works": (HEADER + "A,a,0,1,1\nB,a,0.9,1,1", {"cost": 5, "weight": 5}, None),
    "nothing fits": (HEADER + "A,a,0.9,1,9\nA,b,0.9,9,1", {"cost": 2, "weight": 2}, None),
    "vast amounts": (HEADER + "A,a,0.9,1e15,1e-300", {"weight": 1e-299}, None),
    "bad cell": (HEADER + "A,a,high,1,1", {"cost": 2}, Target(0.5)),
}


@pytest.mark.parametrize("name", ODD)
def test_every_page_copes(visit, name):
    text, limits, target = ODD[name]
    inputs = Inputs(read_table(text).table, limits, name=name)
    page = visit("/what_if")
    saved = dump_project(Project(inputs, "exact", Settings(stall_rounds=1), target))
    page.evaluate("text => localStorage.setItem('rapcore.project', text)", saved)
    page.reload()
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    for tab in ("Trade-offs", "Weak points", "By hand", "Scenarios"):
        open_tab(page, tab)
        if tab == "Trade-offs" and keyed(page, "view").count():
            select(page, "view", "Map of cost by weight")
    press(page, "keep-scenario")
    expect(keyed(page, "scenarios")).to_contain_text(name)
    go_to(page, "Design")
    go_to(page, "Solve")
    if inputs.faults:
        expect(page.get_by_role("alert")).to_contain_text('"high" is not a number')
        return
    choose(page, "speed-run", "Full")
    press(page, "run")
    expect(keyed(page, "result")).to_contain_text("of solver time")
    go_to(page, "Compare")
    select(page, "contest-problem", f"Yours: {name}")
    choose(page, "speed-race", "Full")
    press(page, "race")
    expect(keyed(page, "standings").locator("tbody tr")).to_have_count(3)
    open_tab(page, "Study")
    enter(page, "seeds", 3)
    press(page, "study")
    expect(keyed(page, "batch-progress")).to_contain_text("9 of 9 runs.")
    settle(page)
    expect(page.get_by_test_id("stException")).to_have_count(0)
