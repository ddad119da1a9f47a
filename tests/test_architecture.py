import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports_in(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("rapcore", ("streamlit", "pages", "app", "pandas", "benchmarks", "tests")),
        # A search never sees the exact solver's answer, or a published one.
        ("rapcore/search", ("rapcore.exact", "rapcore.solving", "rapcore.study", "rapcore.data")),
        ("rapcore/exact", ("rapcore.search", "rapcore.files", "rapcore.plots", "rapcore.cli")),
        ("pages", ("benchmarks", "tests", "rapcore.cli")),
        ("pages/common", ("pages.panels",)),
    ],
)
def test_imports_run_one_way(folder, barred):
    found = list(imports_in(folder))
    assert found
    prefixes = tuple(f"{name}." for name in barred)
    assert [(path.name, name) for path, name in found if f"{name}.".startswith(prefixes)] == []
