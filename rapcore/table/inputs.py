"""Everything that a person enters to state a problem, and its one validation into a `Problem`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from rapcore.model import errors
from rapcore.model.errors import InputError, refuse_any
from rapcore.model.problem import (
    DEFAULT_MAX_PARALLEL,
    FrozenMap,
    Problem,
    Subsystem,
    checked_amounts,
    is_between,
    unknown_resources,
)
from rapcore.table.table import Checker, Group, Table

MAX_HOURS = 1e9


@dataclass(frozen=True)
class Inputs:
    """The table may hold bad cells; `faults` then lists them. The options are always valid.

    `locks` maps a subsystem to its count of each component. `ruled_out` holds (subsystem,
    component) pairs. `use_required` switches the table's k column on and off.
    """

    table: Table
    limits: Mapping[str, float] = field(default_factory=FrozenMap)
    mixing: bool = True
    max_parallel: int = DEFAULT_MAX_PARALLEL
    use_required: bool = True
    mission_time: float | None = None
    locks: Mapping[str, Mapping[str, int]] = field(default_factory=FrozenMap)
    ruled_out: frozenset[tuple[str, str]] = frozenset()
    name: str = field(default="My system", compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "limits", checked_amounts(self.limits, "The limit on"))
        locks = FrozenMap((name, FrozenMap(counts)) for name, counts in self.locks.items())
        object.__setattr__(self, "locks", locks)
        for name in ("mixing", "use_required"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {value!r}.")
        if not is_between(self.max_parallel, 1, errors.MAX_PARALLEL, whole=True):
            raise InputError(
                f"max_parallel must be a whole number from 1 to {errors.MAX_PARALLEL}, "
                f"not {self.max_parallel!r}."
            )
        if self.mission_time is not None and not is_between(self.mission_time, 1e-9, MAX_HOURS):
            raise InputError(
                f"The mission time must be above 0 and at most {MAX_HOURS:g} hours, "
                f"not {self.mission_time!r}."
            )

    def problem(self) -> Problem:
        """Raises `InputError` with every fault at once."""
        refuse_any(list(self.faults))
        assert isinstance(self._built, Problem)
        return self._built

    @property
    def faults(self) -> tuple[str, ...]:
        return () if isinstance(self._built, Problem) else self._built

    def option_faults(self) -> list[str]:
        """What is wrong between the options and the table's columns."""
        faults = [f"The limit {f}" for f in unknown_resources(self.limits, self.table.resources)]
        if self.table.has_rates and self.mission_time is None:
            faults.append("The table gives MTBF or failure rates. Set a mission time, in hours.")
        return faults

    def with_limits(self, limits: Mapping[str, float]) -> "Inputs":
        return replace(self, limits={**self.limits, **limits})

    def subsystems_at(self, hours: float | None) -> list[Subsystem]:
        subsystems = []
        faults: list[str] = []
        for group in _checked(self.table).groups.values():
            try:
                subsystems.append(self._subsystem(group, hours))
            except InputError as error:
                faults += error.faults
        refuse_any(faults)
        return subsystems

    @cached_property
    def _built(self) -> Problem | tuple[str, ...]:
        try:
            refuse_any(_checked(self.table).faults + self.option_faults())
            return Problem(self.subsystems_at(self.mission_time), self.limits, self.mixing)
        except InputError as error:
            return error.faults

    def _subsystem(self, group: Group, hours: float | None) -> Subsystem:
        lock = self.locks.get(group.name)
        if missing := [name for name in lock or () if name not in group.choices]:
            raise InputError(
                f'Subsystem "{group.name}" is locked to "{missing[0]}", which it no longer has. '
                "Unlock it."
            )
        return Subsystem(
            group.name,
            [
                choice.component(hours, (group.name, name) in self.ruled_out)
                for name, choice in group.choices.items()
            ],
            required=group.counts.get("required", 1) if self.use_required else 1,
            max_parallel=group.counts.get("max_parallel", self.max_parallel),
            locked=None if lock is None else [lock.get(name, 0) for name in group.choices],
        )


@lru_cache(maxsize=4)
def _checked(table: Table) -> Checker:
    return Checker(table)
