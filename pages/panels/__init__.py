"""The parts of each page, a folder for each."""
