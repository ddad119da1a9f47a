"""The searches on standby, either, common cause, wear-out, repair and structures."""

import math
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapcore import Component, Problem, Search, Subsystem, evaluate, load, solve
from rapcore.model.lives import Weibull
from rapcore.search.catalogue import METHODS
from tests.formulas import formulas
from tests.reference import makeups
from tests.search.brief import BRIEF


def legal_makeups(subsystem, mixing):
    return list(makeups(subsystem, subsystem.mixes(mixing)))


@st.composite
def modelled_problems(draw):
    mixing, repaired, subsystems = draw(st.booleans()), draw(st.booleans()), []
    for index in range(draw(st.integers(1, 4))):
        components = []
        for kind in range(draw(st.integers(1, 3 if index < 2 else 2))):
            life = Weibull(draw(st.sampled_from([1, 3])), draw(st.sampled_from([0.2, 0.5, 0.9])))
            components.append(
                Component(
                    f"C{kind}",
                    math.exp(-life.hazard()),
                    {name: draw(st.integers(1, 5)) for name in ("cost", "weight")},
                    ruled_out=kind > 0 and draw(st.integers(0, 9)) == 9,
                    repaired=repaired,
                    lives=() if repaired or life.shape == 1 else (life,),
                )
            )
        switch = 1.0 if repaired else draw(st.sampled_from([1.0, 0.9, 0.3]))
        rules = [{"redundancy": way, "switch": switch} for way in ("either", "standby", "active")]
        rule = draw(st.sampled_from([*rules, {"common_cause": 0.1}]))
        most = draw(st.integers(1, 4 if index < 2 else 2))
        subsystem = Subsystem(f"S{index}", components, draw(st.integers(1, most)), most, **rule)
        if draw(st.integers(0, 9)) == 9:
            locked = draw(st.sampled_from(legal_makeups(subsystem, mixing)))
            subsystem = replace(subsystem, locked=locked)
        subsystems.append(subsystem)
    design = [draw(st.sampled_from(legal_makeups(s, mixing))) for s in subsystems]
    limits = evaluate(Problem(subsystems, {}, mixing), design).usage
    structure = (
        draw(formulas([s.name for s in subsystems], 2)).text if draw(st.booleans()) else None
    )
    return Problem(subsystems, limits, mixing, structure=structure)


@given(modelled_problems(), st.sampled_from(list(METHODS)), st.sampled_from(["priced", "nft"]))
def test_incremental_figures_equal_a_full_evaluation(problem, method, penalty):
    search = Search(problem, method, replace(BRIEF, penalty=penalty))
    for _ in range(25):
        full, now = evaluate(problem, search.advance(97).current_design()), search.state.now[0]
        assert now.feasible == full.feasible
        assert all(fault.startswith("Over the") for fault in full.faults)
        assert math.isclose(now.loss, full.loss, rel_tol=1e-11)


@pytest.mark.parametrize("method", METHODS)
@given(problem=modelled_problems())
def test_searches_find_what_brute_force_finds(method, problem):
    designs = product(*(legal_makeups(s, problem.mixing) for s in problem.subsystems))
    least = min(e.loss for design in designs if (e := evaluate(problem, design)).feasible)
    results = (solve(problem, method, replace(BRIEF, seed=seed)) for seed in range(40))
    found = next((r for r in results if r.best and r.best.loss <= least * (1 + 1e-9)), None)
    assert (found.best.loss, found.measure) == (pytest.approx(least, rel=1e-9), problem.measure)


@given(modelled_problems(), st.sampled_from(["priced", "nft"]))
def test_every_neighbours_gain_is_the_whole_systems(problem, penalty):
    search = Search(problem, "ts", replace(BRIEF, penalty=penalty)).advance(50)
    state, loss = search.state, evaluate(problem, search.current_design()).loss
    for move, gain in zip(state.moves, state.gains, strict=True):
        if gain > -math.inf:
            counts = state.choices["count"].copy()
            counts[move.dropped] -= move.drops
            counts[move.added] += move.adds
            true = loss - evaluate(problem, search._design(counts)).loss
            expected = true if penalty == "priced" else math.expm1(true)
            assert gain == pytest.approx(expected, rel=1e-9, abs=1e-12 * loss)


@pytest.mark.parametrize("name", ["observatory", "data-centre"])
def test_tsa_reaches_the_optimum_of_the_built_in_problems(name):
    problem = load(name)
    assert solve(problem, "tsa").best.loss == pytest.approx(solve(problem).best.loss, rel=1e-9)


def test_either_moves_unit_by_unit_and_straight_between_types_of_spare():
    choices = [Component(name, 0.8, {"cost": 1}) for name in "ABC"]
    subsystem = Subsystem("S", choices, max_parallel=6, redundancy="either", switch=0.9)
    problem, kinds = Problem([subsystem], {"cost": 3}), set()

    def is_neighbour(old, new):
        change = sorted(b - a for a, b in zip(old, new, strict=True) if a != b)
        swaps = max(old) == sum(old) and max(new) == sum(new) and len(change) == 2
        return change in ([1], [-1], [-1, 1]) or (swaps and abs(sum(change)) <= 3)

    search = Search(problem, "ts")
    for _ in range(60):
        (counts,), state = search.advance(1).current_design(), search.state
        listed = state.moves[: state.now[0].neighbours]
        expected = [new for new in makeups(subsystem, True) if is_neighbour(counts, new)]
        losses = sorted(evaluate(problem, [new]).loss for new in expected)
        assert sorted(listed["loss"]) == pytest.approx(losses, rel=1e-11)
        kinds.add(max(counts) == sum(counts))
    assert kinds == {True, False}
