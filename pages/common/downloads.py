"""Download buttons. A file is built only when its button is pressed."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import streamlit as st

from pages.common import controls
from rapcore.files import export
from rapcore.files.report import html_report
from rapcore.project import Project
from rapcore.result import Result

if TYPE_CHECKING:
    from rapcore.search.trace import Trace


def file(label: str, build: Callable[[], bytes | str], stem: str, ending: str) -> None:
    name = (re.sub(r"\W+", "-", stem).strip("-").lower()[:60] or "rapcore") + ending
    key = "download" + ending.replace(".", "-")
    st.download_button(label, build, name, key=key, on_click="ignore", icon=":material/download:")


def spreadsheets(label: str, rows: Callable[[], export.Rows], stem: str, kind: str) -> None:
    file(f"{label} (CSV)", lambda: export.as_csv(rows()), stem, f"-{kind}.csv")
    file(f"{label} (xlsx)", lambda: export.as_xlsx(rows()), stem, f"-{kind}.xlsx")


def of_result(
    project: Project, result: Result, trace: "Trace | None" = None, optimum: float | None = None
) -> None:
    inputs, best = project.inputs, result.best
    assert best is not None
    with controls.row():
        file(
            "Report",
            lambda: html_report(project, result, trace, optimum),
            inputs.name,
            "-report.html",
        )
        spreadsheets(
            "Bill of materials",
            lambda: export.bill_of_materials(inputs, best),
            inputs.name,
            "design",
        )
        if trace:
            file(
                "Trace (CSV)",
                lambda: export.as_csv(export.trace_rows(trace)),
                inputs.name,
                "-trace.csv",
            )
