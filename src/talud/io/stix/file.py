"""The calculations that a file defines."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from talud.errors import InputError, at
from talud.io.access.text import PathLike, read_bytes
from talud.io.stix.archive import Archive
from talud.io.stix.no_soil import clear_of_missing_soil
from talud.io.stix.node import Node
from talud.io.stix.settings import IncompleteError, read_constraints, read_where
from talud.io.stix.soils import uncertain
from talud.io.stix.stages import StageReader
from talud.io.stix.unsupported import UnsupportedError, check_supported
from talud.io.stix.versions import naming_newer_versions, version_warnings
from talud.notices import Notice
from talud.section import Section, Values
from talud.section.values import Value
from talud.stability import Constraints, Search
from talud.stability.analysis import PlaneOrSearch
from talud.stability.settings import D_STABILITY_SLICING
from talud.studies.calculation import Calculation

_VALUES = {
    "Deterministic": Values.DETERMINISTIC,
    "Design": Values.CHARACTERISTIC,
    "Mean": Values.MEAN,
    "Probabilistic": Values.MEAN,
}
MAX_CALCULATIONS = 2000


@dataclass(frozen=True, repr=False)
class StixCalculation:
    """One calculation of a file. In the layout up to 2022, stage i is scenario i."""

    scenario: int
    calculation: int
    label: str
    archive: Archive
    stages: list[Node]
    node: Node

    def __repr__(self) -> str:
        return f"<StixCalculation {self.scenario}/{self.calculation} {self.label!r}>"

    @cached_property
    def settings(self) -> Node:
        return self.archive.by_id("calculationsettings", self.node["CalculationSettingsId"])

    @property
    def kind(self) -> str:
        """Deterministic, Design, Mean or Probabilistic."""
        return self.settings["CalculationType"].text() or "Deterministic"

    def where(self) -> PlaneOrSearch:
        return read_where(self.settings)

    def constraints(self) -> Constraints:
        return read_constraints(self.settings[self.settings["AnalysisType"].text()])

    def load(self, where: PlaneOrSearch | None = None) -> Calculation:
        """What to calculate, with `where` in place of the file's own plane or search if given.

        Raises IncompleteError, UnsupportedError or InputError.
        """
        with naming_newer_versions(self.archive):
            return clear_of_missing_soil(self._load(where))

    def _load(self, where: PlaneOrSearch | None) -> Calculation:
        if self.kind not in _VALUES:
            raise UnsupportedError(f"talud does not know the kind of calculation '{self.kind}'.")
        warnings: list[str] = []
        if where is None:
            where = self.where()
            warnings += self._idle_constraints(where)
        section, reader, doubts = self._read()
        warnings += doubts
        warnings += check_supported(reader.extras(self.stages[-1]), section, where)
        warnings += version_warnings(self.archive)
        return Calculation(
            section,
            where,
            values=_VALUES[self.kind],
            probabilistic=self.kind == "Probabilistic",
            model_factor=self.model_factor(),
            slicing=D_STABILITY_SLICING,
            warnings=tuple(dict.fromkeys([*warnings, *reader.warnings])),
        )

    def model_factor(self) -> Value:
        mean = self.settings["ModelFactorMean"].number(1)
        std = self.settings["ModelFactorStandardDeviation"].number(0)
        with at("the model factor"):
            return uncertain(mean, std, None)

    def section(self) -> Section:
        """The section alone, which an incomplete or unsupported calculation has too.

        It is for looking at: only `load` checks that a layer without a soil does not matter.
        """
        with naming_newer_versions(self.archive):
            return self._read()[0]

    def stored(self) -> dict[str, float]:
        """What D-Stability found, to show beside ours. It can be stale, and is never an input."""
        try:
            result = self.archive.by_id("results", self.node["ResultId"], required=False)
            found = {
                "factor_of_safety": result["FactorOfSafety"].optional_number(),
                "reliability_index": result["ReliabilityIndex"].optional_number(),
            }
        except InputError:
            return {}
        return {key: value for key, value in found.items() if value is not None}

    def _read(self) -> tuple[Section, StageReader, list[str]]:
        minimum = self.settings["MinimumEffectiveStress"].number(0)
        deterministic = self.kind == "Deterministic"
        reader = StageReader(self.archive, True, deterministic)
        try:
            return reader.section(self.stages, minimum), reader, []
        except InputError as error:
            if not deterministic:
                raise
            reader = StageReader(self.archive, False, deterministic)
            text = f"The file's distributions are left out, as one is invalid: {error}"
            section = reader.section(self.stages, minimum)
            return section, reader, [Notice("distributions-left-out", text)]

    def _idle_constraints(self, where: PlaneOrSearch) -> Iterator[str]:
        given = self.constraints()
        if not isinstance(where, Search) and (given.min_angle or given.min_thrust_share):
            yield Notice(
                "no-effect",
                "The constraints on kinks and on the line of thrust apply to searches only.",
            )


@dataclass(frozen=True)
class StixFile:
    name: str
    calculations: tuple[StixCalculation, ...]

    def default(
        self, scenario: int | None = None, calculation: int | None = None
    ) -> StixCalculation:
        """The calculation to assess, within what is asked for.

        That is in the last scenario that defines one: a search before a given plane, one with
        design values before others, and then the last.
        """
        if scenario is not None and calculation is not None:
            return self.calculation(scenario, calculation)
        asked = [
            each
            for each in self.calculations
            if scenario in (None, each.scenario) and calculation in (None, each.calculation)
        ]
        if not asked:
            return self.calculation(scenario or 0, calculation or 0)
        return max(reversed(asked), key=_preference)

    def defined(self) -> int:
        """How many calculations have a plane or a search."""
        return sum(_preference(each)[0] for each in self.calculations)

    def others(self, chosen: StixCalculation) -> tuple[str, ...]:
        """A warning if it defines more than the calculation that was chosen for the user."""
        if (count := self.defined() - 1) <= 0:
            return ()
        text = (
            f"This is scenario {chosen.scenario}, calculation {chosen.calculation} alone; the "
            f"file defines {count} more. Choose with --scenario and --calculation."
        )
        return (Notice("other-calculations", text),)

    def calculation(self, scenario: int, calculation: int = 0) -> StixCalculation:
        """One calculation, counted from 0."""
        for each in self.calculations:
            if (each.scenario, each.calculation) == (scenario, calculation):
                return each
        known = ", ".join(f"{each.scenario}/{each.calculation}" for each in self.calculations)
        raise InputError(
            f"{self.name} has no calculation {calculation} in scenario {scenario}. "
            f"Choose from (scenario/calculation, from 0): {known or 'none'}."
        )


def _preference(each: StixCalculation) -> tuple[bool, int, bool, int]:
    """One that is faulty or unsupported still counts, lest an earlier stage quietly stand in."""
    try:
        searched = isinstance(each.where(), Search)
        return True, each.scenario, searched, {"Design": 2, "Deterministic": 1}.get(each.kind, 0)
    except IncompleteError:
        return False, each.scenario, False, 0
    except (InputError, UnsupportedError):
        return True, each.scenario, False, 0


def read_stix(path: PathLike) -> StixFile:
    """Open a file. Each calculation is read, and can fail, on its own."""
    return stix_from_bytes(read_bytes(path), str(path))


def stix_from_bytes(content: bytes, name: str) -> StixFile:
    with at(name):
        archive = Archive(content)
        if not (archive.all("stages") or archive.all("scenarios")):
            raise InputError("it has no stages and no scenarios. Save it again from D-Stability.")
        calculations = tuple(islice(_calculations(archive), MAX_CALCULATIONS + 1))
        if len(calculations) > MAX_CALCULATIONS:
            raise InputError(f"it has more than {MAX_CALCULATIONS:,} calculations. Split the file.")
        return StixFile(name, calculations)


def _calculations(archive: Archive) -> Iterator[StixCalculation]:
    stages = archive.all("stages")
    for number, stage in enumerate(stages):
        yield StixCalculation(
            number, 0, stage["Label"].text(), archive, stages[: number + 1], stage
        )
    for number, scenario in enumerate(archive.all("scenarios")):
        own = list(scenario["Stages"])
        for index, node in enumerate(scenario["Calculations"]):
            label = ": ".join(filter(None, (scenario["Label"].text(), node["Label"].text())))
            yield StixCalculation(number, index, label, archive, own, node)
