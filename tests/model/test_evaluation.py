import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapcore import Component, InputError, Problem, Subsystem, Target, evaluate, load
from rapcore.model.evaluation import excess_failures, limits_too_small
from rapcore.views import display
from tests.reference import every_design, small_problems

NEAR_ONE = st.sampled_from([0.0, 0.2, 0.9, 0.9999, 0.999999, 0.999999999999, 1.0])


def unit(reliability=0.9, cost=1):
    return Component("A", reliability, {"cost": cost})


@given(small_problems(NEAR_ONE), st.data())
def test_evaluation_equals_enumeration_in_fractions(problem, data):
    known = data.draw(st.sampled_from(every_design(problem)))
    found = evaluate(problem, known.design)
    assert math.isclose(found.unreliability, known.unreliability, rel_tol=1e-12)
    assert math.isclose(found.reliability, known.reliability, rel_tol=1e-12)
    assert found.usage == {name: float(use) for name, use in known.usage.items()}
    assert found.feasible == known.fits(problem.limits)


def test_failure_keeps_its_digits_near_one():
    problem = Problem([Subsystem("S", [unit(0.9999)])], {})
    assert math.isclose(evaluate(problem, [[3]]).unreliability, 1e-12, rel_tol=1e-14)


def test_a_tenth_and_two_tenths_fit_in_three_tenths():
    subsystems = [Subsystem("S", [unit(cost=0.1)]), Subsystem("T", [unit(cost=0.2)])]
    found = evaluate(Problem(subsystems, {"cost": 0.3}), [[1], [1]])
    assert found.feasible
    assert found.slack == {"cost": 0}


def test_a_limit_that_is_too_small_gives_the_minimum():
    assert limits_too_small(load("benchmark", {"cost": 33, "weight": 68})) == [
        "The cost limit of 33 is too small: the minimum is 34."
    ]


def test_replacing_a_reliability_replaces_its_failure():
    assert replace(unit(0.9), reliability=0.5).failure == 0.5


def test_extra_failures_are_relative_to_the_optimum():
    assert excess_failures(-math.log(0.98), -math.log(0.99)) == pytest.approx(1)
    assert excess_failures(0.01, 0.01) == 0
    assert excess_failures(0.01, 0) == math.inf


@pytest.mark.parametrize(
    ("loss", "shown"),
    [(0, "1"), (2e-12, "0.9999999999980000"), (1e-20, "1 − 1.0000e-20"), (math.inf, "0")],
)
def test_reliability_never_rounds_up_to_one(loss, shown):
    assert display.reliability(loss) == shown


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: unit(1.1), "reliability must be from 0 to 1"),
        (lambda: unit(math.nan), "reliability must be from 0 to 1"),
        (lambda: unit(cost=-1), "cost must be a number from 0"),
        (lambda: Subsystem("S", []), "at least one component"),
        (lambda: Subsystem("S", [unit(), unit()]), '"A" appears twice'),
        (lambda: Subsystem("S", [unit()], required=9), "maximum of 8 units"),
        (lambda: Subsystem("S", [unit()], max_parallel=65), "from 1 to 64"),
        (lambda: Problem([], {}), "at least one subsystem"),
        (lambda: Problem([Subsystem("S", [unit()])], {"mass": 1}), "names no resource"),
        (lambda: Problem([Subsystem("S", [unit()], locked=[9])], {}), "Unlock it"),
        (lambda: evaluate(load("pump"), [[1, 0]]), "has 1 subsystems and the problem 3"),
        (lambda: Target(0), "above 0"),
    ],
)
def test_bad_models_are_refused(build, words):
    with pytest.raises(InputError, match=words):
        build()
