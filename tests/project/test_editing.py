import pytest

from rapcore import InputError
from rapcore.exports.spreadsheets import as_csv, table_rows
from rapcore.project import editing
from rapcore.project.examples import BLANK, EXAMPLES
from rapcore.reading.reader import read_table

PUMP = EXAMPLES["pump"].inputs
CONSTRAINED = editing.with_ruled_out(
    editing.with_lock(PUMP, "Pump", {"Basic": 2}), "Pump", "Heavy", True
)


def test_a_bad_cell_is_kept_and_named():
    rows = [list(row) for row in PUMP.table.rows]
    rows[1][2], rows[4][3] = "95", "7"
    edited = editing.with_rows(PUMP, rows)
    (fault,) = edited.faults
    assert fault.startswith('Row 2, subsystem "Sensor", component "Precise", column "reliability"')
    assert edited.table.rows[4][3] == "7"


def test_renaming_carries_locks_and_exclusions():
    renamed = editing.rename_subsystem(CONSTRAINED, "Pump", " Main pump ").problem().subsystems[2]
    assert (renamed.name, renamed.locked) == ("Main pump", (2, 0))
    assert renamed.components[1].ruled_out


def test_removing_a_subsystem_removes_its_locks():
    left = editing.remove_subsystem(CONSTRAINED, "Pump")
    assert editing.subsystem_names(left.table) == ["Sensor", "Controller"]
    assert not left.locks
    assert not left.ruled_out


def test_a_new_subsystem_is_blank_or_a_copy():
    assert editing.add_subsystem(BLANK, "Valve").table.rows == (("Valve", "Standard", "", "", ""),)
    copied = editing.add_subsystem(PUMP, "Spare", like="Pump").problem().subsystems
    assert copied[3].components == copied[2].components


@pytest.mark.parametrize(("text", "name"), [("Power (W)", "power"), ("Rack space", "rack space")])
def test_a_new_resource_has_its_limit_and_survives_a_file(text, name):
    inputs = editing.add_resource(PUMP, text, 40)
    assert inputs.problem().limits[name] == 40
    assert read_table(as_csv(table_rows(inputs.table))).table == inputs.table
    assert editing.with_table(inputs, inputs.table.without_column(name)) == PUMP


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda: editing.rename_subsystem(PUMP, "Pump", "sensor"), "already a subsystem"),
        (lambda: editing.add_subsystem(PUMP, "  "), "needs a name"),
        (lambda: editing.add_resource(PUMP, "Price", None), "already a column"),
        (lambda: editing.add_resource(PUMP, "MTBF", None), "would not be read as a resource"),
        (lambda: editing.add_resource(PUMP, "power", -1), "from 0"),
        (lambda: editing.with_lock(PUMP, "Pump", {"Basic": 9}), "needs 1 to 8 units"),
        (lambda: editing.with_ruled_out(CONSTRAINED, "Pump", "Basic", True), "not ruled out"),
    ],
)
def test_bad_edits_are_refused(edit, words):
    with pytest.raises(InputError, match=words):
        edit()
