"""What is particular to GA and ACO. test_runs.py holds them to all that every method must do."""

import numpy as np
import pytest

from rapcore import Search, Settings, evaluate, load, solve
from rapcore.study import paper

BENCHMARK = load("benchmark")


def population_of(search):
    return search.under_way.run.args[1]


def to_generation(search, number):
    while population_of(search).breeding[0].generation < number:
        search.advance(1)
    return search


def test_without_mutation_a_childs_genes_are_its_two_parents():
    search = to_generation(Search(BENCHMARK, "ga", Settings(population=2, mutations=0)), 1)
    population = population_of(search)
    mother, father = population.genes[population.order[:2]]
    for index, counts in enumerate(search.advance(1).current_design()):
        for kind, count in enumerate(counts):
            hers, his = mother[index] == kind, father[index] == kind
            assert (hers & his).sum() <= count <= (hers | his).sum()


def test_crossover_alone_improves_on_the_first_generation():
    search = to_generation(Search(BENCHMARK, "ga", Settings(mutations=0)), 1)
    first = search.trace.best_loss
    assert to_generation(search, 60).trace.best_loss < min(first / 2, 0.03)


def test_the_survivors_are_distinct_and_draw_together():
    search, spreads = Search(BENCHMARK, "ga"), []
    for generation in (1, 200):
        population = population_of(to_generation(search, generation))
        parents = population.genes[population.order[:40]]
        assert len({genes.tobytes() for genes in parents}) == 40
        spreads.append(int(search.under_way.facts()["Spread"].split("%")[0]))
        assert search.leanings().counts.sum(axis=1).tolist() == [40] * 14
        assert search.leanings().types.sum() == (parents >= 0).sum()
    assert spreads[0] > 80 > 40 > spreads[1]


def test_a_wave_moves_the_pheromone_towards_its_best_ant():
    search = Search(BENCHMARK, "aco", Settings(evaporation=0.25))
    colony = population_of(search)
    types, counts = colony.on_types.copy(), colony.on_counts.copy()
    while colony.wave[0].number == 0:
        search.advance(1)
    for index, subsystem in enumerate(search.state.subsystems):
        own = slice(subsystem.first, subsystem.end)
        units = colony.leader[own].sum()
        assert colony.on_types[own] == pytest.approx(
            0.75 * types[own] + colony.leader[own] / units / 4
        )
        assert colony.on_counts[index] == pytest.approx(0.75 * counts[index] + np.eye(9)[units] / 4)


def test_ants_draw_in_proportion_to_the_pheromone():
    search = Search(load("pump"), "aco", Settings(evaporation=0, stall_waves=10**6))
    colony, drawn = population_of(search), []
    colony.wave["floor"] = 0
    colony.on_types[:2], colony.on_counts[0] = (0.2, 0.8), np.eye(9)[[1, 1, 1, 5]].mean(axis=0)
    while len(drawn) < 1000:
        builds = not colony.wave[0].is_climbing
        search.advance(1)
        drawn += [search.current_design()[0]] * builds
    units = np.sum(drawn, axis=1)
    assert set(units) == {1, 5}
    assert (units == 5).mean() == pytest.approx(0.25, abs=0.05)
    assert np.sum(drawn, axis=0)[0] / units.sum() == pytest.approx(0.2, abs=0.04)


def test_with_walls_an_ant_that_fits_only_ever_gains():
    search = Search(BENCHMARK, "aco", Settings(cross_limits=False, penalty="nft"))
    colony, moved = population_of(search), 0
    for _ in range(400):
        before, climbs = evaluate(BENCHMARK, search.current_design()), colony.wave[0].is_climbing
        after = evaluate(BENCHMARK, search.advance(1).current_design())
        if climbs and before.feasible:
            assert after.feasible
            assert after.loss <= before.loss
            moved += after.loss < before.loss
    assert moved > 20


@pytest.mark.parametrize("method", paper.RIVALS)
def test_the_best_of_ten_matches_the_published_column(method):
    for case in paper.tables()["The 33 problems"][::4]:
        runs = (solve(case.problem, method, Settings(seed=s)) for s in range(10))
        assert any(case.is_matched(method, run.best.loss) for run in runs), case.name
