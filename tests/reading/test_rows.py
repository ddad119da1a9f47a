"""Which rows are read, and as what."""

import unicodedata

import pytest

from tests.reading.helpers import numbers, read, said, table_of

LINE = "Subsystem,MTBF (hours),Cost // Feeder,20000,4 // Mixer,10000,6 // Dryer,5000,5"
REAL = ["Feeder", "Mixer", "Dryer"]


@pytest.mark.parametrize(
    "row",
    [
        "System (series),2857,15",
        "Total System,2857,",
        "System,2900,15",
        "Packaging line,2857,15",
        "Packaging line,2857.14,",
        "Line total,2857,15",
        ",2857,15",
        "TOTAL,,15",
        "System MTBF (h),2857,",
        "Budget,,40",
    ],
)
def test_a_total_is_skipped_and_named(row):
    header, *rows = LINE.split(" // ")
    for text in [f"{LINE} // {row}", *[" // ".join([header, row, *rows])] * (row[0] != ",")]:
        reading = read(text)
        assert (reading.faults, reading.table.column("subsystem")) == ([], REAL)
        assert "skipped as a total" in said(reading)


@pytest.mark.parametrize(
    "row",
    [
        "Cooling system,9000,15",
        "Cooling system,2857,7",
        "Total pressure probe,9000,2",
        "Mission system,9000,2",
        "System 2,9000,2",
        "Lambda,9000,2",
        "Target,9000,2",
    ],
)
def test_a_real_subsystem_stays(row):
    assert table_of(f"{LINE} // {row}").column("subsystem") == [*REAL, row.split(",")[0]]


@pytest.mark.parametrize(
    "text",
    [
        "Part,FIT,Cost // Fan,10,1 // Pump,20,2 // Valve,30,3",
        "Part,FIT // Fan,50 // Pump,100 // Cooling system,150",
        "Part,R // A,0.9 // B,0.9 // C,0.81",
        "Stage,Model,R,Cost // Fan,Average,0.81,2 // Fan,Good,0.9,1 // Fan,Budget,0.9,1",
        "Subsystem,Model,R,Cost // System,A,0.81,2 // System,B,0.9,1 // System,C,0.9,1",
    ],
)
def test_a_coincidence_drops_nothing(text):
    assert len(table_of(text).rows) == 3


def test_totals_of_reliabilities_and_of_quantities():
    assert len(table_of("Part,R // A,0.99 // B,0.95 // C,0.9 // System,0.846").rows) == 3
    beside = "Part,MTBF (h),R // Fan,12000,0.920 // Pump,23000,0.957 // Skid,,0.8804"
    assert len(table_of(beside).rows) == 2
    text = "Part,Qty,FIT // CPU,1,412 // Driver,6,301 // Plug,20,51 // Inverter,27,3238"
    assert table_of(text).column("subsystem") == ["CPU", "Driver", "Plug"]


def test_subtotals_above_or_below_their_parts():
    below = (
        "Module,Part,FIT,Cost // Supply,Regulator,900,4 // ,Capacitor,300,1 // ,Subtotal,1200,5 // "
        "Logic,CPU,1500,9 // ,Subtotal,1500,9 // Total,,2700,14"
    )
    above = (
        "Module,Part,FIT,Cost // Supply,,1200,5 // ,Regulator,900,4 // ,Capacitor,300,1 // "
        "Logic,CPU,1500,9"
    )
    for text in (below, above):
        assert "--rows parts" in read(text).faults[0]
        assert numbers(table_of(text, "rows parts"), "fit") == [900, 300, 1500]


@pytest.mark.parametrize(
    "text",
    [
        "Level,Name,FIT // 0,Radio,1771 // 1,Power,1237 // 2,Regulator,912 // 2,Cap,325 // "
        "1,Logic, // 2,CPU,503 // 2,Crystal,31",
        "Name,FIT // Power,1237 // Regulator,912 // Cap,325 // Logic,534 // CPU,503 // Crystal,31",
    ],
)
def test_an_indented_list_counts_each_part_once(text):
    assert table_of(text).column("subsystem") == ["Regulator", "Cap", "CPU", "Crystal"]


def test_a_skipped_row_can_be_kept():
    text = f"{LINE} // Packaging line,2857,15"
    assert str(read(text).cautions[0].remedy) == "--rows 5=keep"
    assert len(table_of(text, "rows 5=keep").rows) == 4
    assert table_of(text, "rows 2-3,5=skip").column("subsystem") == ["Dryer"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Component,MTBF (h) // Fan,1e4 // Pump,2e4", ["Fan/Fan", "Pump/Pump"]),
        ("Gizmo,MTBF (h) // Fan,1e4 // Pump,2e4", ["Fan/Fan", "Pump/Pump"]),
        ("Item,Description,P/N,FIT // 1,Fan,F-1,5 // 2,Pump,P-7,9", ["Fan/F-1", "Pump/P-7"]),
        ("Part,Type,FIT // R1,Resistor,5 // R2,Resistor,9", ["R1/Resistor", "R2/Resistor"]),
        ("Component,Model,R,Cost // Fan,A,0.9,1 // ,B,0.95,2", ["Fan/A", "Fan/B"]),
        ("Component,Vendor,R,Cost // Fan,Acme,0.9,1 // Fan,Bolt,0.95,2", ["Fan/Acme", "Fan/Bolt"]),
        (
            "Component,Ref,Qty,FIT // Cap,C1,1,5 // Cap,C2,1,9 // Jumper,J1,0,1",
            ["Cap (C1)/Cap (C1)", "Cap (C2)/Cap (C2)"],
        ),
    ],
)
def test_a_table_with_no_subsystem_column(text, names):
    assert ["/".join(row[:2]) for row in table_of(text).rows] == names


def test_a_figure_for_each_number_of_units():
    for header in ("Parallel units", "n", "Number of units"):
        table = table_of(f"Stage,{header},R,Cost // A,1,0.55,2 // A,2,0.68,3 // B,1,0.65,3")
        assert numbers(table, "units") == [1, 2, 1]


def test_a_column_for_each_number_of_units():
    table = table_of(
        "Stage,R (1 unit),Cost (1 unit),R with 2 units,Cost (n=2) // A,0.5,2,0.7,3 // B,0.6,3,-,-"
    )
    assert [numbers(table, name) for name in ("units", "cost")] == [[1, 2, 1], [2, 3, 3]]
    assert table_of("Stage,R (1 unit),Cost (1 unit) // A,0.5,2").columns[2:] == (
        "reliability",
        "cost",
    )


def test_alternatives_need_no_question_where_the_table_says_so():
    for columns, cells in (("Option,Qty", ("a,2", "b,3")), ("Part,Ref Des", ("a,U1", "b,U1"))):
        table = table_of(f"Stage,{columns},FIT,Cost // A,{cells[0]},5,1 // A,{cells[1]},9,1")
        assert table.row_kind == "choices"


@pytest.mark.parametrize("other", [unicodedata.normalize("NFD", "Lüfter 1"), "Ｌüｆｔｅｒ　１"])
def test_one_name_in_two_spellings(other):
    table = table_of(f"Stage,Part,R,Cost // Lüfter 1,a,0.9,1 // {other},b,0.8,1")
    assert table.column("subsystem") == ["Lüfter 1"] * 2


@pytest.mark.parametrize(
    ("one", "other", "is_near"),
    [
        ("Fan", "Fan.", True),
        ("Lüfter", "Lufter", True),
        ("Pump", "Pumps", True),
        ("Power supply", "Power-supply", True),
        ("Controller", "Controler", True),
        ("Receiver", "Reciever", True),
        ("Pump A", "Pump B", False),
        ("Motor", "Rotor", False),
        ("1.1", "11", False),
        ("Rail +5 V", "Rail -5 V", False),
    ],
)
def test_near_misses_are_pointed_out_and_kept_apart(one, other, is_near):
    reading = read(f"Stage,R // {one},0.9 // {other},0.8")
    assert reading.table.column("subsystem") == [one, other]
    assert ("Nearly the same" in said(reading)) == is_near


@pytest.mark.parametrize(
    "text",
    [
        "| Stage | Part | R |\n|---|:-:|--:|\n| **Fan** | a \\| b | 0.9 |\n| Pump | `c` | 0.8 |",
        "# Study\n\nSee below, then decide.\n\n```markdown\nStage | Part | R\n--- | --- | ---\n"
        "Fan | a \\| b | 0.9\nPump | c | 0.8\n```\n\nThanks",
        "+---+---+\n| Stage | Part | R |\n+===+===+\n| Fan | a \\| b | 0.9 |\n| Pump | c | 0.8 |",
        "```csv\nStage,Part,R\nFan,a | b,0.9\nPump,c,0.8\n```",
        "Stage  Part   R\n-----  -----  ---\nFan    a | b  0.9\nPump   c      0.8",
    ],
)
def test_tables_in_prose(text):
    assert table_of(text).rows == (("Fan", "a | b", "0.9"), ("Pump", "c", "0.8"))


def test_a_star_marks_a_missing_choice():
    assert len(table_of("i,r1,c1,r2,c2 // 1,0.8,1,0.9,2 // 2,0.7,2,*,*").rows) == 3


def test_one_cause_gives_one_message():
    rows = (f"S{number},a,{90 + number},1" for number in range(8))
    (fault,) = read(" // ".join(["Stage,Part,R,Cost", "T,a,0.5,1", *rows])).faults
    assert fault.startswith("Row 3,")
    assert fault.endswith("Likewise rows 4, 5, 6, 7, 8, 9 and 10.")
