"""The files that rapcore writes: spreadsheets, the runs of a batch, and the report."""
