"""What an answer depends on: trade-offs, limits, weak points and differences."""
