"""What released programs, scripts and links rely on. It may grow; nothing here may change."""

import inspect
import json

import pytest
import typer
from typer.testing import CliRunner

import rapcore
from app import PAGES
from rapcore.cli import app
from rapcore.project.link import from_query

SETTINGS = (
    "seed=1, tabu_min=None, tabu_max=None, tabu_redraw=20, stall_moves=None, "
    "start_temperature=0.1, end_temperature=0.012, cooling=0.9, level_draws=None, stall_rounds=10, "
    "anneal_from='best', budget=None, time_limit=None, penalty='priced', stiffness=0.08, "
    "price_step=0.1, threshold=1.0, cross_limits=True"
)
SIGNATURES = {
    "Component": "name, reliability, uses, *, ruled_out=False, failure=-1.0",
    "Evaluation": "design, allocation, subsystem_losses, usage, slack, faults",
    "Problem": "subsystems, limits, mixing=True",
    "Problem.with_limits": "self, limits",
    "Result": "status, best, method, reason, seconds, evaluations=0, bound=None",
    "Result.to_dict": "self",
    "Search": "problem, method='tsa', settings=None",
    "Search.advance": "self, evaluations=100000, *, seconds=inf",
    "Search.run": "self, checkpoint=None",
    "Search.stop": "self, reason='Stopped on request.'",
    "Search.current_design": "self",
    "Search.best_design": "self",
    "Search.result": "self",
    "Settings": f"*, {SETTINGS}",
    "Settings.updated": "self, values",
    "Settings.changes": "self",
    "Settings.derived": "self, problem, method",
    "Settings.expected_evaluations": "self, problem, method",
    "Settings.as_published": "self, problem",
    "Subsystem": "name, components, required=1, max_parallel=8, *, locked=None",
    "Subsystem.fault_in": "self, counts, mixing",
    "Subsystem.check_shape": "self, counts",
    "Target": "reliability, minimize='cost'",
    "component_gains": "problem, design",
    "design_changes": "before, after",
    "evaluate": "problem, design",
    "failure_shares": "problem, design",
    "limit_values": "problem, *, target=None, checkpoint=None",
    "load": "source, limits=None, *, mixing=None, max_parallel=None, mission_time=None",
    "remedies": "problem, *, target=None, checkpoint=None",
    "solve": "problem, method='exact', settings=None, *, target=None, checkpoint=None",
    "tradeoff_curve": "problem, resource, *, up_to=None, solves=300, checkpoint=None",
    "tradeoff_map": "problem, x='cost', y='weight', *, xs=None, ys=None, checkpoint=None",
}
PROBLEM_FLAGS = (
    "--limit --method --penalty --seed --set --max-parallel --mixing --no-mixing --k --no-k "
    "--mission-time --sheet --encoding --decimal --column"
)
BATCH_FLAGS = "--runs --seed --jobs --csv --overwrite --scheduler"
FLAGS = {
    "dashboard": "--port --host",
    "solve": f"{PROBLEM_FLAGS} --time-limit --target --minimize --json --output",
    "compare": f"{PROBLEM_FLAGS} {BATCH_FLAGS} --budget --own-rule --vary",
    "reproduce": BATCH_FLAGS,
}
JSON_KEYS = "status method reliability unreliability usage allocation bound reason seconds"
BUILT_IN = "benchmark benchmark-28 benchmark-42 benchmark-56 benchmark-k pump ship"


def spelled(parameter):
    is_required = parameter.default is parameter.empty
    return parameter.name if is_required else f"{parameter.name}={parameter.default!r}"


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_released_call_still_binds(name):
    owner, _, member = name.partition(".")
    assert owner in rapcore.__all__
    found = getattr(rapcore, owner)
    parameters = inspect.signature(getattr(found, member) if member else found).parameters.values()
    positional, _, named = (
        [word for word in part.split(", ") if word] for part in SIGNATURES[name].partition("*")
    )
    now = [spelled(p) for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert now[: len(positional)] == positional
    assert set(named) <= set(map(spelled, parameters))
    assert {p.name for p in parameters if p.default is p.empty} <= {*positional, *named}


def test_what_comes_back_keeps_its_attributes():
    pump = rapcore.load("pump")
    result = rapcore.solve(pump)
    attributes = [
        (pump, "resources"),
        (result, "proved"),
        (result.best, "loss reliability unreliability feasible"),
        (rapcore.Settings(), "levels"),
        (rapcore.Search(pump), "done phase round reason evaluations seconds expected_evaluations"),
        (rapcore.InputError("x"), "faults"),
        (rapcore.tradeoff_curve(pump, "cost"), "resource designs sampled proved"),
        (rapcore.tradeoff_map(pump, xs=[9], ys=[20]), "x y xs ys designs proved"),
        (rapcore.limit_values(pump)[0], "resource new_limit extra design proved binds"),
    ]
    assert [n for found, names in attributes for n in names.split() if not hasattr(found, n)] == []
    assert issubclass(rapcore.InputError, ValueError)
    # Programs unpack these, so they cannot even grow.
    assert result.best.allocation[0]._fields == ("subsystem", "component", "count")
    (share, *_), (gain, *_) = (
        analyse(pump, result.best.design)
        for analyse in (rapcore.failure_shares, rapcore.component_gains)
    )
    assert share._fields == ("subsystem", "unreliability", "share")
    assert gain._fields == ("subsystem", "component", "fewer_failures")


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = typer.main.get_command(app).commands[command].params
    assert set(FLAGS[command].split()) <= {f for o in options for f in o.opts + o.secondary_opts}


@pytest.mark.parametrize(("limit", "status"), [("cost=22", 0), ("cost=1", 1), ("cost=x", 2)])
def test_exit_statuses_and_json_keys(limit, status):
    result = CliRunner().invoke(app, ["solve", "pump", "--json", "--limit", limit])
    assert result.exit_code == status
    if status < 2:
        answer = json.loads(result.stdout)
        assert {*JSON_KEYS.split(), "evaluations"} <= set(answer)
        assert all({"subsystem", "component", "count"} <= set(a) for a in answer["allocation"])


def test_routes():
    assert {"design", "solve", "what_if", "compare", "learn"} <= set(PAGES)


@pytest.mark.parametrize("problem", BUILT_IN.split())
def test_link_parameters(problem):
    settings = {
        name: "3" if value == "None" else value.strip("'")
        for name, value in (pair.split("=") for pair in SETTINGS.split(", "))
    }
    options = {"mixing": "false", "use_required": "false", "max_parallel": "5", "mission_time": "9"}
    limits = {"limit.cost": "99", "limit.weight": "none"}
    project = from_query({"problem": problem, "method": "sa", **settings, **options, **limits})
    inputs = project.inputs
    assert (project.method, project.settings.budget) == ("sa", 3)
    assert [getattr(inputs, name) for name in options] == [False, False, 5, 9]
    assert (inputs.limits["cost"], "weight" in inputs.limits) == (99, False)


@pytest.mark.parametrize(
    ("source", "mixing", "method", "evaluations", "found_at", "reliability"),
    [
        ("benchmark", True, "ts", 42508, 9738, 0.986811016),
        ("benchmark", False, "sa", 10500, 6182, 0.9863992),
        ("benchmark", False, "tsa", 319399, 86141, 0.9863992),
        ("ship", True, "sa", 10500, 2782, 0.958804925),
        ("ship", True, "tsa", 73194, 16856, 0.958804925),
        ("ship", False, "ts", 22351, 4699, 0.932093776),
        ("benchmark-k", True, "tsa", 132199, 10668, 0.607658922),
    ],
)
def test_a_seed_gives_the_released_run(source, mixing, method, evaluations, found_at, reliability):
    brief = {"seed": 5, "stall_moves": 300, "level_draws": 500, "stall_rounds": 2}
    settings = rapcore.Settings(penalty="priced" if mixing else "nft", recombine=False, **brief)
    search = rapcore.Search(rapcore.load(source, mixing=mixing), method, settings)
    result = search.run()
    assert (result.evaluations, search.trace.improvements[-1].evaluations) == (
        evaluations,
        found_at,
    )
    assert result.best.reliability == pytest.approx(reliability, abs=1e-9)
