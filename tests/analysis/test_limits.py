import math
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal, localcontext

from hypothesis import given
from hypothesis import strategies as st

from rapcore import Target, limit_values, load, remedies, tradeoff_curve, tradeoff_map
from rapcore.analysis.tradeoffs import _round_steps
from rapcore.views.advice import explain_infeasible
from tests.reference import WIDE_AMOUNTS, every_design, exact, most_reliable, small_problems, stated

TABLE = (st.sampled_from([0.5, 0.75, 0.9]), ["cost", "weight"])
PROBLEMS = small_problems(*TABLE) | small_problems(*TABLE, WIDE_AMOUNTS)


def limit_for(uses):
    """The smallest limit of 15 digits that admits one of these uses, if a limit may be so large."""
    if not uses or min(uses) > 1e15:
        return None
    with localcontext(prec=15, rounding=ROUND_CEILING):
        return float(Decimal(min(uses).numerator) / min(uses).denominator)


def without(limits, resource):
    return {name: limit for name, limit in limits.items() if name != resource}


@given(PROBLEMS)
def test_the_curve_is_the_whole_efficient_frontier(problem):
    designs = [k for k in every_design(problem) if k.fits(without(problem.limits, "cost"))]
    designs, frontier = [k for k in designs if k.usage["cost"] <= 1e15], []
    for known in sorted(designs, key=lambda k: (limit_for([k.usage["cost"]]), -k.reliability)):
        if not frontier or known.reliability > frontier[-1].reliability:
            frontier.append(known)
    curve = tradeoff_curve(problem, "cost", up_to=1e15)
    assert curve.proved
    assert not curve.sampled
    assert len(curve.designs) == len(frontier)
    for design, known in zip(curve.designs, frontier, strict=True):
        assert math.isclose(design.reliability, known.reliability)
        assert math.isclose(design.usage["cost"], known.usage["cost"], rel_tol=1e-14)


def test_a_curve_says_when_it_is_sampled():
    assert tradeoff_curve(load("benchmark"), "cost", solves=10).sampled


@given(PROBLEMS)
def test_each_cell_of_the_map_is_the_optimum(problem):
    designs, found = every_design(problem), tradeoff_map(problem, xs=[1, 3, 9], ys=[0.5, 4, 2e4])
    for weight, row in zip(found.ys, found.designs, strict=True):
        for cost, design in zip(found.xs, row, strict=True):
            known = most_reliable(designs, {"cost": cost, "weight": weight})
            assert (design is None) == (known is None)
            assert not known or math.isclose(design.reliability, known.reliability)


@given(PROBLEMS)
def test_a_limit_value_is_the_smallest_raise_that_helps(problem):
    designs = every_design(problem)
    now, lines = most_reliable(designs, problem.limits), limit_values(problem)
    assert len(lines) == (len(problem.limits) if now else 0)
    for line in lines:
        others = without(problem.limits, line.resource)
        uses = [
            k.usage[line.resource]
            for k in designs
            if k.fits(others) and k.reliability > now.reliability
        ]
        assert line.new_limit == limit_for(uses)
        assert line.proved
        if line.binds:
            then = most_reliable(designs, others | {line.resource: line.new_limit})
            assert math.isclose(line.design.reliability, then.reliability)


@given(PROBLEMS, st.sampled_from([None, 0.5, 0.9]))
def test_a_remedy_is_the_smallest_raise_that_makes_it_feasible(problem, reliability):
    designs = [k for k in every_design(problem) if k.reliability >= exact(reliability or 0)]
    for line in remedies(problem, target=reliability and Target(reliability)):
        others = without(problem.limits, line.resource)
        uses = [k.usage[line.resource] for k in designs if k.fits(others)]
        least, now = limit_for(uses), problem.limits[line.resource]
        assert line.new_limit == (None if least is None else max(least, now))
        assert line.proved


@given(PROBLEMS)
def test_for_a_target_a_limit_value_is_the_smallest_raise_that_saves(problem):
    designs = [k for k in every_design(problem) if k.reliability >= exact(0.5)]
    for line in limit_values(problem, target=Target(0.5)):
        if line.resource == "weight" and line.proved:
            now = limit_for([k.usage["cost"] for k in designs if k.fits(problem.limits)])
            cheaper = [k for k in designs if (limit_for([k.usage["cost"]]) or 0) < now]
            uses = [k.usage["weight"] for k in cheaper if k.usage["cost"] <= stated(now)]
            assert line.new_limit == limit_for(uses)


@given(PROBLEMS)
def test_the_default_ranges_are_limits_that_may_be_set(problem):
    assert tradeoff_curve(problem, "cost", solves=4).proved
    assert max(_round_steps(problem, "cost", 14)) <= 1e15


def test_an_unreachable_target_is_explained():
    lines, _ = explain_infeasible(replace(load("benchmark"), limits={"weight": 191}), Target(0.99))
    assert lines[0] == "Within these limits the ceiling is 0.987503."
    assert lines[1].startswith("Raising weight by")
