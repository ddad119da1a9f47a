"""Results as text, tables and figures, the same on pages, in reports and in the terminal."""
