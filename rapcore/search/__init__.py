"""The searches, on shared parts. `catalogue.py` lists them, and `driver.py` runs any one."""
