"""Repeated runs, their statistics, and the reproduction of the paper."""
