"""Driving a real dashboard, for the tests and the benchmarks alike."""
