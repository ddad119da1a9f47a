"""A person's work: its edits, its file, its links, and the built-in problems."""
