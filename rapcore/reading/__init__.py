"""From a file's bytes to a `Table`. Start at `reader.py`."""
