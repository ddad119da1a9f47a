import math
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from rapcore import Target, limit_values, load, remedies, tradeoff_curve, tradeoff_map
from rapcore.views.advice import explain_infeasible
from tests.reference import every_design, exact, most_reliable, small_problems

PROBLEMS = small_problems(st.sampled_from([0.5, 0.75, 0.9]), ["cost", "weight"])


def without(limits, resource):
    return {name: limit for name, limit in limits.items() if name != resource}


@given(PROBLEMS)
def test_the_curve_is_the_whole_efficient_frontier(problem):
    designs = [k for k in every_design(problem) if k.fits(without(problem.limits, "cost"))]
    frontier = []
    for known in sorted(designs, key=lambda k: (k.usage["cost"], -k.reliability)):
        if not frontier or known.reliability > frontier[-1].reliability:
            frontier.append(known)
    curve = tradeoff_curve(problem, "cost", up_to=1e6)
    assert curve.proved
    assert not curve.sampled
    assert [d.usage["cost"] for d in curve.designs] == [float(k.usage["cost"]) for k in frontier]
    for design, known in zip(curve.designs, frontier, strict=True):
        assert math.isclose(design.reliability, known.reliability)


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
        assert line.new_limit == (float(min(uses)) if uses else None)
        if uses:
            then = most_reliable(designs, others | {line.resource: line.new_limit})
            assert math.isclose(line.design.reliability, then.reliability)


@given(PROBLEMS, st.sampled_from([None, 0.5, 0.9]))
def test_a_remedy_is_the_smallest_raise_that_makes_it_feasible(problem, reliability):
    designs = [k for k in every_design(problem) if k.reliability >= exact(reliability or 0)]
    for line in remedies(problem, target=reliability and Target(reliability)):
        others = without(problem.limits, line.resource)
        uses = [float(k.usage[line.resource]) for k in designs if k.fits(others)]
        assert line.new_limit == (max(min(uses), problem.limits[line.resource]) if uses else None)


def test_an_unreachable_target_is_explained():
    lines, _ = explain_infeasible(replace(load("benchmark"), limits={"weight": 191}), Target(0.99))
    assert lines[0] == "Within these limits the ceiling is 0.987503."
    assert lines[1].startswith("Raising weight by")
