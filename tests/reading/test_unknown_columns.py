"""Columns that the reader has no name for, and figures that do not count hours."""

import pytest

from tests.reading.helpers import numbers, read, said, table_of


def cautions(column, cells=("3", "7"), **more):
    reading = read(f"Part,MTBF (h),{column} // A,900,{cells[0]} // B,800,{cells[1]}", **more)
    assert reading.faults == []
    return " ".join(map(str, reading.cautions))


@pytest.mark.parametrize("cells", [("3", "7"), ("30%", "70%"), ("", "7"), ("0.3", "-1")])
@pytest.mark.parametrize("column", ["Anzahl je Gerät", "Kx", "Arrêt (h)"])
def test_numbers_of_no_known_meaning_are_warned_of(column, cells):
    assert f'"{column}"' in cautions(column, cells)


@pytest.mark.parametrize(
    "column", ["Floor area", "Labour (h)", "Lead time (weeks)", "Steel (kg)", "g (resource)"]
)
def test_an_evident_resource_is_not_warned_of(column):
    assert cautions(column) == ""


def test_a_limit_shows_a_resource():
    assert cautions("g", limited=["g"]) == ""


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        ("Part,FIT,M // A,50,2 // B,20,4", "M=quantity"),
        ("Part,FIT,Usage // A,50,25 // B,20,100", "Usage=factor"),
        ("Part,FIT,AF // A,50,0.5 // B,20,0.8", "AF=factor"),
        ("Part,Availability,% of load // A,0.9,50", "% of load=capacity"),
        ("Part,λ,k,Distribution // A,0.002,2,Erlang", "k=gamma_shape"),
        ("Part,FIT,Mean outage (min) // A,50,90", "Mean outage (min)=mttr"),
        ("Part,FIT,Spare type // A,50,Lead/Lag", "Spare type=redundancy (cold)"),
        ("Part,MTBF (km) // A,90000", "MTBF (km)=hours"),
    ],
)
def test_the_question_offers_an_answer_that_reads(source, answer):
    assert answer in " ".join(read(source).faults)
    assert table_of(source, f"column {answer}").rows


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Part,MTBF (cycles),Cycles per day // A,5000,20", {"mtbf": [120000], "factor": [20]}),
        ("Part,MTBF (1000 km),Speed (km/h) // A,90,60", {"mtbf": [90000], "factor": [60]}),
        ("Part,Failures per demand // A,0.02", {"reliability": [0.98]}),
        (
            "Part,Failure rate (per demand),Demands per day // A,0.024,3",
            {"failure_rate": [0.001], "factor": [3]},
        ),
        (
            "Part,Failure rate,Unit // A,3e-5,per hour // B,0.02,per demand",
            {"failure_rate": [3e-5, None], "reliability": [None, 0.98]},
        ),
        (
            "Part,Mode,Rate,Basis // A,Start,2e-2,per demand // A,Run,3e-5,per hour",
            {"failure_rate": [None, 3e-5], "reliability": [0.98, None]},
        ),
        ("Part,MCBF,Operations per day // A,5000,20", {"mtbf": [120000], "factor": [20]}),
        ("Part,λ (fallos/año) // A,0.876", {"failure_rate": [1e-4]}),
        ("Part,Erlang rate (1/h),Erlang shape // A,0.002,3", {"mtbf": [1500], "gamma_shape": [3]}),
        ("Part,Annual failure frequency // A,0.876", {"failure_rate": [1e-4]}),
        ("Part,MTBF (h),% time on // A,900,25", {"factor": [0.25]}),
        ("Part,FIT,Redundancy // A,9,2N // B,9,2N+1", {"fault_tolerance": [1, 2]}),
        ("Part,Availability (1 node),Availability (2 nodes) // A,0.9,0.99", {"units": [1, 2]}),
    ],
)
def test_figures_are_brought_to_the_tables_terms(source, expected):
    table = table_of(source)
    assert {name: numbers(table, name) for name in expected} == expected
    assert read(source).view


def test_failures_on_demand_beside_a_rate_are_not_applied():
    assert "not applied" in said(read("Part,FIT,Failures per demand // A,50,0.01"))


def test_2n_is_not_guessed_where_several_units_must_work():
    assert read("Part,FIT,k,Redundancy // A,9,3,2N").faults


@pytest.mark.parametrize("header", ["Problem", "Scenario", "Incidents"])
def test_rows_that_may_be_failure_modes_are_asked_about_unless_they_have_a_price(header):
    source = f"Subsystem,{header},FIT // Pump,Leak,20 // Pump,Seizure,10"
    assert "What are they?" in read(source).faults[0]
    assert table_of(source, "rows parts").row_kind == "parts"
    priced = f"Subsystem,{header},FIT,Cost // Pump,Base,20,1 // Pump,Upgraded,10,2"
    assert table_of(priced).row_kind == "choices"


@pytest.mark.parametrize(
    ("header", "cell", "role", "value"),
    [("Multiplicity", "4", "quantity", 4), ("Duty share", "50%", "capacity", 50)],
)
def test_a_column_with_several_likely_meanings_is_asked_about(header, cell, role, value):
    source = f"Part,MTBF (h),{header} // A,900,{cell}"
    assert f'What does the column "{header}" give?' in read(source).faults[0]
    assert numbers(table_of(source, f"column {header}={role}"), role) == [value]
