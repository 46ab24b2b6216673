"""What a survey holds: each profile with the characteristic points that a project would get."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from talud.errors import InputError, at
from talud.io.project.linked.link import DENSE
from talud.io.project.linked.survey import points_of, profile_named
from talud.io.surveys.axis import Profile
from talud.io.surveys.profiles import read_profiles
from talud.notices import Notice, placed
from talud.section import CharacteristicPoints
from talud.section.plausible import unsure_points
from talud.section.survey.sides import sign_of_other_side
from talud.section.survey.stray import stray_doubts
from talud.section.survey.thinning import thinned

_DIRECTIONS = {None: None, "left": 1, "right": -1}


@dataclass(frozen=True)
class SurveyedDike:
    """`fault` says why it has no profile, or no points."""

    name: str
    profile: Profile | None = None
    points: CharacteristicPoints | None = None
    fault: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class SurveyOverview:
    path: Path
    points_path: Path | None
    has_several: bool
    dikes: tuple[SurveyedDike, ...]
    warnings: tuple[str, ...]


def read_overview(
    path: Path, name: str | None, points: Path | None, water_side: str | None
) -> SurveyOverview:
    """Of all profiles, or of the one with this name. A faulty one does not hide the others."""
    side = water_side and water_side.casefold()
    if side not in _DIRECTIONS:
        raise InputError(f"--water-side: '{water_side}' is no side. Give left or right.")
    read = read_profiles(path, points)
    with at(path):
        names = list(read.by_name) if name is None else [profile_named(name, read.by_name)]
    dikes = tuple(_dike(each, read.by_name, side) for each in names)
    if not any(each.profile for each in dikes):
        raise InputError(dikes[0].fault)
    warnings = (*read.warnings, *(text for each in dikes for text in each.warnings))
    return SurveyOverview(path, points, len(read.by_name) > 1, dikes, warnings)


def _dike(name: str, profiles: Mapping[str, Profile], side: str | None) -> SurveyedDike:
    profile = None
    try:
        profile = profiles[name]
        with at(f"profile {name}"):
            points, notes = _points(profile, side)
    except InputError as error:
        warnings = (*(profile.warnings if profile else ()), Notice("faulty-profile", str(error)))
        return SurveyedDike(name, profile, fault=str(error), warnings=warnings)
    own = (placed(f"profile {name}", each) for each in notes)
    return SurveyedDike(name, profile, points, warnings=(*profile.warnings, *own))


def _points(profile: Profile, side: str | None) -> tuple[CharacteristicPoints, list[str]]:
    if side and profile.water_side not in (None, side):
        raise InputError("its characteristic points have the water on the other side.")
    named, warnings = points_of(profile) if profile.named_points else (None, [])
    warnings += stray_doubts(np.array(profile.points))
    if named:
        points = CharacteristicPoints(**named.given())
        points.check_on(profile.points)
        return points, warnings
    line = thinned(profile.points, []) if len(profile.points) > DENSE else profile.points
    points = CharacteristicPoints.detect(line, direction=_DIRECTIONS[side or profile.water_side])
    if points.side_assumed and (sign := sign_of_other_side(np.array(line), points)):
        text = f"the water is taken to be on the left, but {sign}. Give --water-side."
        warnings.append(Notice("water-side", text))
    return points, [*warnings, *unsure_points(points)]
