"""One system, written in many shapes, has one answer; and no text is more than a refusal."""

import csv
import io
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapcore.exports.spreadsheets import as_xlsx
from rapcore.reading.vocabulary import SYNONYMS, VAGUE
from rapcore.table.inputs import Inputs
from tests.reading.helpers import read

NAMES = ["Fan", "Pump", "Cooling system", "Total pressure probe", "Lüfter", "Control unit", "007"]
HOURS = 1000
FIGURES = {  # from failures an hour
    "MTBF (hours)": lambda rate: f"{1 / rate:.12g}",
    "MTTF [years]": lambda rate: f"{1 / rate / 8760:.12g}",
    "MTBF": lambda rate: f"{1e-3 / rate:.12g}K hrs",
    "Failure Rate (per 10⁶ FH)": lambda rate: f"{rate * 1e6:.12g}",
    "Failure rate (1/h)": lambda rate: f"{rate * 1e5:.12g}×10⁻⁵",
    "Failure Rate (λ)": lambda rate: f"{rate * 1e9:.12g} FIT",
    "FIT": lambda rate: f"{rate * 1e9:.12g}",
    "AFR": lambda rate: f"{rate * 876000:.12g}%",
    "reliability_R": lambda rate: f"{math.exp(-rate * HOURS):.14g}",
}


def written(parts, chance):
    """`parts` are a name, a quantity, a rate and a weight in kg."""
    figures = chance.sample(list(FIGURES), chance.choice([1, 1, 2]))
    is_folded = chance.random() < 0.3  # the quantity is already in the figures
    header = [chance.choice(["Subsystem", "Component", "Equipment", "Part name"]), *figures]
    header += ["Mass (kg)", chance.choice(["Notes", "Temp (°C)"])]
    header += [chance.choice(["Qty", "Quantity", "No. off"])] * (not is_folded)
    rows = []
    for name, count, rate, weight in parts:
        if is_folded:
            rate, weight = rate * count, weight * count
        cells = [FIGURES[figure](rate) for figure in figures]
        mass = chance.choice([f"{weight:g}", f"{weight * 1000:g} g"])
        rows.append([name, *cells, mass, "40", *[str(count)] * (not is_folded)])
    rate, weight = (sum(part[1] * part[at] for part in parts) for at in (2, 3))
    if label := chance.choice(["", "Total", "System (series)", "Whole line", "Unit 7B"]):
        total = [label, *(FIGURES[figure](rate) for figure in figures), f"{weight:g}", ""]
        rows.insert(chance.choice([0, len(rows)]), total + [""] * (not is_folded))
    order = [0, *chance.sample(range(1, len(header)), len(header) - 1)]
    lines = [[row[at] for at in order] for row in (header, *rows)]
    form = chance.choice([",", ";", "\t", "markdown", "xlsx"])
    if form == "markdown":
        lines.insert(1, ["---"] * len(header))
        return "Here it is:\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)
    lines = [["Reliability prediction"], []] * chance.choice([0, 1]) + lines
    if form == "xlsx":
        return as_xlsx(lines)
    text = io.StringIO()
    csv.writer(text, delimiter=form).writerows(lines)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-16"]))


@pytest.mark.parametrize("seed", range(10))
def test_one_system_in_many_shapes(seed):
    chance = random.Random(seed)
    parts = [
        (name, chance.randint(1, 4), chance.randint(10001, 99999) / 1e10, chance.randint(5, 99) / 4)
        for name in chance.sample(NAMES, chance.randint(3, 6))
    ]
    for _ in range(20):
        source = written(parts, chance)
        reading = read(source, mission_time=HOURS)
        assert reading.faults == [], source
        subsystems = Inputs(reading.table, mission_time=HOURS).problem().subsystems
        assert [each.name for each in subsystems] == [part[0] for part in parts], source
        for subsystem, (_, count, rate, weight) in zip(subsystems, parts, strict=True):
            (unit,) = subsystem.components
            assert unit.failure == pytest.approx(-math.expm1(-count * rate * HOURS), rel=1e-9)
            assert dict(unit.uses) == {"weight": count * weight}


WORDS = [word.strip() for text in (SYNONYMS | VAGUE).values() for word in text.split(",")[:2]]
TITLES = st.builds(
    "{}{}".format,
    st.sampled_from([*WORDS, "Level", "Total cost", "Total FIT", "Unit", "x", ""]),
    st.sampled_from(
        ["", "", "", "1", "2", " (h)", " (%)", " (FIT)", " (k$)", " (resource)", " (0)"]
    ),
)
CELLS = st.sampled_from(
    [
        *(
            "",
            "",
            "*",
            "0",
            "1",
            "2",
            "3",
            "0.5",
            "0,5",
            "1.200",
            "-1",
            "1e999",
            "1e-999",
            "9" * 500,
        ),
        *("5%", "4 years", "800 FIT", "3 kg", "$5", "€5k", "1:30", "10⁶", "5 x", "standby", "#N/A"),
        *("Total", "System", "Subtotal", "Fan", "Fan.", "C1-C3", "# note", "Mission time 5 h", "²"),
    ]
)


@given(
    st.sampled_from([["subsystem", "mtbf"], ["part", "fit"], ["stage", "part", "r"], []]),
    st.lists(TITLES, max_size=5),
    st.lists(st.lists(CELLS, max_size=8), max_size=6),
)
def test_any_table_is_read_or_refused_whatever_is_answered(start, titles, rows):
    header, answers = start + titles, []
    text = "\n".join("\t".join(row[: len(header)]) for row in (header, *rows))
    for _ in range(4):
        reading = read(text, *answers)
        assert reading.faults or reading.table.rows
        if not reading.questions:
            break
        answers.append("{0.flag} {0.value}".format(reading.questions[0].answers[0]))


@given(st.text('|-:`"\n\r\t ,;()[]R1.aλ', max_size=60) | st.binary(max_size=60))
def test_any_text_is_read_or_refused(source):
    reading = read(source)
    assert reading.faults or reading.table.rows
