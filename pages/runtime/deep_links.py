"""Making a link straight to a page work as well as one to the front door."""

import runpy
from pathlib import Path

from starlette.responses import HTMLResponse
from starlette.routing import Route

from pages.runtime import internals

_PAGES = Path(__file__).resolve().parents[1]


def run_app() -> None:
    """On a fresh server, a deep link runs its page's file and not app.py."""
    runpy.run_path(str(_PAGES.parent / "app.py"), run_name="__main__")


def routes() -> list[Route]:
    """Left to itself, the browser would first look for the server under /PAGE/, and get a 404."""
    page = internals.page_that_finds_its_server()
    return [
        Route(f"/{path.stem}", lambda _: HTMLResponse(page, headers={"Cache-Control": "no-cache"}))
        for path in _PAGES.glob("[!_]*.py")
    ]
