"""On a fresh server, a deep link runs its page's file and not app.py."""

import runpy
from pathlib import Path


def run_app() -> None:
    runpy.run_path(str(Path(__file__).resolve().parents[2] / "app.py"), run_name="__main__")
