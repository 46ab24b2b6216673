"""The mechanisms of a trajectory file, by any of their names."""

from talud.errors import InputError, at, suggest
from talud.io.trajectory.file import MechanismTable, TrajectoryFile
from talud.io.trajectory.lengths import read_lengths
from talud.io.values.names import fold
from talud.standards import DEFAULT_BUDGETS, LengthEffect, Requirement
from talud.standards.length_effect import LENGTH_EFFECTS
from talud.studies.trajectory import Mechanism
from talud.studies.trajectory.calculations import COVER, INNER_SLOPE, PIPING

_STANDARD = {fold(name): name for name in (*LENGTH_EFFECTS, *DEFAULT_BUDGETS)}
_ALIASES = {"stbi": INNER_SLOPE, "stph": PIPING, "cover": COVER, "gekb": "overtopping"}
_WITHIN_SECTION = ("sensitive_fraction", "independent_length")


class Mechanisms:
    """Those that the file declares, and the standard ones that rows turn out to use."""

    def __init__(self, file: TrajectoryFile, requirement: Requirement) -> None:
        self._requirement = requirement
        self._names = _STANDARD | _ALIASES
        self._used: dict[str, Mechanism] = {}
        for spelling, table in file.mechanisms.items():
            with at(f"mechanisms.{spelling}"):
                name = self._names.setdefault(fold(spelling), spelling)
                if name in self._used:
                    raise InputError(f"this is {name}, which is given twice. Remove one.")
                self._used[name] = self._mechanism(name, table)

    def use(self, spelling: str) -> str:
        """The name in the results."""
        if (name := self._names.get(fold(spelling))) is None:
            raise InputError(
                f"unknown mechanism '{spelling}'. {suggest(spelling, self._names.values())} "
                "A mechanism of your own needs a [mechanisms.NAME] in the trajectory file."
            )
        if name not in self._used:
            self._used[name] = self._mechanism(name, MechanismTable.model_construct())
        return name

    def named(self, name: str) -> Mechanism:
        """By the name that `use` gave."""
        return self._used[name]

    def used(self) -> tuple[Mechanism, ...]:
        """In a fixed order, so that the order of the rows does not change the sums."""
        order = list(self._names.values())
        return tuple(sorted(self._used.values(), key=lambda each: order.index(each.name)))

    def _mechanism(self, name: str, table: MechanismTable) -> Mechanism:
        within = self._requirement.length_effect(name) if name in LENGTH_EFFECTS else None
        if given := table.given(_WITHIN_SECTION):
            if within is None:
                table.need(*_WITHIN_SECTION, why="the length effect in a section")
            within = LengthEffect(**(vars(within) if within else {}) | given)
        lengths = None
        if table.given(["correlation_lengths"]):
            with at("correlation_lengths"):
                lengths = read_lengths(table.correlation_lengths, within)
        return Mechanism(
            name,
            within_section=within,
            length_effect=table.length_effect,
            correlated=table.correlated,
            fraction_assumed="sensitive_fraction" not in given,
            correlation_lengths=lengths,
        )
