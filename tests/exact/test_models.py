import math

from hypothesis import given, settings
from hypothesis import strategies as st

from rapcore import Target
from tests.exact.routes import ROUTES, solved_by
from tests.reference import every_evaluation, modelled_problems


@settings(max_examples=150)
@given(modelled_problems())
def test_mixtures_of_models_equal_brute_force(problem):
    losses = [design.loss for design in every_evaluation(problem) if design.feasible]
    for route in ROUTES:
        result = solved_by(route, problem)
        assert result.status == ("optimal" if losses else "infeasible")
        if losses:
            assert result.best.feasible
            assert math.isclose(result.best.loss, min(losses), rel_tol=1e-10)


@settings(max_examples=100)
@given(modelled_problems(), st.sampled_from([0.11, 0.52, 0.83, 0.985]))
def test_targets_over_mixtures_of_models_equal_brute_force(problem, reliability):
    designs = every_evaluation(problem)
    costs = [d.usage["cost"] for d in designs if d.feasible and d.reliability >= reliability]
    for route in ROUTES:
        result = solved_by(route, problem, Target(reliability))
        assert result.status == ("optimal" if costs else "infeasible")
        assert not costs or result.best.usage["cost"] == min(costs)
