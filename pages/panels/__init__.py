"""The parts of pages, each used by one."""
