"""One cross-section with all that its assessment needs: what a project file holds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from talud.errors import InputError
from talud.groundwater import RuptureModel, Seepage
from talud.mechanisms.cover import Cover
from talud.mechanisms.flooding import SlideSettings
from talud.mechanisms.piping import Piping
from talud.probability import Distribution
from talud.section import CharacteristicPoints, Section, Values, WaterLines
from talud.section.lines import MAX_Z
from talud.section.loads import Load, fitted
from talud.section.values import Value, check_range
from talud.stability import AutomaticSearch, Slicing
from talud.stability.analysis import PlaneOrSearch
from talud.standards import Requirement, SafetyRule, safety_rule, scenario_weights


@dataclass(frozen=True)
class Scenario:
    """One way that the subsoil and its water may be. Exactly one scenario is true.

    `section` is the stage at high water. If its water is drawn, it is that of the design level,
    and `at_levels` may give the same stage drawn for other outside levels, for a fragility curve.
    Or `following` gives it with a water model, for the fragility curve only.
    `where` replaces the project's plane or search.
    """

    section: Section
    probability: float = 1.0
    _: KW_ONLY
    name: str = ""
    at_levels: Sequence[tuple[float, Section]] = ()
    following: Section | None = None
    where: PlaneOrSearch | None = None

    def __post_init__(self) -> None:
        levels = tuple(sorted(self.at_levels, key=lambda each: each[0]))
        object.__setattr__(self, "at_levels", levels)
        for level, _ in levels:
            check_range("the water level of drawn lines", level, -MAX_Z, MAX_Z, "m")


@dataclass(frozen=True)
class Survival:
    """A water level that the dike has survived, with the conditions of that day.

    A load or a weakness that did not occur would prove strength that is not there. So the day has
    no loads and no rupture unless they are given. `water` is drawn lines, or the fields of
    `Seepage` that differed. `correlations` gives, by parameter, the correlation between that day
    and the future: by default 1 for the ground and the model, and 0 for what is new each time.
    """

    level: float
    _: KW_ONLY
    name: str = ""
    loads: Sequence[Load] = ()
    water: WaterLines | Mapping[str, Any] = field(default_factory=dict)
    correlations: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_range("the survived level", self.level, -MAX_Z, MAX_Z, "m")
        for name, value in self.correlations.items():
            check_range(f"the correlation of '{name}'", value, -1, 1)

    def section(self, future: Section) -> Section:
        """The high-water stage as it was on that day."""
        loads = fitted(self.loads, future.layer_names)
        if isinstance(self.water, WaterLines):
            return future.changed(water=self.water, loads=loads)
        if not isinstance(future.water, Seepage):
            raise InputError(
                f"The water lines are drawn, so draw them for the survived {self.level:g} m too."
            )
        day = {"rupture": RuptureModel.NONE, "rupture_factor": None, **self.water}
        return future.changed(water=replace(future.water, level=self.level, **day), loads=loads)


@dataclass(frozen=True)
class Project:
    """A dike, its subsoil scenarios and its load.

    `water_level` is the distribution of the annual maximum. The `design_level` is by default the
    level that is exceeded with the probability of the norm. `values` are those of the
    semi-probabilistic check. The default `model_factor` is that of CAL 3.3 for the method.
    `piping` has scenarios of its own. A project for only the `cover` or `piping` needs no
    `scenarios`. `warnings` are about the input, and go into every result.
    """

    scenarios: Sequence[Scenario]
    _: KW_ONLY
    name: str = ""
    requirement: Requirement | None = None
    water_level: Distribution | None = None
    design_level: float | None = None
    points: CharacteristicPoints | None = None
    where: PlaneOrSearch = field(default_factory=AutomaticSearch)
    slicing: Slicing = field(default_factory=Slicing)
    values: Values = Values.CHARACTERISTIC
    model_factor: Value | None = None
    rule: SafetyRule = field(default_factory=safety_rule)
    survived: Sequence[Survival] = ()
    flooding: SlideSettings | None = None
    cover: Cover | None = None
    piping: Sequence[Piping] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "scenarios", tuple(self.scenarios))
        object.__setattr__(self, "survived", tuple(self.survived))
        object.__setattr__(self, "piping", tuple(self.piping))
        if self.scenarios:
            scenario_weights([each.probability for each in self.scenarios])
        if self.design_level is not None:
            check_range("design_level", self.design_level, -MAX_Z, MAX_Z, "m")

    @property
    def weights(self) -> tuple[float, ...]:
        if not self.scenarios:
            raise InputError("The inner slope needs a surface, soils and subsoils. Add them.")
        return scenario_weights([each.probability for each in self.scenarios])

    def by_scenario(self, warnings: Sequence[Sequence[str]]) -> tuple[str, ...]:
        """The warnings of each scenario in one list. Unless all share one, it says whose."""
        names = [each.name or str(number) for number, each in enumerate(self.scenarios, start=1)]
        return tuple(
            dict.fromkeys(
                text if all(text in other for other in warnings) else f"Scenario '{name}': {text}"
                for name, own in zip(names, warnings, strict=True)
                for text in own
            )
        )

    def required(self) -> Requirement:
        if self.requirement is None:
            raise InputError("There is no requirement. Give the norm and the trajectory length.")
        return self.requirement

    def design_water_level(self) -> float | None:
        """None when there is neither a design level nor statistics to take it from."""
        if self.design_level is not None or self.water_level is None:
            return self.design_level
        return float(self.water_level.quantile(1 - self.required().norm))

    def points_of(self, scenario: Scenario) -> CharacteristicPoints | None:
        water = scenario.section.water
        return water.points if isinstance(water, Seepage) else self.points

    def where_in(self, scenario: Scenario) -> PlaneOrSearch:
        """The plane or search. Unless an automatic search says otherwise, its planes slide
        landward and enter at or outside the inner crest line (CAL 3.2.3)."""
        where, points = scenario.where or self.where, self.points_of(scenario)
        if not isinstance(where, AutomaticSearch) or points is None:
            return where
        given = where.constraints
        direction = given.direction or points.direction
        crest = points.inner_crest if direction == points.direction else points.outer_crest
        zone = given.entry_zone or (-direction * math.inf, crest)
        return replace(where, constraints=replace(given, direction=direction, entry_zone=zone))
