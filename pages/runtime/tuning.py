"""Readying the server for a crowd. The pages work without this, as under `streamlit run app.py`."""

import gc
from functools import cache

from pages.runtime import internals
from pages.runtime.admission import Admission
from pages.runtime.outbox import Outbox

OBJECTS_BETWEEN_COLLECTIONS = 30_000  # with Python's usual 700, every frame would have several


@cache
def apply() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    internals.route_runs_through(Admission(), Outbox())
    internals.send_messages_together()
