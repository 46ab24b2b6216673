"""A surveyed profile, as the keys of a project file."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from talud.errors import InputError, at, suggest
from talud.io.project.boreholes import BoreholeTable
from talud.io.project.layers import PointsTable
from talud.io.project.level import beside
from talud.io.project.linked.tables import SurveyTable
from talud.io.project.loads import TrafficTable
from talud.io.project.table import numbered
from talud.io.surveys.axis import POINT_NAMES, Point, Profile
from talud.io.surveys.profiles import read_profiles
from talud.io.values.names import fold
from talud.notices import Notice, placed
from talud.section import CharacteristicPoints
from talud.section.survey.detection import DITCH

_DIKE = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
_BERM = {"inner_berm_start": "berm_start", "inner_berm_edge": "berm_end"}
_TRAFFIC = ("traffic_start", "traffic_end")
_NEAR_DITCH = 20.0  # m from the toe
_FAR_BOREHOLE = 100.0  # m beside the line


def read_survey(table: SurveyTable, folder: Path) -> tuple[Profile, list[str]]:
    points = [beside(folder, name) for name in [table.characteristic_points] if name]
    read = read_profiles(beside(folder, table.file), *points)
    names = list(read.by_name)
    if table.profile is None and len(names) > 1:
        raise InputError(
            f'{table.file} has {len(names)} profiles. Name one, as profile = "{names[0]}". '
            f"`talud site` lists them."
        )
    with at(table.file):
        name = profile_named(table.profile or names[0], names)
    profile = read.by_name[name]
    return profile, [*read.warnings, *profile.warnings]


def profile_named(wanted: str, names: Collection[str]) -> str:
    """As the file spells it."""
    found = [wanted] if wanted in names else [each for each in names if fold(each) == fold(wanted)]
    if len(found) != 1:
        raise InputError(f"there is no profile '{wanted}'. {suggest(wanted, names)[:300]}")
    return found[0]


def points_of(profile: Profile) -> tuple[PointsTable | None, list[str]]:
    """The characteristic points, or None to have them detected."""
    x = {key: point[0] for key, point in profile.named_points.items()}
    if absent := [POINT_NAMES[key] for key in _DIKE if key not in x]:
        text = f"The profile lacks '{absent[0]}', so all its points are detected."
        return None, [Notice("points-detected", text)]
    points: dict[str, Any] = {_BERM.get(key, key): x[key] for key in (*_DIKE, *_BERM) if key in x}
    ditch = tuple(x[key] for key in DITCH if key in x)
    if len(ditch) == len(DITCH):
        points["ditch"] = ditch
        return PointsTable(**points), []
    text = "The profile has only some points of its ditch, so they are not used."
    if not ditch:
        if (near := _ditch_near(profile, x["inner_toe"], x["outer_toe"])) is None:
            return PointsTable(**points), []
        text = (
            "The profile names no ditch, so the water lines have none, but its surface shows one "
            f"from x = {near:z.1f}. Name its four points, or give 'points'."
        )
    return PointsTable(**points), [Notice("ditch-incomplete", text)]


def _ditch_near(profile: Profile, inner_toe: float, outer_toe: float) -> float | None:
    direction = 1 if inner_toe > outer_toe else -1
    with suppress(InputError):
        ditch = CharacteristicPoints.detect(profile.points, direction=direction).ditch
        if ditch and -1 < direction * (ditch[0] - inner_toe) < _NEAR_DITCH:
            return ditch[0]
    return None


def traffic_on(profile: Profile, given: bool | TrafficTable) -> bool | TrafficTable:
    """Traffic lies between its characteristic points, unless the file places it."""
    ends = sorted(profile.named_points[key][0] for key in _TRAFFIC if key in profile.named_points)
    table = given if isinstance(given, TrafficTable) else TrafficTable.model_construct()
    if given is False or len(set(ends)) < 2 or table.given(("start", "width")):
        return given
    return table.under({"start": ends[0], "width": ends[1] - ends[0]})


def grid_line(profile: Profile | None) -> tuple[Point, Point] | None:
    """Its ends, if they are in the national grid, whose y starts at about 300 km."""
    if profile and profile.start and profile.end and min(profile.start[1], profile.end[1]) > 250e3:
        return profile.start, profile.end
    return None


def placed_boreholes(
    profile: Profile, boreholes: Sequence[BoreholeTable]
) -> tuple[tuple[BoreholeTable, ...], list[str]]:
    """Those with a position in the national grid get the x at which it projects on the line."""
    if (line := grid_line(profile)) is None:
        return tuple(boreholes), []
    found = []
    warnings: list[str] = []
    east, north = ((b - a) / math.dist(*line) for a, b in zip(*line, strict=True))
    for place, each in numbered("boreholes", boreholes):
        with at(place):
            each.one_of(("x", "position"))
        if each.position is not None:
            dx, dy = (b - a for a, b in zip(line[0], each.position, strict=True))
            if (off := abs(dx * north - dy * east)) > _FAR_BOREHOLE:
                text = f"it lies {off:.0f} m beside the surveyed line. Check its position."
                warnings.append(placed(place, Notice("borehole-off-surface", text)))
            each = each.under({"x": round(dx * east + dy * north, 2)}, without=["position"])
        found.append(each)
    return tuple(found), warnings
