import math
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import problems
from benchmarks.exact import highs
from rapcore import Component, Problem, Settings, Subsystem, Target, load, solve
from rapcore.exact import knapsack, makeups
from rapcore.exact.dominance import undominated
from rapcore.project.examples import EXAMPLES, benchmark
from tests.reference import every_design, exact, most_reliable, small_problems

KNOWN = problems.paper_sizes() | problems.cases()


def test_all_three_columns_of_the_33_optima():
    with_k = EXAMPLES["benchmark-k"].inputs
    for row in problems.optima_33():
        plain = benchmark(int(row["weight_limit"]))
        variants = {
            "optimum": plain,
            "optimum_no_mixing": replace(plain, mixing=False),
            "optimum_with_k": with_k.with_limits(plain.limits),
        }
        for column, inputs in variants.items():
            result = solve(inputs.problem())
            assert result.status == "optimal"
            assert result.best.reliability == pytest.approx(row[column], abs=1e-12)


@pytest.mark.parametrize("name", KNOWN)
def test_known_optima(name):
    problem, least = KNOWN[name]
    result = solve(problem)
    assert result.status == "optimal"
    assert math.isclose(result.best.unreliability, least, rel_tol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_highs_beyond_brute_force(seed):
    problem = problems.generated(15, seed)
    ours = solve(problem).best.unreliability
    assert math.isclose(ours, highs(problem, ours)[0], rel_tol=1e-7)


@settings(max_examples=400)
@given(small_problems())
def test_most_reliable_equals_brute_force_and_prefers_the_cheaper(problem):
    known, result = most_reliable(every_design(problem), problem.limits), solve(problem)
    assert result.status == ("optimal" if known else "infeasible")
    if known:
        assert result.best.feasible
        assert math.isclose(result.best.unreliability, known.unreliability, rel_tol=1e-10)
        assert result.best.usage["cost"] == float(known.usage["cost"])


@settings(max_examples=300)
@given(small_problems(), st.sampled_from([0.1, 0.25, 0.5, 0.75, 0.81, 0.9, 0.99, 1.0]), st.data())
def test_least_for_a_target_equals_brute_force(problem, reliability, data):
    resource = data.draw(st.sampled_from(problem.resources))
    uses = [
        known.usage[resource]
        for known in every_design(problem)
        if known.fits(problem.limits) and known.reliability >= exact(reliability)
    ]
    result = solve(problem, target=Target(reliability, resource))
    assert result.status == ("optimal" if uses else "infeasible")
    if uses:
        assert result.best.feasible
        assert result.best.usage[resource] == float(min(uses))


@given(small_problems())
def test_growing_makeups_unit_by_unit_gives_the_same_answer(problem):
    listed = solve(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(makeups, "FEW", 0)
        grown = solve(problem)
    assert grown.status == listed.status
    assert not listed.best or math.isclose(grown.best.loss, listed.best.loss, rel_tol=1e-10)


@given(st.integers(1, 5), st.integers(0, 1000))
def test_every_dropped_row_is_beaten_by_a_kept_one(columns, seed):
    values = np.random.default_rng(seed).integers(0, 5, (60, columns)).astype(float)
    kept = values[undominated(values)]
    assert len(kept) < len(values)
    assert all((kept <= row).all(axis=1).any() for row in values)


@pytest.mark.parametrize(("reliability", "cost"), [(0.95, 82), (0.98, 110), (0.99, None)])
def test_targets_on_the_benchmark(reliability, cost):
    result = solve(replace(load("benchmark"), limits={"weight": 191}), target=Target(reliability))
    assert result.proved
    assert (result.best and result.best.usage["cost"]) == cost


def test_limits_that_suffice_alone_but_not_together():
    assert solve(load("benchmark", {"cost": 34, "weight": 68})).status == "infeasible"


def test_wherever_it_is_interrupted_its_bound_is_honest():
    problem, least = KNOWN["three-limits-25"]
    statuses = set()
    for patience in range(0, 200, 7):
        calls = count()
        result = solve(problem, checkpoint=lambda: next(calls) >= patience)  # noqa: B023
        statuses.add(result.status)
        assert result.bound <= least * (1 + 1e-9)
        if result.status == "optimal":
            assert math.isclose(result.best.unreliability, least, rel_tol=1e-9)
    assert statuses == {"unknown", "feasible", "optimal"}


def test_a_memory_cap_gives_a_design_and_no_claim(monkeypatch):
    monkeypatch.setattr(knapsack, "FIRST_WIDTH", 3)
    monkeypatch.setattr(knapsack, "MOST_WIDTH", 3)
    problem, least = KNOWN["decimal-100"]
    result = solve(problem)
    assert result.status == "feasible"
    assert "memory" in result.reason
    assert result.bound <= least <= result.best.unreliability * (1 + 1e-9)


def test_on_a_large_table_annealing_stands_in(monkeypatch):
    monkeypatch.setattr(makeups, "MOST_IN_ALL", 10)
    result = solve(problems.generated(900))
    assert (result.status, result.method) == ("feasible", "sa")
    assert "too many make-ups" in result.reason


def test_where_makeups_cannot_be_listed_a_search_stands_in():
    choices = [Component(f"C{n}", 0.5 + n / 101, {"cost": 1 + n}) for n in range(50)]
    problem = Problem([Subsystem("Bank", choices, required=16, max_parallel=32)], {"cost": 900})
    result = solve(problem, settings=Settings(time_limit=1))
    assert result.status == "feasible"
    assert result.best.feasible
    assert result.reason.startswith("No proof.")
