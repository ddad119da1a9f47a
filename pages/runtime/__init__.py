"""The shared pool, live runs, and every workaround for Streamlit."""
