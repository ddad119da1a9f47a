"""Settings under which every method goes through all its phases in a moment."""

from rapcore import Settings

BRIEF = Settings(
    stall_moves=40,
    level_draws=60,
    stall_rounds=2,
    population=8,
    stall_generations=20,
    ants=3,
    stall_waves=5,
)
