"""The exact solver, and the what-if analyses built on it. Start at `solver.py`."""
