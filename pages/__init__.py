"""The dashboard: a thin file for each page, its `panels`, and what they have in `common`."""
