import json
import re

import plotly.graph_objects as go
import pytest

from rapcore import solve
from rapcore.exports.report import html_report
from rapcore.exports.spreadsheets import bill_of_materials
from rapcore.project.examples import EXAMPLES
from rapcore.project.project import Project
from rapcore.views import display
from rapcore.views.charts import what_if
from tests.cli.test_commands import rapcore, solved
from tests.table.test_checking import inputs_of


def test_the_cheapest_design_with_under_an_hour_a_year():
    answer = solved("data-centre", "--target", "1h/year")
    assert (answer["status"], answer["measure"]) == ("optimal", "availability")
    assert answer["unreliability"] <= 1 / 8760
    cheaper = solved("data-centre", "--limit", f"cost={answer['usage']['cost'] - 1}")
    assert cheaper["unreliability"] > 1 / 8760
    ways = {line["subsystem"]: line["redundancy"] for line in answer["allocation"]}
    assert (ways["Chiller"], ways["Switchboard"]) == ("standby", "active")


def test_the_measure_can_be_chosen():
    answer = solved("data-centre", "--measure", "reliability", "--mission-time", 720)
    assert answer["measure"] == "reliability"
    assert "measure must be one of" in rapcore("solve", "pump", "--measure", "uptime").stderr


def test_an_availability_is_never_called_a_reliability():
    inputs = EXAMPLES["data-centre"].inputs
    page = html_report(Project(inputs), solve(inputs.problem()))
    for text in (page[page.index("<body>") :], rapcore("solve", "data-centre").stdout):
        assert not re.findall("(?i)reliab.*", text)
        for words in ("Nines", "Downtime a year", "under repair at once", "Common cause acts in"):
            assert words in text


def test_the_terminal_doubts_what_rests_on_independence():
    assert "rests on units failing independently" not in rapcore("solve", "pump").stderr
    result = rapcore("solve", "pump", "--limit", "cost=999", "--limit", "weight=999")
    assert "rests on units failing independently" in result.stderr
    assert "there is no common cause" in result.stdout


def test_the_bill_of_materials_lists_every_part_to_buy():
    rows = ["S,Chip,2000,1,4,standby", "S,Capacitor,50000,10,0.2,"]
    inputs = inputs_of(
        "mtbf,quantity,cost,redundancy", *rows, row_kind="parts", limits={"cost": 13}
    )
    _, chip, capacitor, total = bill_of_materials(inputs, solve(inputs.problem()).best)
    assert chip == ["S", "Chip", 2, pytest.approx(0.60653066), 4, 8, "standby"]
    assert capacitor == ["S", "Capacitor", 20, pytest.approx(0.98019867), 0.2, 4, "standby"]
    assert total == ["Total", None, 22, None, None, 12, None]


@pytest.mark.parametrize("key", ["data-centre", "observatory"])
def test_plotly_accepts_the_figures(key):
    inputs = EXAMPLES[key].inputs
    best = solve(inputs.problem()).best
    shares = what_if.where_it_fails(inputs.problem(), best)
    assert sum(sum(bars["x"]) for bars in shares["data"]) == pytest.approx(100)
    for figure in (shares, what_if.design_over_time(inputs, best)):
        assert go.Figure(json.loads(json.dumps(figure, allow_nan=False))).data


@pytest.mark.parametrize(
    ("unavailability", "nines", "downtime"),
    [(1e-5, "5.0", "5.26 min"), (1.01e-5, "4.9", "5.31 min"), (0.01, "2.0", "3.65 days")],
)
def test_nines_never_round_up(unavailability, nines, downtime):
    assert (display.nines(unavailability), display.downtime(unavailability)) == (nines, downtime)
