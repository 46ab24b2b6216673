"""One cross-section with all that its assessment needs: what a project file holds."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from numbers import Real
from os import PathLike
from typing import Any

from talud.assumptions import Assumption
from talud.errors import InputError, suggest
from talud.expected import Kinds, described, expect, expect_each
from talud.groundwater import RuptureModel, Seepage
from talud.mechanisms.cover import Cover
from talud.mechanisms.flooding import SlideSettings
from talud.mechanisms.overtopping import Overtopping
from talud.mechanisms.piping import Piping
from talud.notices import placed
from talud.probability import Distribution
from talud.section import CharacteristicPoints, Section, Values, WaterLines
from talud.section.lines import MAX_Z
from talud.section.loads import Load, fitted
from talud.section.values import Uncertain, Value, check_range
from talud.stability import AutomaticSearch, Method, Slicing
from talud.stability.analysis import PlaneOrSearch
from talud.stability.settings import LEAST_SLIDE
from talud.standards import Requirement, SafetyRule, safety_rule, scenario_weights
from talud.studies.origins import Origins

_SECTION = "Give a Section(layers, water)."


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
        expect("The section of a scenario", self.section, Section, _SECTION)
        expect("probability", self.probability, Real, "Give a number from 0 to 1.")
        expect("following", self.following, Section | None, _SECTION)
        if self.where is not None:
            object.__setattr__(self, "where", _plane_or_search(self.where))
        remedy = "Give pairs of a level and the Section that is drawn for it."
        expect("at_levels", self.at_levels, Iterable, remedy)
        pairs = list(self.at_levels)
        for each in pairs:
            if not (isinstance(each, Sequence) and len(each) == 2 and isinstance(each[1], Section)):
                raise InputError(f"An item of at_levels is {described(each)}. {remedy}")
        levels = tuple(sorted(pairs, key=lambda each: each[0]))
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
        expect("The survived level", self.level, Real, "Give the level in m.")
        loads = expect_each("loads", self.loads, Load, "Give a UniformLoad or a LineLoad.")
        remedy = "Give WaterLines, or the numbers that differed, such as {'polder_level': -0.4}."
        expect("The water of a survived day", self.water, WaterLines | Mapping, remedy)
        expect("correlations", self.correlations, Mapping, "Give a number for each name.")
        if not isinstance(self.loads, Sequence):
            object.__setattr__(self, "loads", loads)
        known = [each.name for each in fields(Seepage) if each.name != "level"]
        for key in () if isinstance(self.water, WaterLines) else self.water:
            if key not in known:
                raise InputError(f"A survived day has no water '{key}'. {suggest(key, known)}")
        check_range("the survived level", self.level, -MAX_Z, MAX_Z, "m")
        for name, value in self.correlations.items():
            check_range(f"the correlation of '{name}'", value, -1, 1)

    def section(self, future: Section) -> Section:
        """The high-water stage as it was on that day, in soil with the same yield stress."""
        future = future.with_fixed_history()
        loads = fitted(self.loads, future.layer_names)
        if isinstance(self.water, WaterLines):
            return future.changed(water=self.water, loads=loads)
        if not isinstance(future.water, Seepage):
            raise InputError(
                f"The water lines are drawn, so draw them for the survived {self.level:g} m too."
            )
        water = future.water.with_rupture(self.water.get("rupture", RuptureModel.NONE))
        day = {**_observed(water, self.water), **self.water}
        return future.changed(water=replace(water, level=self.level, **day), loads=loads)


def _observed(water: Seepage, day: Mapping[str, Any]) -> dict[str, float]:
    """A daily level or head is the variable of the future too, unless that day's was observed."""
    fixed = {}
    for pair in (water.level_pair, water.head_pair):
        keys = [f"daily_{side}_{pair.noun}" for side in ("outer", "inner")]
        given = [key for key in keys if key in day]
        std = f"daily_{pair.noun}_std"
        if std in day or not all(isinstance(day[key], Real) for key in given):
            raise InputError(
                f"The spread of the daily {pair.noun} is the same on a survived day as in the "
                "future. Give it for the dike, and for that day only plain numbers that were "
                "observed."
            )
        if given and pair.parameters():
            if given != keys:
                raise InputError(
                    f"The daily {pair.noun}s are uncertain and move together, so give both "
                    f"{' and '.join(keys)} for a survived day, or neither."
                )
            fixed[std] = 0.0
    return fixed


@dataclass(frozen=True)
class Estimate:
    """What was assumed to get an annual probability from a project that had none."""

    assumptions: tuple[Assumption, ...] = ()


@dataclass(frozen=True)
class Project:
    """A dike, its subsoil scenarios and its load.

    `water_level` is the distribution of the annual maximum. The `design_level` is by default the
    level that is exceeded with the probability of the norm. `values` are those of the
    semi-probabilistic check. The default `model_factor` is that of CAL 3.3 for the method.
    A `Section` among the `scenarios` stands for a scenario with a probability of 1.
    `piping` has scenarios of its own. A project for only the `cover` or `piping` needs no
    `scenarios`. `warnings` are about the input, and go into every result. A reader fills
    `origins`, so that what a file states is not listed as an assumption. `estimated` fills
    `estimate`, and the semi-probabilistic check then keeps the verdict. A verdict goes by the
    lower factor, so `force_at_bar` in the `slicing` is switched off. `overtopping` saturates the
    dike, and gives the cover its overtopping probability.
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
    origins: Origins = field(default_factory=Origins, compare=False, repr=False)
    estimate: Estimate | None = None
    overtopping: Overtopping | None = None

    def __post_init__(self) -> None:
        self._check_kinds()
        scenarios = _scenarios(self.scenarios)
        aliases = {} if not self.survived else _aliases(scenarios)
        days = expect_each("survived", self.survived, Survival, "Give a Survival(level).")
        paths = [self.piping] if isinstance(self.piping, Piping) else self.piping
        checked = {
            "scenarios": scenarios,
            "survived": tuple(_by_own_names(each, aliases) for each in days),
            "piping": expect_each("piping", paths, Piping, "Give a Piping for each scenario."),
            "where": _plane_or_search(self.where),
            "slicing": replace(self.slicing, force_at_bar=False),  # a verdict goes by the lower
            "values": Values.named(self.values),
            "rule": safety_rule(self.rule) if isinstance(self.rule, str) else self.rule,
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.scenarios:
            scenario_weights([each.probability for each in self.scenarios])
        if self.overtopping and self.cover and self.cover.overtopping_probability is not None:
            raise InputError(
                "Overtopping is given twice, and the cover takes it from the project. Remove the "
                "cover's own overtopping_probability or load_levels."
            )
        if self.design_level is not None:
            check_range("design_level", self.design_level, -MAX_Z, MAX_Z, "m")

    def _check_kinds(self) -> None:
        remedies: dict[str, tuple[Kinds, str]] = {
            "requirement": (Requirement, "Give Requirement(norm, trajectory_length)."),
            "water_level": (
                Distribution,
                "Give the distribution of the annual maximum, such as "
                "Gumbel.from_design_level(level, decimation_height, norm). "
                "Give a single level as design_level.",
            ),
            "design_level": (Real, "Give a number. A distribution is the water_level."),
            "points": (CharacteristicPoints, "Give CharacteristicPoints.detect(surface)."),
            "model_factor": (Real | Distribution | Uncertain, "Give Lognormal(mean, std)."),
            "estimate": (Estimate, "Leave it out, and call estimated(project)."),
            "flooding": (SlideSettings, "Give SlideSettings()."),
            "cover": (Cover, "Give one Cover. For several there is assess_covers."),
            "overtopping": (Overtopping, "Give Overtopping(wave_height=..., wave_period=...)."),
        }
        for name, (kinds, remedy) in remedies.items():
            if (value := getattr(self, name)) is not None:
                expect(name, value, kinds, remedy)
        expect("warnings", self.warnings, tuple | list, "Give a tuple of texts.")
        expect("slicing", self.slicing, Slicing, "Give Slicing(), or leave it out.")
        expect("rule", self.rule, SafetyRule | str, "Give its name, or read_rule(path).")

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
                text
                if all(text in other for other in warnings)
                else placed(f"Scenario '{name}'", text)
                for name, own in zip(names, warnings, strict=True)
                for text in own
            )
        )

    def required(self) -> Requirement:
        if self.requirement is None:
            raise InputError(
                "There is no requirement. Give the norm and the trajectory length; in Python as "
                "Project(scenarios, requirement=Requirement(norm, trajectory_length))."
            )
        return self.requirement

    def refuse_estimate(self, what: str) -> None:
        if self.estimate:
            raise InputError(
                f"This project is an estimate, on which {what} may not rest. Check its "
                "distributions, describe the water by a dike type, and remove `estimate`."
            )

    def refuse_overtopping(self, what: str) -> None:
        if self.overtopping:
            raise InputError(
                f"This project has [overtopping], which {what} does not count, so that would come "
                "out too favourable. Use `talud assess`, or remove the table for the dry dike."
            )

    def design_water_level(self) -> float | None:
        """None when there is neither a design level nor statistics to take it from."""
        if self.design_level is not None or self.water_level is None:
            return self.design_level
        return float(self.water_level.quantile(1 - self.required().norm))

    def points_of(self, scenario: Scenario) -> CharacteristicPoints | None:
        water = scenario.section.water
        return water.points if isinstance(water, Seepage) else self.points

    def where_in(self, scenario: Scenario) -> PlaneOrSearch:
        """The plane or search. Unless an automatic search says otherwise, its planes are at least
        1 m deep, slide landward, and pass under the inner crest line (CAL 3.2.3)."""
        where, points = scenario.where or self.where, self.points_of(scenario)
        if not isinstance(where, AutomaticSearch):
            return where
        given = replace(where.constraints, min_depth=where.constraints.min_depth or LEAST_SLIDE)
        if points is None:
            return replace(where, constraints=given)
        direction = given.direction or points.direction
        crest = points.inner_crest if direction == points.direction else points.outer_crest
        entry = given.entry_zone or (-direction * math.inf, crest)
        exit_ = given.exit_zone or (None if given.entry_zone else (crest, direction * math.inf))
        given = replace(given, direction=direction, entry_zone=entry, exit_zone=exit_)
        return replace(where, constraints=given)


def as_project(value: object) -> Project:
    """A project as it is, or the project of one section, scenario, cover or seepage path."""
    if isinstance(value, Project):
        return value
    if isinstance(value, Section | Scenario):
        return Project(_scenarios([value]))
    if isinstance(value, Cover):
        return Project((), cover=value)
    if isinstance(value, Piping):
        return Project((), piping=[value])
    if isinstance(value, str | PathLike):
        opened = f"read_project({str(value)!r})"
        if str(value).casefold().endswith(".stix"):
            opened = f"stix_project(read_stix({str(value)!r}))"
        raise InputError(f"This takes a Project, not the name of a file. Give talud.{opened}.")
    raise InputError(
        f"The project is {described(value)}. Give a Project: read_project(path), "
        "stix_project(read_stix(path)), or Project([section], requirement=...)."
    )


def _scenarios(given: object) -> tuple[Scenario, ...]:
    listed = [given] if isinstance(given, Section | Scenario) else given
    remedy = "Give a Scenario(section, probability). For a file there is read_project."
    items = expect_each("scenarios", listed, Scenario | Section, remedy)
    if len(items) > 1 and any(isinstance(each, Section) for each in items):
        raise InputError("Each of several sections needs a probability. Give Scenario(section, p).")
    return tuple(Scenario(each) if isinstance(each, Section) else each for each in items)


def _plane_or_search(where: PlaneOrSearch | str) -> PlaneOrSearch:
    if isinstance(where, str):
        return AutomaticSearch(Method.named(where))
    expect("where", where, PlaneOrSearch, "Give a slip plane, a search or the name of a method.")
    return where


def _aliases(scenarios: Iterable[Scenario]) -> dict[str, str]:
    return {alias: name for each in scenarios for alias, name in each.section.aliases.items()}


def _by_own_names(day: Survival, aliases: Mapping[str, str]) -> Survival:
    """Of two names for one variable, the lower correlation holds: it proves the least."""
    correlations: dict[str, float] = {}
    for given, value in day.correlations.items():
        name = aliases.get(given, given)
        correlations[name] = min(value, correlations.get(name, value))
    return day if correlations == day.correlations else replace(day, correlations=correlations)
