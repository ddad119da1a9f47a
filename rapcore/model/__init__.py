"""The problem, how its parts fail, and what a design achieves. It imports no other layer."""
