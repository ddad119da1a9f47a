import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from rapcore.cli import app
from rapcore.project.project_file import load_project
from rapcore.reading.reader import read_table
from rapcore.study import paper
from tests.reference import HOSTILE_NAMES, WIDE_TABLE

WIDE = [WIDE_TABLE, "--limit", "cost=130", "--limit", "weight=191"]


def rapcore(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def solved(*arguments):
    return json.loads(rapcore("solve", *arguments, "--json").stdout)


def test_json_is_one_object_and_exact_is_the_default():
    answer = solved(*WIDE, "--no-k")
    assert (answer["status"], answer["usage"]) == ("optimal", {"cost": 130, "weight": 191})
    assert answer["reliability"] == pytest.approx(0.986811015873, abs=1e-12)
    assert answer["unreliability"] == pytest.approx(0.013188984127, abs=1e-12)
    assert answer["allocation"][0] == {
        "subsystem": "1",
        "component": "3",
        "count": 3,
        "buy": 3,
        "redundancy": "active",
    }
    assert answer["seconds"] > 0


@pytest.mark.parametrize(
    ("flags", "status", "reliability"),
    [
        ([], "optimal", 0.607658922495),
        (["--no-k", "--no-mixing"], "optimal", 0.986399200433),
        (["--no-k", "--method", "tsa", "--seed", 3], "feasible", 0.986811015873),
    ],
)
def test_flags(flags, status, reliability):
    answer = solved(*WIDE, *flags)
    assert (answer["status"], answer["reliability"]) == (
        status,
        pytest.approx(reliability, abs=1e-12),
    )


def test_a_target():
    assert solved("benchmark", "--target", 0.95, "--minimize", "cost")["usage"]["cost"] == 82


def test_no_design_exits_1_and_says_what_would_help():
    result = rapcore("solve", "benchmark", "--limit", "cost=33", "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "infeasible")
    assert "the minimum is 34" in result.stderr
    assert "Raising cost by 1 to 34" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.csv"], "Cannot read missing.csv"),
        (["pump", "--limit", "volume=3"], '"volume" names no resource column'),
        (["pump", "--limit", "cost"], "takes NAME=VALUE"),
        (["pump", "--limit", "cost=-1"], "must be a number from 0"),
        (["pump", "--target", "95"], "at most 1"),
        (["pump", "--target", "0.9", "--method", "sa"], "needs the exact method"),
        (["pump", "--set", "cooling=2"], "cooling must be"),
        (["pump", "--max-parallel", "0"], "max_parallel must be"),
        (["ship", "--mission-time", "-1"], "mission time must be"),
        (["pump", "--output", "x.pdf"], "must end in"),
    ],
)
def test_bad_input_exits_2_with_its_cause(arguments, words):
    result = rapcore("solve", *arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_names_stay_literal_in_the_terminal(tmp_path):
    path = tmp_path / "names.csv"
    rows = [f"{name},{name},0.9,1" for name in [*HOSTILE_NAMES, "\x1b[2J"]]
    path.write_text("\n".join(["subsystem,component,reliability,cost", *rows]))
    printed = rapcore("solve", path, "--limit", "cost=20").stdout
    assert [name for name in HOSTILE_NAMES if name not in printed] == []
    assert "\x1b[2J" not in printed


def test_a_saved_project_repeats_the_run(tmp_path):
    path = tmp_path / "run.json"
    first = solved(
        "ship", "--method", "sa", "--seed", 8, "--set", "level_draws=50", "--output", path
    )
    assert solved(path) | {"seconds": 0} == first | {"seconds": 0}


def test_outputs_are_written_and_never_over_the_input(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("subsystem,component,reliability,cost\nA,a,0.9,1\n")
    assert rapcore("solve", table, "--output", table).exit_code == 2
    assert read_table(table.read_bytes()).faults == []
    rapcore("solve", table, "--limit", "cost=2", "--output", tmp_path / "parts.csv")
    assert "A,a,2,0.9,1.0,2.0" in (tmp_path / "parts.csv").read_text()


@pytest.mark.slow
def test_reproduce_prints_published_figures_ours_and_the_claims(monkeypatch):
    small, large, equal = (cases[:1] for cases in paper.tables().values())
    monkeypatch.setattr(paper, "tables", lambda: {"Small": small, "Large": large, "Equal": equal})
    printed = rapcore("reproduce", "--runs", 1).stdout
    for words in (
        "ACO (published)",
        "0.9868110",
        "ours. Penalty: the paper's (nft)",
        "TSA hits",
        "reaches the optimum",
    ):
        assert words in printed


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "rapcore", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "streamlit", "pandas", "scipy"}


def test_flags_take_units(tmp_path):
    table, saved = tmp_path / "table.csv", tmp_path / "saved.json"
    table.write_text("subsystem,mtbf,load (%),rack (U),weight (kg)\nA,9000,20,1,0.1\n")
    limits = ["--limit", "load=70%", "--limit", "rack=4 U", "--limit", "weight=600,5g"]
    times = ["--mission-time", "90 days", "--time-limit", "2min"]
    rapcore("solve", table, *limits, *times, "--set", "budget=2k", "--output", saved)
    project = load_project(saved.read_bytes())
    assert project.inputs.limits == {"load": 70, "rack": 4, "weight": 0.6005}
    assert project.inputs.mission_time == 2160
    assert (project.settings.time_limit, project.settings.budget) == (120, 2000)
    refused = rapcore("solve", table, "--mission-time", "1,234")
    assert refused.exit_code == 2
    assert "1.234" in refused.stderr


def test_none_lifts_one_limit_and_keeps_the_others():
    usual, lifted = solved("pump"), solved("pump", "--limit", "Mass=None")
    assert lifted["usage"]["weight"] > 34 >= usual["usage"]["weight"]
    assert lifted["usage"]["cost"] <= 22
    assert "names no resource" in rapcore("solve", "pump", "--limit", "size=none").stderr
