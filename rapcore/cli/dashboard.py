"""`rapcore dashboard`."""

import runpy
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer


def app_path() -> Path:
    """In a checkout the front end stands beside the package; in a wheel, inside it."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_dashboard" / "serve.py"
    return packaged if packaged.exists() else package.parent / "serve.py"


def dashboard(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next that is free.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="0.0.0.0 serves the whole network. There is no login.")
    ] = "127.0.0.1",
) -> None:
    """Serve the dashboard."""
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    if host in ("0.0.0.0", "::"):  # or Streamlit would ask an outside service for our address
        flags += ["--browser.serverAddress", socket.gethostname()]
    # As `python -m streamlit` would, but in this process, so that a signal reaches the server.
    sys.argv = ["streamlit", "run", str(app_path()), *flags]
    runpy.run_module("streamlit", run_name="__main__")
