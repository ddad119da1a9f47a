"""What both solvers compile: how kernels are built, exact amounts, and a subsystem's loss."""
