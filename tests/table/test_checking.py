import math
from dataclasses import replace

import pytest

from rapcore import solve
from rapcore.table.inputs import Inputs
from rapcore.table.table import Table


def inputs_of(header, *rows, row_kind="choices", **options):
    columns = ("subsystem", "component", *header.split(","))
    table = Table(columns, tuple(tuple(row.split(",")) for row in rows), row_kind=row_kind)
    return Inputs(table, **{"mission_time": 1000, **options})


@pytest.mark.parametrize(
    ("header", "cells", "column", "words"),
    [
        ("mtbf,weibull_shape", "900,0", "weibull_shape", "a number from 0.1 to 50"),
        ("weibull_scale", "900", "weibull_scale", "needs its weibull_shape"),
        ("weibull_scale,gamma_shape", "900,2", "weibull_scale", "needs its weibull_shape"),
        ("fit,weibull_shape", "900,2", "weibull_shape", "needs the mean life"),
        ("mtbf,weibull_shape,gamma_shape", "900,2,2", "gamma_shape", "Keep only one"),
        ("mtbf,weibull_scale,weibull_shape", "900,800,2", "weibull_scale", "Keep only one"),
        ("mtbf", "0", "mtbf", "Enter the hours"),
        ("mtbf,quantity", "900,1.5", "quantity", "a whole number from 1"),
        ("mtbf,mttr", "900,-1", "mttr", "Enter 0 or more"),
        ("mtbf,mttr,availability", "990,10,0.999", "availability", "give 0.99, not 0.999"),
        ("mtbf,redundancy", "900,warm", "redundancy", "one of: active, standby, either"),
        ("mtbf,switch", "900,99", "switch", "Write 0.99 or 99%"),
        ("mtbf,redundancy,common_cause", "900,standby,5%", "common_cause", "Clear it, or make"),
        ("mtbf,redundancy,common_cause", "900,either,5%", "common_cause", "Clear it, or make"),
        ("availability,redundancy,switch", "0.9,standby,0.9", "switch", "or measure reliability"),
        ("reliability,units,redundancy", "0.9,2,standby", "redundancy", "already give the whole"),
    ],
)
def test_impossible_values_are_refused_with_row_column_and_fix(header, cells, column, words):
    (fault,) = inputs_of(header, f"S,A,{cells}").faults
    assert fault.startswith(f'Row 1, subsystem "S", component "A", column "{column}": ')
    assert words in fault


def test_a_bad_rule_is_one_fault_on_however_many_rows():
    assert len(inputs_of("mtbf,switch", "S,A,9,x", "S,B,9,x").faults) == 1


@pytest.mark.parametrize(
    ("header", "cells", "hours", "measure"),
    [
        ("mtbf,mttr", "990,10", None, "availability"),
        ("mtbf,mttr", "990,10", 5, "reliability"),
        ("availability", "99%", 5, "availability"),
        ("mtbf,mttr,availability", "990,10,0.990", None, "availability"),
        ("reliability,availability", "0.9,0.99", None, "reliability"),
    ],
)
def test_the_measure_follows_from_the_table(header, cells, hours, measure):
    problem = inputs_of(header, f"S,A,{cells}", mission_time=hours).problem()
    assert problem.measure == measure
    assert (problem.subsystems[0].components[0].failure == pytest.approx(0.01)) == (
        measure == "availability"
    )


def test_a_row_that_cannot_give_the_measure_is_named():
    inputs = inputs_of("mtbf,mttr,availability", "S,A,900,8,", "S,B,900,,", "S,C,,,0.9")
    for measure, place in (("availability", "Row 2"), ("reliability", "Row 3")):
        (fault,) = replace(inputs, measure=measure).faults
        assert fault.startswith(place)
    (fault,) = inputs_of("mtbf", "S,A,9", "S,B,9", measure="availability").faults
    assert "needs an mttr column" in fault


def test_the_parts_of_a_unit_add_their_hazards_and_amounts():
    rows = ["S,Chip,2000,,1,0.1", "S,Capacitor,50000,,10,0.2", "S,Capacitor,4000,2,2,0.3"]
    inputs = inputs_of("mtbf,weibull_shape,quantity,cost", *rows, row_kind="parts")
    (assembly,) = inputs.problem().subsystems[0].components
    hazard = 0.5 + 10 * 0.02 + 2 * (0.25 * math.gamma(1.5)) ** 2
    assert assembly.reliability == pytest.approx(math.exp(-hazard), rel=1e-12)
    assert assembly.uses == {"cost": 2.7}


def test_a_parts_list_may_be_longer_than_a_list_of_choices():
    inputs = inputs_of("fit", *(f"S,R{n},1" for n in range(300)), row_kind="parts")
    assert solve(replace(inputs, max_parallel=1).problem()).best.loss == pytest.approx(3e-4)


def test_a_subsystem_takes_one_row_of_those_for_each_number_of_units():
    rows = ["V,1,0.55,1,2", "V,2,0.68,2,3", "V,3,0.82,3,5", "M,Big,0.65,1,3", "M,Big,0.78,2,5"]
    inputs = inputs_of("reliability,units,cost", *rows, limits={"cost": 10})
    best = solve(inputs.problem()).best
    assert [line.component for line in best.allocation] == ["3 units", "Big, 2 units"]
    assert (best.reliability, best.usage["cost"]) == (pytest.approx(0.82 * 0.78), 10)
    fewer = solve(replace(inputs, max_parallel=2).problem()).best
    assert fewer.reliability == pytest.approx(0.68 * 0.78)
    assert (
        "Enter this row's too" in inputs_of("reliability,units", "V,A,0.5,2", "V,B,0.5,").faults[0]
    )


def test_a_name_of_superscript_digits_is_a_name():
    (subsystem,) = inputs_of("reliability,units", "V,²,0.5,2").problem().subsystems
    assert subsystem.components[0].name == "², 2 units"
