"""A formula as a binary decision diagram, which gives its probabilities in one pass.

Both chances are sums of products, with no subtraction, so a failure of 1e-12 keeps its digits.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapcore.model import errors
from rapcore.model.errors import InputError
from rapcore.model.formula import Term

FAILS, WORKS = 0, 1
MOST_PATHS_TRIED = 20_000


class Decision(NamedTuple):
    """Ask whether one member works, and go on to an earlier node."""

    member: int
    if_works: int
    if_fails: int


@dataclass(frozen=True)
class Diagram:
    """Nodes 0 and 1 stand for failure and success, and ask nothing. The last node is the root."""

    nodes: tuple[Decision, ...]

    def _values(self, works: Sequence[float], fails: Sequence[float], end: int) -> list[float]:
        """From each node, the chance of ending at `end`."""
        values = [float(end == FAILS), float(end == WORKS)]
        for member, up, down in self.nodes[2:]:
            values.append(works[member] * values[up] + fails[member] * values[down])
        return values

    def chances(self, works: Sequence[float], fails: Sequence[float]) -> tuple[float, float]:
        """That it works and that it fails, given those chances for each member."""
        return self._values(works, fails, WORKS)[-1], self._values(works, fails, FAILS)[-1]

    def importances(self, works: Sequence[float], fails: Sequence[float]) -> list[float]:
        """Birnbaum's: for each member, the chance that the outcome hangs on it."""
        working, failing = (self._values(works, fails, end) for end in (WORKS, FAILS))
        reached, importances = [0.0] * (len(self.nodes) - 1) + [1.0], [0.0] * len(works)
        for node in range(len(self.nodes) - 1, 1, -1):
            member, up, down = self.nodes[node]
            reached[up] += reached[node] * works[member]
            reached[down] += reached[node] * fails[member]
            # The smaller pair loses fewer digits in the subtraction.
            swing = (
                failing[down] - failing[up] if failing[down] < 0.5 else working[up] - working[down]
            )
            importances[member] += reached[node] * max(swing, 0.0)
        return importances

    def is_cut_by(self, failed: frozenset[int]) -> bool:
        """Whether it fails when these members do, and no others."""
        node = len(self.nodes) - 1
        while node > WORKS:
            member, up, down = self.nodes[node]
            node = down if member in failed else up
        return node == FAILS

    def likeliest_cuts(self, fails: Sequence[float]) -> Iterator[tuple[float, frozenset[int]]]:
        """Minimal cut sets, each with the chance that all its members fail, likeliest first."""
        best = [1.0, 0.0]  # the likeliest way from each node to failure
        for member, up, down in self.nodes[2:]:
            best.append(max(best[up], fails[member] * best[down]))
        # Among equals the deepest node goes first, so that ties do not spread the search.
        paths = [(-best[-1], len(self.nodes) - 1, 1.0, frozenset[int]())]
        for _ in range(MOST_PATHS_TRIED):
            if not paths or not paths[0][0]:
                return
            _, node, chance, failed = heapq.heappop(paths)
            if node != FAILS:
                member, up, down = self.nodes[node]
                heapq.heappush(paths, (-chance * best[up], up, chance, failed))
                chance *= fails[member]
                heapq.heappush(paths, (-chance * best[down], down, chance, failed | {member}))
            elif not any(self.is_cut_by(failed - {member}) for member in failed):
                yield chance, failed


class Compiler:
    """Builds diagrams, within one allowance of work for all of them."""

    def __init__(self) -> None:
        self._nodes = [Decision(errors.MAX_SUBSYSTEMS, end, end) for end in (FAILS, WORKS)]
        self._unique: dict[Decision, int] = {}
        self._known: dict[tuple[int, int, int], int] = {}
        self._steps = 0

    def _node(self, member: int, if_works: int, if_fails: int) -> int:
        if if_works == if_fails:
            return if_works
        decision = Decision(member, if_works, if_fails)
        node = self._unique.setdefault(decision, len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append(decision)
        return node

    def _join(self, decisive: int, one: int, other: int) -> int:
        """`and` if FAILS is decisive, and `or` if WORKS is."""
        self._steps += 1
        if self._steps > errors.MAX_DIAGRAM_STEPS:
            raise InputError(
                "The structure is too tangled: its decision diagram may take at most "
                f"{errors.MAX_DIAGRAM_STEPS:,} steps to build. Name neighbouring subsystems "
                "together, or repeat fewer."
            )
        one, other = min(one, other), max(one, other)
        if one <= WORKS or one == other:
            return decisive if decisive in (one, other) else other
        if (key := (decisive, one, other)) not in self._known:
            a, b = self._nodes[one], self._nodes[other]
            member = min(a.member, b.member)
            a_up, a_down = a[1:] if a.member == member else (one, one)
            b_up, b_down = b[1:] if b.member == member else (other, other)
            up, down = self._join(decisive, a_up, b_up), self._join(decisive, a_down, b_down)
            self._known[key] = self._node(member, up, down)
        return self._known[key]

    def _build(self, term: Term, places: dict[int, int]) -> int:
        if isinstance(term, int):
            return self._node(places[term], WORKS, FAILS)
        parts = [self._build(part, places) for part in term.parts]
        if term.needs_all or term.needed == 1:
            decisive = FAILS if term.needs_all else WORKS
            while len(parts) > 1:  # in pairs, which keeps the diagrams on the way small
                pairs = zip(parts[::2], parts[1::2], strict=False)
                parts = [self._join(decisive, *pair) for pair in pairs] + parts[
                    len(parts) // 2 * 2 :
                ]
            return parts[0]
        at_least = [WORKS] + [FAILS] * term.needed  # of the parts so far, from the last
        for seen, part in enumerate(reversed(parts), 1):
            fewest = max(1, term.needed - len(parts) + seen)
            for count in range(min(seen, term.needed), fewest - 1, -1):
                with_it = self._join(FAILS, part, at_least[count - 1])
                at_least[count] = self._join(WORKS, with_it, at_least[count])
        return at_least[-1]

    def diagram(self, term: Term, members: Sequence[int]) -> Diagram:
        """Its nodes ask about places in `members`, in that order."""
        root = self._build(term, {index: place for place, index in enumerate(members)})
        used, waiting = {FAILS, WORKS}, [root]
        while waiting:
            if (node := waiting.pop()) not in used:
                used.add(node)
                waiting += self._nodes[node][1:]
        numbers = {node: number for number, node in enumerate(sorted(used))}
        kept = (self._nodes[node] for node in numbers)
        return Diagram(tuple(Decision(m, numbers[up], numbers[down]) for m, up, down in kept))
