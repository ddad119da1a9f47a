from pages.panels.learn.transport import Position
from rapcore.teaching.lessons import LESSONS
from rapcore.teaching.steps import record_steps


def test_stepping_forward_and_back_through_both_phases(open_page):
    page = open_page("/learn")

    def lit():
        return page.texts("[aria-current]", "step")

    assert lit() == ["1 Random start"]
    page.press("forward")
    assert lit() == ["2 Tabu search"]
    first = page.text("step")
    page.press("improvement")
    assert "a new best design" in page.text("step")
    assert "tabu for" in page.text("step")
    page.press("back")
    assert page.text("step") == first
    page.press("phase")
    assert lit() == ["3 Annealing"]
    assert "Annealing starts from the best design" in page.text("step")
    for words in ("Change in score", "Temperature", "Acceptance probability", "Number drawn"):
        assert words in page.text("step")
    page.press("last")
    assert lit() == ["4 Stop, or go again"]
    assert "Limits" in page.text("path")


def test_sa_visits_the_pieces_and_ts_puts_them_together(open_page):
    page = open_page("/learn")
    page.choose("lesson", "Putting it together")
    for left in (3, 2, 1):
        assert page.text("pieces").count("not yet") == left
        page.press("piece")
    assert "not yet" not in page.text("pieces")
    page.press("phase")
    assert "Make-ups to recombine" in page.text("step")
    page.press("improvement")
    assert "from what annealing visited" in page.text("step")
    assert page.text("pieces").count("yes") == 3


def test_a_link_opens_the_same_lesson(open_page):
    page = open_page("/learn")
    page.choose("lesson", "Crossing the limits")
    page.choose("variant-crossing", "May cross")
    student = open_page(page.link)
    assert "Both limits are tight" in student.text("page-learn")
    for each in (page, student):
        each.press("last")
        assert "The run ends" in each.text("step")
    assert student.text("step") == page.text("step")


def test_play_moves_on_by_itself_until_it_is_paused_or_the_run_ends(open_page):
    page = open_page("/learn")
    page.press("play")
    page.tick()
    assert page.value("step-number") == 2
    page.press("play")
    assert (page.value("step-number"), page.find("play").label) == (2, "Play")
    last = int(page.find("step-number").max)
    page.enter("step-number", last - 2)
    page.press("play")
    page.finish()
    assert (page.value("step-number"), page.find("play").label) == (last, "Play")
    page.press("play")
    assert page.value("step-number") == 1
    page.choose("lesson", "Cycling")
    assert (page.value("step-number"), page.find("play").label) == (0, "Play")


def test_play_thins_a_long_annealing_but_shows_every_improvement():
    run = LESSONS["cooling"].variants["About right"]
    steps, _ = record_steps(run.inputs.problem(), run.method, run.settings)
    position, shown = Position(run, is_playing=True), {0}
    while position.is_playing:
        position.play_on(steps)
        shown.add(position.at)
    assert shown >= {at for at, step in enumerate(steps) if step.improved} | {len(steps) - 1}
    assert len(shown) < len(steps) / 8
