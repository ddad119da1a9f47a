from dataclasses import replace

import pytest

from rapcore import InputError
from rapcore.project import editing, structuring
from rapcore.project.examples import EXAMPLES
from rapcore.project.project import Project
from rapcore.project.project_file import dump_project, load_project
from rapcore.views.diagram import block_diagram
from tests.table.test_checking import inputs_of

NAMES = ["A", "B", "C", "D", "2"]


def plant(structure):
    return inputs_of(
        "reliability", *(f"{n},{c},0.9" for n in NAMES for c in "xy"), structure=structure
    )


def test_two_trains_are_made_by_picking():
    formula = ""
    for picks, needed in ((["A", "B"], 2), (["C", "D"], 2), (["(A and B)", "(C and D)"], 1)):
        pieces = structuring.pieces(formula, NAMES)
        formula = structuring.grouped(formula, NAMES, [pieces[text] for text in picks], needed)
    assert formula == "(A and B) or (C and D)"
    assert structuring.grouped("A or B", NAMES, [2, 3, 4], 2) == "(A or B) and 2 of (C, D, 2)"
    with pytest.raises(InputError, match="Use 1 to 2"):
        structuring.grouped("", NAMES, [0, 1], 3)


@pytest.mark.parametrize(
    ("formula", "old", "expected"),
    [
        ("a OR  (B and A)", "A", '"Fan or two" OR  (B and "Fan or two")'),
        ("2 of (2, A, B)", "2", '2 of ("Fan or two", A, B)'),
        ("(A or", "A", '("Fan or two" or'),
    ],
)
def test_renaming_changes_only_the_name(formula, old, expected):
    assert editing.rename_subsystem(plant(formula), old, "Fan or two").structure == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A and B or C and D", "B or (C and D)"),
        ("2 of (A, B, C, D)", "2 of (B, C, D)"),
        ("2 of (A, B, C)", "(B and C)"),
        ("(A or B) and (C or D)", "B and (C or D)"),
        ("A", ""),
        ("C  or D", "C  or D"),
        ("A or (", "A or ("),
    ],
)
def test_removing_takes_the_subsystem_out(formula, expected):
    assert editing.remove_subsystem(plant(formula), "A").structure == expected


def test_a_subsystem_renamed_cell_by_cell_keeps_its_place():
    inputs = plant("A or B")
    for at in range(2):
        rows = [list(row) for row in inputs.table.rows]
        rows[at][0] = "New"
        inputs = editing.with_rows(inputs, rows)
    assert inputs.structure == "New or B"


def test_a_bad_formula_is_kept_and_stored_as_typed():
    inputs = load_project(dump_project(Project(plant(" A or Bee ")))).inputs
    assert inputs.structure == " A or Bee "
    assert 'The nearest is "B"' in inputs.faults[0]


def test_the_diagram_marks_repeats_and_gives_up_wires_on_a_dense_network():
    drawn = block_diagram(EXAMPLES["bridge"].inputs.problem(), None)
    assert (drawn.count('class="block'), drawn.count("the same"), drawn.count("twin")) == (8, 3, 6)
    dense = replace(plant(""), structure=" or ".join(["A and B or C and D"] * 20))
    assert block_diagram(dense.problem(), None).count('class="block') == 5
