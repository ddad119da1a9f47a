"""A real search, step by step and in words, and the lessons built on it."""
