"""Answers by enumeration in exact fractions, sharing no arithmetic with rapcore."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import exp, prod
from pathlib import Path
from typing import NamedTuple

from hypothesis import strategies as st

from rapcore import Component, Problem, Subsystem, evaluate
from rapcore.model.lives import Weibull

WIDE_TABLE = Path(__file__).with_name("reading") / "fyffe_wide_with_k.csv"
"""The benchmark of Fyffe, Hines and Lee (1968), laid out as papers print it."""

HOSTILE_NAMES = ["=1+1", "<b>x</b>", "*a*", "$5 and $6", "![x](y)", "007", "NA", "[red]x[/]"]


def exact(number):
    return Fraction(repr(number))


def stated(limit):
    """A limit counts to 15 digits."""
    return Fraction(f"{limit:.15g}")


def works(subsystem, counts):
    """The sum over every pattern of working and failed units."""
    units = [
        exact(c.reliability)
        for c, n in zip(subsystem.components, counts, strict=True)
        for _ in range(n)
    ]
    return sum(
        prod(r if up else 1 - r for r, up in zip(units, pattern, strict=True))
        for pattern in product((0, 1), repeat=len(units))
        if sum(pattern) >= subsystem.required
    )


def makeups(subsystem, mixing):
    for counts in product(range(subsystem.max_parallel + 1), repeat=len(subsystem.components)):
        used = [c for c, n in zip(subsystem.components, counts, strict=True) if n]
        if (
            subsystem.required <= sum(counts) <= subsystem.max_parallel
            and (mixing or len(used) == 1)
            and not any(component.ruled_out for component in used)
            and subsystem.locked in (None, counts)
        ):
            yield counts


class Known(NamedTuple):
    design: tuple
    reliability: Fraction
    usage: dict

    def fits(self, limits):
        return all(self.usage[name] <= stated(limit) for name, limit in limits.items())

    @property
    def unreliability(self):
        return float(1 - self.reliability)


def every_design(problem, system=prod):
    """Whatever the limits. `system` gives its reliability from the subsystems'."""

    def options(subsystem):
        for counts in makeups(subsystem, problem.mixing):
            pairs = list(zip(subsystem.components, counts, strict=True))
            use = {r: sum(exact(c.uses[r]) * n for c, n in pairs) for r in problem.resources}
            yield counts, works(subsystem, counts), use

    return [
        Known(
            tuple(counts for counts, _, _ in picks),
            system([reliability for _, reliability, _ in picks]),
            {r: sum(use[r] for _, _, use in picks) for r in problem.resources},
        )
        for picks in product(*(list(options(s)) for s in problem.subsystems))
    ]


def most_reliable(designs, limits):
    fitting = (known for known in designs if known.fits(limits))
    return max(fitting, key=lambda k: (k.reliability, -k.usage["cost"]), default=None)


RELIABILITIES = st.sampled_from([0.0, 0.3, 0.5, 0.5, 0.75, 0.9, 0.9, 0.99, 0.999, 1.0])
AMOUNTS = st.sampled_from([0, 0.1, 0.2, 0.3, 1, 1, 2, 3, 4.5, 12345.67])
WIDE_AMOUNTS = st.one_of(
    st.sampled_from([0, 0.75, 1.25, 1e15, 0.333333333333333, 0.666666666666667, 1e-200]),
    st.builds("{}e{}".format, st.integers(1, 999), st.integers(-3, 12)).map(float),
)
"""Over 15 decades and more, so that totals have more digits than a float."""


@st.composite
def small_problems(draw, reliabilities=RELIABILITIES, resources=None, amounts=AMOUNTS, most=3):
    """Rich in ties, zeros and limits that some design meets exactly."""
    resources = resources or ["cost", "weight", "power"][: draw(st.integers(1, 3))]
    mixing, subsystems = draw(st.booleans()), []
    size = draw(st.integers(1 if most == 3 else 2, most))
    widest = 3 if size <= 3 else 2
    for index in range(size):
        components = [
            Component(
                f"C{kind}",
                draw(reliabilities),
                {name: draw(amounts) for name in resources},
                ruled_out=kind > 0 and draw(st.integers(0, 9)) == 9,
            )
            for kind in range(draw(st.integers(1, widest if index < 2 else 2)))
        ]
        units = draw(st.integers(1, widest))
        rules = (f"S{index}", components, draw(st.integers(1, units)), units)
        locked = None
        if draw(st.integers(0, 9)) == 9:
            locked = draw(st.sampled_from(list(makeups(Subsystem(*rules), mixing))))
        subsystems.append(Subsystem(*rules, locked=locked))
    designs = every_design(Problem(subsystems, {}, mixing))
    limits = {
        name: min(1e15, float(draw(st.sampled_from(designs)).usage[name]))
        for name in resources
        if draw(st.integers(0, 5)) < 5
    }
    return Problem(subsystems, limits, mixing)


def every_evaluation(problem):
    """For the redundancy models, whose losses are not fractions and have tests of their own."""
    options = (list(makeups(s, s.mixes(problem.mixing))) for s in problem.subsystems)
    return [evaluate(problem, design) for design in product(*options)]


@st.composite
def modelled_problems(draw):
    """Small problems with standby, either, common cause, wear-out and repair among them."""
    plain, repaired = draw(small_problems()), draw(st.booleans())

    def modelled(unit):
        if repaired:
            return replace(unit, repaired=True)
        if draw(st.booleans()):
            return unit
        life = Weibull(draw(st.sampled_from([0.7, 3.0])), draw(st.sampled_from([0.3, 0.9])))
        return replace(unit, reliability=exp(-life.hazard()), lives=(life,))

    subsystems = []
    for subsystem in plain.subsystems:
        way = draw(st.sampled_from(["active", "standby", "either"]))
        changed = replace(
            subsystem,
            components=[modelled(unit) for unit in subsystem.components],
            redundancy=way,
            switch=1.0 if repaired else draw(st.sampled_from([0.0, 0.6, 0.99, 1.0])),
            common_cause=draw(st.sampled_from([0.0, 0.1, 1.0])) if way == "active" else 0.0,
            locked=None,
        )
        if subsystem.locked:
            allowed = list(makeups(changed, changed.mixes(plain.mixing)))
            changed = replace(changed, locked=draw(st.sampled_from(allowed)))
        subsystems.append(changed)
    return replace(plain, subsystems=subsystems)
