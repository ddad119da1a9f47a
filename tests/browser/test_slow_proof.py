import random

from playwright.sync_api import expect

from harness.driving import keyed, press
from rapcore.project.project import Project
from rapcore.project.project_file import dump_project
from rapcore.reading.reader import read_table
from rapcore.table.inputs import Inputs


def sixteen_limits():
    """Far more than can be proved in a minute."""
    draw, names = random.Random(0).uniform, [f"limit {letter}" for letter in "abcdefghijklmnop"]
    lines = [",".join(["subsystem", "component", "reliability", *names])]
    for row in range(80 * 4):
        amounts = (f"{draw(10, 40):.2f}" for _ in names)
        lines.append(",".join([f"S{row // 4}", f"P{row % 4}", f"{draw(0.9, 0.97):.3f}", *amounts]))
    table = read_table("\n".join(lines)).table
    return Inputs(table, dict.fromkeys(table.resources, 5000), name="Sixteen limits")


def test_a_slow_proof_shows_its_best_design_and_gap_and_can_be_stopped(visit):
    page = visit("/what_if")
    saved = dump_project(Project(sixteen_limits()))
    page.evaluate("text => localStorage.setItem('rapcore.project', text)", saved)
    page.reload()
    answer = keyed(page, "answer")
    expect(answer).to_contain_text("The best design so far has at most", timeout=60_000)
    expect(answer).to_contain_text("not proved yet")
    press(page, "stop-optimum")
    expect(answer).to_contain_text("This design has at most")
    expect(answer).to_contain_text("Stopped on request")
    expect(keyed(page, "again-optimum")).to_be_visible()
