import csv
import io
import re

from playwright.sync_api import expect

from harness.driving import choose, enter, keyed, open_tab, plotted, press, select, settle


def test_one_click_races_three_methods_that_differ_and_one_more_runs_the_papers_race(visit):
    page = visit("/compare")
    expect(keyed(page, "contestants")).to_contain_text("simulated annealing")
    press(page, "race")
    standings = keyed(page, "standings")
    expect(standings.locator("tbody tr")).to_have_count(3)
    expect(standings).to_contain_text("Generated, 60 subsystems")
    choose(page, "speed-race", "Full")
    verdict = keyed(page, "race-verdict")
    expect(verdict).to_contain_text("TSA won, with the optimum", timeout=60_000)
    expect(verdict).to_contain_text("This is one seed")
    assert len(set(standings.locator("td:last-child").all_inner_texts())) == 1
    chart = plotted(page, "race-chart")
    assert chart.evaluate("node => node.data.map(line => line.name)") == ["TS", "SA", "TSA"]
    choose(page, "race-axis", "Time")
    expect(chart).to_contain_text("Solver time")
    press(page, "other-race")
    expect(standings).to_contain_text("56 subsystems: each stops by its own rule")
    expect(standings).to_contain_text("The proven optimum is 0.948816")
    expect(keyed(page, "other-race")).to_contain_text("The opening race")


def test_a_study_of_tabu_lengths_gives_a_verdict_and_its_runs(visit, download):
    page = visit("/compare")
    open_tab(page, "Study")
    select(page, "contest-problem", "Benchmark, 14 subsystems")
    select(page, "contest-contestants", "Tabu lengths")
    enter(page, "contest-values", "1, x")
    expect(page.get_by_role("alert")).to_contain_text("must be a whole number")
    enter(page, "contest-values", "0, 20")
    enter(page, "seeds", 12)
    press(page, "study")
    expect(keyed(page, "verdict")).to_contain_text("TS, tabu length 20 needs fewer than")
    for key in ("gaps", "hits", "median", "to-target"):
        expect(plotted(page, key)).to_contain_text("tabu length 20")
    assert len(list(csv.DictReader(io.StringIO(download(page, "-runs-csv").decode())))) == 24


def test_a_cancelled_study_keeps_its_finished_runs(visit):
    page = visit("/compare")
    open_tab(page, "Study")
    select(page, "contest-problem", "Benchmark, 14 subsystems")
    enter(page, "seeds", 500)
    press(page, "study")
    expect(keyed(page, "summary")).to_contain_text("TSA")
    press(page, "cancel-study")
    expect(keyed(page, "batch-progress")).to_contain_text(
        re.compile(r"Cancelled: [1-9]\d* of 1,500")
    )
    expect(keyed(page, "verdict")).to_contain_text("no clear difference")


def test_the_papers_figures_stand_beside_ours(visit):
    page = visit("/compare")
    open_tab(page, "The paper")
    expect(plotted(page, "paper-33")).to_contain_text("ACO, published")
    expect(plotted(page, "paper-sizes")).to_contain_text("SA, published")
    expect(keyed(page, "claims")).to_contain_text("equal budget")
    expect(page.get_by_text("0.9719295")).to_be_hidden()
    page.get_by_text("The published tables").click()
    expect(page.get_by_text("0.9719295")).to_be_visible()
    press(page, "reproduce")
    expect(keyed(page, "ours")).to_contain_text("0.986811")
    press(page, "cancel-paper")
    expect(keyed(page, "batch-progress")).to_contain_text("Cancelled")


def test_stepping_forward_and_back_through_both_phases(visit):
    page = visit("/learn")
    step = keyed(page, "step")
    lit = step.locator("[aria-current]")
    expect(lit).to_have_text("1 Random start")
    press(page, "forward")
    expect(lit).to_have_text("2 Tabu search")
    settle(page)
    first = step.inner_text()
    press(page, "improvement")
    expect(step).to_contain_text("a new best design")
    expect(step).to_contain_text("tabu for")
    press(page, "back")
    expect(step).to_have_text(first, use_inner_text=True)
    press(page, "phase")
    expect(lit).to_have_text("3 Annealing")
    expect(step).to_contain_text("Annealing starts from the best design")
    for words in ("Change in score", "Temperature", "Acceptance probability", "Number drawn"):
        expect(step).to_contain_text(words)
    press(page, "last")
    expect(lit).to_have_text("4 Stop, or go again")
    expect(plotted(page, "path")).to_contain_text("Within the limits")


def test_sa_visits_the_pieces_and_ts_puts_them_together(visit):
    page = visit("/learn")
    choose(page, "lesson", "Putting it together")
    pieces, step = keyed(page, "pieces"), keyed(page, "step")
    for left in (3, 2, 1):
        expect(pieces.get_by_text("not yet")).to_have_count(left)
        press(page, "piece")
    expect(pieces).not_to_contain_text("not yet")
    press(page, "phase")
    expect(step).to_contain_text("Make-ups to recombine")
    press(page, "improvement")
    expect(step).to_contain_text("from what annealing visited")
    expect(pieces.get_by_text("yes")).to_have_count(3)


def test_a_link_opens_the_same_lesson(visit, server):
    page = visit("/learn")
    choose(page, "lesson", "Crossing the limits")
    choose(page, "variant-crossing", "May cross")
    press(page, "link")
    student = visit(page.locator("code").inner_text().removeprefix(server.url))
    expect(keyed(student, "page-learn")).to_contain_text("Both limits are tight")
    page.keyboard.press("Escape")
    for each in (page, student):
        press(each, "last")
        expect(keyed(each, "step")).to_contain_text("The run ends")
        settle(each)
    assert keyed(student, "step").inner_text() == keyed(page, "step").inner_text()
