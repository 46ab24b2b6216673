"""A project made ready for berms of one height, slope and soil, and of any length."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from talud.errors import CalculationError, InputError, suggest
from talud.expected import expect
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.notices import Notice
from talud.section import CharacteristicPoints, Material, Section, Soil, WaterLines, with_berm
from talud.section.berm.shape import berm_room
from talud.section.values import check_range
from talud.stability import AutomaticSearch, Constraints, Slicing, SlopeStability, slope_stability
from talud.stability.analysis import PlaneOrSearch
from talud.studies import verdicts
from talud.studies.flooding import FloodingAssessment
from talud.studies.flooding.criterion import flooding_decides
from talud.studies.flooding.study import flooding_of
from talud.studies.probabilistic import Probabilistic, combined, fragilities_of
from talud.studies.project import Project, Scenario
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic

STEP = 0.5  # m between the lengths that are told apart
HEIGHT_SHARE = 1 / 3
SLOPE = 3.0
LONGEST = 50.0  # m


class Annual(NamedTuple):
    """`critical` is the governing plane in the intact dike."""

    verdict: verdicts.Probabilistic
    critical: SlopeStability
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Built:
    """The project with a berm. Volumes are in m³ per metre of dike.

    Only the dike without a berm has survived levels, and only if flooding decides.
    """

    length: float
    project: Project
    volume: float = 0.0
    excavated: float = 0.0
    ditch_shift: float = 0.0

    @cached_property
    def semi(self) -> SemiProbabilistic:
        try:
            return semi_probabilistic(self.project)
        except CalculationError as error:
            raise self._failure(error) from None

    @cached_property
    def fragilities(self) -> list[SlopeFragility]:
        try:
            return fragilities_of(self.project)
        except CalculationError as error:
            raise self._failure(error) from None

    @cached_property
    def annual(self) -> Probabilistic:
        return combined(self.project, self.fragilities)

    @cached_property
    def flooding(self) -> FloodingAssessment:
        try:
            return flooding_of(self.project, self.semi)
        except CalculationError as error:
            raise self._failure(error) from None

    @property
    def deciding(self) -> Annual:
        """The annual probability by the project's criterion."""
        if not flooding_decides(self.project):
            worst = max(self.annual.scenarios, key=lambda each: each.share)
            return Annual(self.annual, worst.critical, self.annual.warnings)
        modes = self.flooding.deciding
        return Annual(modes.flooding, modes.worst.critical, self.flooding.warnings)

    def comes_up_in_berm(self, critical: SlopeStability) -> bool:
        """Whether a plane ends before the edge of the berm, so that a longer one does not help."""
        points = _points(self.project, self.project.scenarios[0])
        if not self.length or points.berm_end is None:
            return False
        return (points.berm_end - critical.exit[0]) * points.direction > STEP

    def _failure(self, error: CalculationError) -> CalculationError:
        berm = f"With a berm of {self.length:g} m" if self.length else "Without a berm"
        return CalculationError(f"{berm}: {error}")


@dataclass(frozen=True, eq=False)
class BermSite:
    """`project` searches automatically and has its characteristic points. `notes` say what of
    the given project had to change. `height` is above the inner toe."""

    project: Project
    height: float
    slope: float
    soil: Soil
    notes: tuple[str, ...]

    @property
    def dike_height(self) -> float:
        return _dike_height(self.project)

    def lengths(self, longest: float) -> tuple[float, float | None]:
        """The longest berm that fits, and the longest that leaves the ditch where it is.

        The second is None if none of them moves a ditch.
        """
        check_range("The longest berm", longest, STEP, 200, "m")
        fitting, before_ditch = 0.0, None
        for length in (STEP * np.arange(1, int(longest / STEP) + 1)).tolist():
            rooms = [self._room(each, length) for each in self.project.scenarios]
            if not all(fits for fits, _ in rooms):
                break
            if before_ditch is None and any(shift for _, shift in rooms):
                before_ditch = fitting
            fitting = length
        return fitting, before_ditch

    def fits(self, length: float) -> bool:
        return all(self._room(each, length)[0] for each in self.project.scenarios)

    def built(self, length: float) -> Built:
        """A length of 0 is the dike as it is. Every section of every scenario gets the berm."""
        project, first = self.project, self.project.scenarios[0]
        if not length:
            return Built(0.0, project)
        size = (length, self.height, self.slope, self.soil)
        berms = [with_berm(each.section, self._points(each), *size) for each in project.scenarios]

        def changed(scenario: Scenario, section: Section, points: CharacteristicPoints) -> Scenario:
            def on(other: Section) -> Section:
                return with_berm(other, self._points(scenario), *size).section

            further = points.inner_toe - self._points(scenario).inner_toe
            return replace(
                scenario,
                section=section,
                following=scenario.following and on(scenario.following),
                at_levels=[(level, on(each)) for level, each in scenario.at_levels],
                where=_reaching(scenario.where or project.where, further),
            )

        scenarios = [
            changed(scenario, berm.section, berm.points)
            for scenario, berm in zip(project.scenarios, berms, strict=True)
        ]
        return Built(
            length,
            replace(project, scenarios=scenarios, points=berms[0].points, survived=()),
            volume=max(berm.volume for berm in berms),
            excavated=max(berm.excavated for berm in berms),
            ditch_shift=self._room(first, length)[1],
        )

    def _points(self, scenario: Scenario) -> CharacteristicPoints:
        return _points(self.project, scenario)

    def _room(self, scenario: Scenario, length: float) -> tuple[bool, float]:
        return berm_room(scenario.section, self._points(scenario), length, self.height, self.slope)


def berm_site(
    project: Project,
    *,
    height: float | None = None,
    slope: float = SLOPE,
    soil: Soil | Material | str | None = None,
) -> BermSite:
    """By default the berm is a third as high as the dike, and of the soil of the dike's core."""
    _ = project.weights  # refuses a project without an inner slope
    notes: list[str] = []
    if any(project.points_of(each) is None for each in project.scenarios):
        points, note = _detected(project)
        project, notes = replace(project, points=points), [note]
    project, replaced = _searching(project)
    notes += replaced
    kept = project.survived if flooding_decides(project) else ()
    if project.survived:
        counted = "do not count with a berm" if kept else "are not counted"
        text = f"The survived levels {counted}: the dike survived them without a berm."
        notes.append(Notice("survival-not-counted", text))
    if any(isinstance(each.section.water, WaterLines) for each in project.scenarios):
        notes.append(
            Notice(
                "drawn-water-kept",
                "The drawn water lines stay as they are, except that they move along with a ditch. "
                "Check whether the phreatic line would rise into the berm.",
            )
        )
    project = replace(project, survived=kept, cover=None, piping=())
    if height is None:
        height = round(HEIGHT_SHARE * _dike_height(project), 2)
    site = BermSite(project, height, slope, _soil(project, soil), tuple(dict.fromkeys(notes)))
    site.fits(STEP)  # refuses a bad height or slope before anything is computed
    return site


def _points(project: Project, scenario: Scenario) -> CharacteristicPoints:
    points = project.points_of(scenario)
    assert points is not None
    return points


def _crest_and_toe(project: Project) -> tuple[float, float]:
    scenario = project.scenarios[0]
    points, (x, z) = _points(project, scenario), scenario.section.surface.T
    crest, toe = np.interp([points.inner_crest, points.inner_toe], x, z).tolist()
    return crest, toe


def _dike_height(project: Project) -> float:
    crest, toe = _crest_and_toe(project)
    return crest - toe


def _detected(project: Project) -> tuple[CharacteristicPoints, Notice]:
    """The land lies on the side to which the project's own plane slides."""
    scenario = project.scenarios[0]
    direction = _direction(project, scenario)
    points = CharacteristicPoints.detect(scenario.section.surface, direction=direction)
    ditch = f"a ditch from {points.ditch[0]:.1f} to {points.ditch[3]:.1f}" if points.ditch else None
    return points, Notice(
        "points-detected",
        "The characteristic points are detected: the inner crest at x = "
        f"{points.inner_crest:.1f}, the inner toe at {points.inner_toe:.1f}, and "
        f"{ditch or 'no ditch'}. Check them.",
    )


def _direction(project: Project, scenario: Scenario) -> int:
    where = scenario.where or project.where
    if direction := getattr(where, "constraints", Constraints()).direction:
        return direction
    own = slope_stability(scenario.section, where, values=project.values, slicing=project.slicing)
    return own.direction


def _searching(project: Project) -> tuple[Project, list[str]]:
    """A plane or a grid that was drawn for the bare dike would miss the planes past a berm."""
    scenarios, slicing, notes = [], project.slicing, list[str]()
    for scenario in project.scenarios:
        where, landward = scenario.where or project.where, _points(project, scenario).direction
        constraints = getattr(where, "constraints", Constraints())
        drawn = not isinstance(where, AutomaticSearch)
        if (drawn or constraints.direction) and _direction(project, scenario) != landward:
            raise InputError(
                "The calculation is about the outer slope, and the berm is for the inner one. "
                "Choose a calculation that slides towards the land."
            )
        if drawn:
            where = AutomaticSearch(where.method, replace(constraints, direction=landward))
            slicing = Slicing()
            notes.append(
                Notice(
                    "search-replaced",
                    "The plane or search that was drawn does not follow a berm. The automatic "
                    "search takes its place, with the same method and constraints, also without a "
                    "berm.",
                )
            )
        if constraints.exit_zone:
            notes.append(
                Notice(
                    "exit-zone-lengthened",
                    "The zone in which planes come up is lengthened along with the berm.",
                )
            )
        scenarios.append(replace(scenario, where=where))
    return replace(project, scenarios=scenarios, slicing=slicing), notes


def _reaching(where: PlaneOrSearch, further: float) -> PlaneOrSearch:
    """The search with the landward end of its exit zone moved as far as the toe."""
    assert isinstance(where, AutomaticSearch)
    if (zone := where.constraints.exit_zone) is None:
        return where
    zone = (zone[0] + min(further, 0), zone[1] + max(further, 0))
    return replace(where, constraints=replace(where.constraints, exit_zone=zone))


def _soil(project: Project, soil: Soil | Material | str | None) -> Soil:
    expect("soil", soil, Soil | Material | str | None, "Give a Soil, or the name of one.")
    if isinstance(soil, Material):
        return soil.soil
    if isinstance(soil, Soil):
        return soil
    if soil is None:
        return _core(project)
    sections = [stage for each in project.scenarios for stage in each.section.stages]
    soils = {layer.soil.name: layer.soil for each in sections for layer in each.layers}
    if soil not in soils:
        raise InputError(f"There is no soil '{soil}' for the berm. {suggest(soil, soils)}")
    return soils[soil]


def _core(project: Project) -> Soil:
    """The soil under the inner crest, at half the height of the dike."""
    scenario = project.scenarios[0]
    middle = shapely.Point(_points(project, scenario).inner_crest, sum(_crest_and_toe(project)) / 2)
    distances = shapely.distance(scenario.section.shapes, middle)
    return scenario.section.layers[int(np.nanargmin(distances))].soil
