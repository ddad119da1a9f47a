"""Tabu search, simulated annealing and their hybrid, on shared parts. Start at `hybrid.py`."""
