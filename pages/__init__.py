"""The dashboard: a thin file for each page, over `panels`, `widgets`, `session` and `runtime`."""
