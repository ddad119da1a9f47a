"""Random structures, with their meaning worked out apart from rapcore."""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple

from hypothesis import strategies as st


class Formula(NamedTuple):
    """`works` takes whether each subsystem does."""

    text: str
    works: Callable

    def reliability(self, reliabilities):
        """The sum over every state of the subsystems. Exact, given fractions."""
        return sum(
            prod(r if up else 1 - r for r, up in zip(reliabilities, state, strict=True))
            for state in product((False, True), repeat=len(reliabilities))
            if self.works(state)
        )


@st.composite
def formulas(draw, names, depth=3):
    named = set()

    def term(left):
        if left == 0 or (left < depth and draw(st.booleans())):
            index = draw(st.integers(0, len(names) - 1))
            named.add(index)
            return Formula(names[index], lambda state: state[index])
        parts = [term(left - 1) for _ in range(draw(st.integers(2, 4)))]
        needed, texts = draw(st.integers(1, len(parts))), [part.text for part in parts]
        text = f"{needed} of ({', '.join(texts)})"
        if needed in (1, len(parts)):
            text = f"({(' or ' if needed == 1 else ' and ').join(texts)})"
        return Formula(text, lambda state: sum(part.works(state) for part in parts) >= needed)

    whole = term(depth)
    rest = set(range(len(names))) - named
    return Formula(whole.text, lambda state: whole.works(state) and all(state[i] for i in rest))
