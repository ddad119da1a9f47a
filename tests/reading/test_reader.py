import io
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapcore import load, solve
from rapcore.model import errors
from rapcore.project.examples import benchmark
from rapcore.reading.reader import ReadOptions, read_table
from rapcore.table.inputs import Inputs
from tests.reference import WIDE_TABLE

HEADER = "subsystem,component,reliability,cost,weight\n"
ROWS = [("Radar", "007", 0.9, 1200, 3.5), ("Radar", "NA", 0.95, 2500, 4), ("Gyro", "A", 0.8, 30, 1)]
CLEAN = HEADER + "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def problem_in(source, mission_time=None, **options):
    reading = read_table(source, ReadOptions(**options))
    assert reading.faults == []
    return Inputs(reading.table, mission_time=mission_time).problem()


def saved(workbook):
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def test_a_clean_file_and_names_as_typed():
    radar, _ = problem_in(CLEAN).subsystems
    assert [(c.name, c.reliability, dict(c.uses)) for c in radar.components] == [
        ("007", 0.9, {"cost": 1200, "weight": 3.5}),
        ("NA", 0.95, {"cost": 2500, "weight": 4}),
    ]


@given(
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    header=st.sampled_from(
        [HEADER.split()[0].split(","), [" SUB-SYSTEM", "Part ", "Rel.", "Price ($)", "Mass [kg]"]]
    ),
    habits=st.sets(
        st.sampled_from(["comma", "percent", "money", "title", "gaps", "notes", "once"])
    ),
)
def test_a_file_as_people_save_it_reads_as_a_clean_one(
    delimiter, encoding, newline, header, habits
):
    def number(text):
        return text.translate(str.maketrans(".,", ",.")) if "comma" in habits else text

    lines = [["Bill of parts, spring"], []] * ("title" in habits) + [[*header, "Notes"]]
    for at, (subsystem, component, reliability, cost, weight) in enumerate(ROWS):
        lines.append(
            [
                "" if "once" in habits and at == 1 else subsystem,
                f" {component} ",
                number(f"{reliability:.1%}" if "percent" in habits else str(reliability)),
                number(f"€{cost:,.2f}" if "money" in habits else str(cost)),
                number(str(weight)),
                "ask; then order, maybe" * ("notes" in habits),
            ]
        )
    if "gaps" in habits:
        lines = [cells for line in lines for cells in (["", *line], [""] * 7)]
    quoted = ([f'"{cell}"' if delimiter in cell else cell for cell in line] for line in lines)
    text = newline.join(map(delimiter.join, quoted))
    assert problem_in(text.encode(encoding)) == problem_in(CLEAN)


@pytest.mark.parametrize(
    ("name", "encoding"), [("레이더", "cp949"), ("Kühlgerät", "cp1252"), ("Радиолокатор", "cp1251")]
)
def test_windows_code_pages(name, encoding):
    assert problem_in(CLEAN.replace("Radar", name).encode(encoding)).subsystems[0].name == name


def test_a_workbook_with_merged_cells_on_a_later_sheet():
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet("Parts")
    for row in [["Quote"], [], HEADER.strip().split(","), *ROWS]:
        sheet.append(row)
    sheet.merge_cells("A4:A5")
    sheet["C4"].number_format = "0%"
    assert problem_in(saved(workbook)) == problem_in(CLEAN)

    workbook.copy_worksheet(sheet)
    assert "Choose the sheet" in read_table(saved(workbook)).faults[0]
    assert problem_in(saved(workbook), sheet="Parts") == problem_in(CLEAN)


def test_the_wide_table_as_papers_print_it():
    path, limits = WIDE_TABLE, {"cost": 130, "weight": 191}
    assert solve(load(path, limits)).best.reliability == pytest.approx(0.607658922495, abs=1e-12)
    without_k = Inputs(read_table(path.read_bytes()).table, limits, use_required=False)
    assert without_k.problem() == benchmark().problem()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("MTBF (h)", "87600"),
        ("MTBF (years)", "10"),
        ("Failure rate (per hour)", 1 / 87600),
        ("Failure rate (per 10^6 h)", 1e6 / 87600),
        ("FIT", 1e9 / 87600),
    ],
)
def test_datasheet_figures(header, cell):
    problem = problem_in(f"subsystem,component,{header},cost\nA,a,{cell},1", mission_time=8760)
    assert problem.subsystems[0].components[0].reliability == pytest.approx(math.exp(-0.1))


def test_a_row_of_units_and_a_row_of_totals():
    reading = read_table("stage,part,mtbf,mass\n,,[years],kg\nA,a,2,3\nB,b,1,4\nTotal,,3,7")
    assert reading.table.rows == (("A", "a", "17520", "3"), ("B", "b", "8760", "4"))
    assert reading.table.units == {"weight": "kg"}
    assert 'Row 5 ("Total"): skipped as a total or a summary.' in reading.notes


def test_a_rate_needs_a_mission_time():
    table = read_table("subsystem,component,mtbf\nA,a,100").table
    assert "Set a mission time" in Inputs(table).faults[0]


def test_every_fault_at_once_with_its_row_column_and_fix():
    rows = [
        "A,a,0.9,1,1,1",
        "A,b,95,1,1,1",
        "A,c,0.9,1,-2,1",
        "A,a,0.9,1,1,1",
        "A,d,0.9,,1,1",
        "A,e,0.9,1,1,2",
    ]
    reading = read_table("\n".join([HEADER.strip() + ",k", *rows]))
    expected = [
        (3, "reliability", "Write 0.95 or 95%"),
        (4, "weight", "Enter 0 or more"),
        (5, "component", "Rename or remove one"),
        (6, "cost", "Enter a number"),
        (7, "k", "Make them agree"),
    ]
    for fault, (row, column, fix) in zip(reading.faults, expected, strict=True):
        assert fault.startswith(f"Row {row},")
        assert f'column "{column}"' in fault
        assert fix in fault
    assert reading.is_mendable


def test_an_ambiguous_number_is_asked_about_not_guessed():
    text = "subsystem;component;reliability;cost\nA;a;90%;1.200"
    reading = read_table(text)
    assert "could be 1.200 or 1200" in reading.faults[0]
    assert not reading.is_mendable
    assert problem_in(text, decimal=",").subsystems[0].components[0].uses["cost"] == 1200


def test_columns_can_be_mapped():
    text = CLEAN.replace("reliability", "Ps")
    assert "no reliability column" in read_table(text).faults[0]
    assert problem_in(text, roles={"Ps": "reliability"}) == problem_in(CLEAN)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"", "empty"),
        (HEADER, "no rows"),
        (
            (HEADER + "A,Überhöhte Wärmeübergänge für Öl-Kühlgefäße,1,1,1\n").encode() + b"\xff",
            "Line 3",
        ),
        (b"PK\x03\x04junk", "damaged"),
        (b"\xd0\xcf\x11\xe0", "damaged or password-protected"),
        (HEADER + 'A,"a,0.9,1,1\nB,b,0.9,1,1\n', "never closed"),
        (HEADER + "A,a,0,9,1,1\n", "has 6 cells"),
        (b"<html><table>", "web page"),
        (HEADER + "A,a,nan,inf,1\n", "not a number"),
        (b"x" * (errors.MAX_FILE_BYTES + 1), "at most 20 MB"),
        (HEADER + "".join(f"A,{n},0.9,1,1\n" for n in range(101)), "at most 100"),
        (HEADER + "".join(f"S{n},a,0.9,1,1\n" for n in range(5001)), "at most 5,000"),
    ],
    ids=lambda value: str(value[:24]),
)
def test_refusals_name_their_cause(source, words):
    assert words in " ".join(read_table(source).faults)


def test_a_workbook_is_refused_by_its_unpacked_size(monkeypatch):
    monkeypatch.setattr(errors, "MAX_UNPACKED_BYTES", 2**20)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", b" " * 2**21)
    assert "unpacked, it may be at most 1 MB" in read_table(data.getvalue()).faults[0]


@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 5),
    st.binary(max_size=6) | st.text(',;"\n\t-%.', max_size=4).map(str.encode),
)
def test_damage_gives_a_problem_or_a_message(at, removed, inserted):
    data = CLEAN.encode()
    reading = read_table(data[:at] + inserted + data[at + removed :])
    assert reading.faults or Inputs(reading.table).problem().subsystems
