"""The dashboard. Start it with `rapcore dashboard` or `streamlit run app.py`."""

from pages.common.frame import run_app

run_app()
