"""The dashboard. Start it with `rapcore dashboard` or `streamlit run app.py`."""

from pages.widgets.frame import run_app

run_app()
