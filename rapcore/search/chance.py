"""Random numbers whose state belongs to the search: SplitMix64 (Steele, Lea and Flood, 2014).

Numba's own generator is per thread, so a run that moved between threads would not repeat.
"""

from typing import Any

import numpy as np

from rapcore.compiled import inlined


@inlined
def uniform(now: Any) -> float:
    """A number in [0, 1)."""
    now.random += np.uint64(0x9E3779B97F4A7C15)
    bits = now.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53  # type: ignore[return-value]


@inlined
def below(now: Any, count: int) -> int:
    return int(uniform(now) * count)
