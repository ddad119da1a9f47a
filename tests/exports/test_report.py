"""The report's opening sentences and its curve, against figures worked out by hand."""

import html
import json
import re
from dataclasses import replace

import pytest

import rapcore
from rapcore import Target, TotalCost, solve
from rapcore.exports import tradeoff
from rapcore.exports.report import html_report
from rapcore.model.evaluation import evaluate
from rapcore.project.examples import EXAMPLES
from rapcore.project.project import Project
from tests.test_installed_system import inputs_of

# Within a cost of 7, the best is 2 pumps and 3 fans: 0.99 × 0.992. One of each gives 0.72 for 3.
TABLE = "subsystem,component,reliability,cost\nPump,Basic,0.9,2\nFan,Axial,0.8,1\n"
INSTALLED = (
    "subsystem,component,reliability,cost,installed\nPump,Basic,0.9,2,1\nFan,Axial,0.8,1,1\n"
)


def sections(inputs, goal=None, result=None):
    result = result or solve(inputs.problem(), target=goal)
    page = html_report(Project(inputs, target=goal), result)
    parts = re.split("</?h2>", page[page.index("<body><h1>") :])[1:]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def opening(*asked, **given):
    first = next(iter(sections(*asked, **given).values()))
    return " ".join(map(html.unescape, re.findall("<p>(.*?)</p>", first)))


def limited(table=TABLE, cost=7, **options):
    return inputs_of(table, limits={"cost": cost}, **options)


def test_the_most_reliable_design():
    assert opening(limited()) == (
        "Buy 2 × Basic for Pump and 3 × Axial for Fan. Its cost is 7 (limit 7). Its reliability is "
        "0.982080. By comparison, at cost 3 the best design's reliability is 0.720000. "
        "Proved: the most reliable design within the limits. "
        "The failure data are taken as exact: no error factor was given."
    )


def test_a_target_and_a_single_point_of_failure():
    words = opening(limited(), Target(0.85))
    assert words.startswith(
        "Buy 1 × Basic for Pump and 2 × Axial for Fan. Its cost is 4 (limit 7). "
        "Its reliability is 0.864000."
    )
    assert "Proved: the least cost that reaches 0.85" in words
    assert words.endswith("Single point of failure: Pump.")


def test_a_price_on_failure():
    words = opening(limited(), TotalCost(failure_cost=1000))
    assert "Total cost 24.92: purchases 7, running 0, expected losses 17.92." in words
    assert "Proved: the least total cost" in words


def test_an_upgrade_buys_only_what_is_new_and_gains_over_today():
    words = opening(limited(INSTALLED, 4))
    assert words.startswith("Buy 1 × Basic for Pump and 2 × Axial for Fan. Its purchase cost is 4 ")
    assert "0.720000 today, 0.982080 as proposed (94% fewer failures)." in words
    assert opening(limited(INSTALLED, 0.5)).startswith("Buy nothing, and keep the system")


def test_an_assessment_proposes_nothing():
    inputs = inputs_of(INSTALLED)
    assert opening(inputs).startswith(
        "This is the system as installed. Its reliability is 0.720000."
    )
    assert not {"The decision", "The trade-off"} & set(sections(inputs))


def test_a_long_order_is_counted():
    inputs = EXAMPLES["bridge"].inputs
    units = sum(map(sum, solve(inputs.problem()).best.design))
    assert opening(inputs).startswith(f"Buy {units} units for 5 subsystems, as listed below.")


def test_a_safety_function_is_judged_by_its_pfd():
    inputs = EXAMPLES["safety"].inputs
    pfd = solve(inputs.problem()).best.unreliability
    assert f"Its average PFD is {pfd:.2e}." in opening(inputs)


def test_uncertain_rates_give_a_range_and_the_chance_of_the_target():
    inputs, goal = limited(error_factor=3), Target(0.95)
    found, words = solve(inputs.problem(), target=goal).uncertainty, opening(inputs, goal)
    ends = re.search(r"90% range of its reliability is ([\d.]+) to ([\d.]+)\.", words).groups()
    assert [1 - float(end) for end in ends] == pytest.approx([found.p95, found.p05], rel=0.05)
    assert f"meets the target is {found.meets_target:.0%}" in words
    assert "reliability as given is 0.950." in words and "taken as exact" not in words
    assert found.meets_target < 0.5 and "more likely to miss" in words
    assert "more likely to miss" not in opening(inputs, Target(0.73))


def test_a_search_is_not_called_proved_and_is_warned_of_if_the_curve_beats_it():
    inputs = limited()
    found = solve(inputs.problem(), "ts", rapcore.Settings(seed=1))
    assert "curve has a better" not in opening(inputs, result=found)
    poor = replace(found, best=evaluate(inputs.problem(), [[2], [2]]))
    words = opening(inputs, Target(0.999), poor)
    assert "Proved" not in words and "not proved optimal" in words
    assert "The target is not used here." in words
    assert "a better design within the same limits, with reliability 0.982080." in words


def test_the_design_is_marked_on_the_curve():
    section = sections(limited())["The trade-off"]
    curve, mark = json.loads(re.search(r"previousSibling, (.*)\)</script>", section)[1])["data"]
    assert (mark["name"], mark["x"]) == ("This design", [7])
    assert mark["y"] == [curve["y"][curve["x"].index(7)]]
    assert "It is complete" in section


def test_a_curve_says_when_it_is_sampled_or_out_of_time(monkeypatch):
    inputs = EXAMPLES["benchmark"].inputs
    result = solve(inputs.problem())
    monkeypatch.setattr(tradeoff, "SOLVES", 4)
    monkeypatch.setattr(tradeoff, "REPORT_CURVE_SECONDS", 600)
    assert "It is sampled" in sections(inputs, result=result)["The trade-off"]
    monkeypatch.setattr(tradeoff, "REPORT_CURVE_SECONDS", -1)
    decision, *_ = (parts := sections(inputs, result=result)).values()
    assert "in the time allowed" in parts["The trade-off"]
    assert "By comparison" not in decision
