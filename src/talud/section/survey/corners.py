"""Whether given characteristic points lie where the surface has their corners."""

from collections.abc import Iterator, Sequence

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.section.profile import CharacteristicPoints

# A toe is a hollow corner, and a crest line or the edge of a berm a round one.
_TURN = {
    "outer_toe": 1,
    "outer_crest": -1,
    "inner_crest": -1,
    "berm_start": 1,
    "berm_end": -1,
    "inner_toe": 1,
}
_FEET = {"outer_crest": ("outer_toe",), "inner_crest": ("berm_start", "inner_toe")}
_CLOSE = 0.5  # m; a survey places a corner no better
_REACHES = (1.0, 2.0)  # m; to stop short of a next corner, and to even out the noise of a survey
_LEAST_BEND = 1 / 20  # the flattest slope that the detection knows
_ROUGH = 0.2  # m; a height that the noise of a survey or a rounded shoulder can account for
_CROSSFALL = 0.3  # of the slope; a crest drains, but falls less than this


def off_corners(
    points: CharacteristicPoints, surfaces: Sequence[Floats]
) -> Iterator[tuple[str, float]]:
    """Each point at which none of the surfaces turns its way, with the x at which the last does.

    Another corner than the detected one is a choice, unless the crest goes on past a crest line.
    """
    try:
        found = CharacteristicPoints.detect(surfaces[-1], direction=points.direction).named()
    except InputError:  # no dike is detected, so there is nothing to compare with
        return
    for name, given in points.named().items():
        if name not in _TURN or abs((corner := found.get(name, given)) - given) <= _CLOSE:
            continue
        is_corner = any(_turns(each, given, _TURN[name]) for each in surfaces)
        is_same_bank = (corner - points.outer_toe) * (points.inner_toe - corner) > 0
        on_crest = is_same_bank and all(_is_on_crest(each, given, name, found) for each in surfaces)
        if on_crest or not is_corner:
            yield name, corner


def _turns(surface: Floats, at: float, turn: int) -> bool:
    x, z = surface.T

    def gradient(reach: float) -> float:
        side = np.linspace(0, reach, 9)
        return float(np.polyfit(side, np.interp(at + side, x, z), 1)[0])

    has_vertex = bool(np.abs(x - at).min() <= _CLOSE)
    return has_vertex and any(turn * (gradient(r) - gradient(-r)) >= _LEAST_BEND for r in _REACHES)


def _is_on_crest(surface: Floats, at: float, name: str, found: dict[str, float]) -> bool:
    """A crown or a kerb is a round corner too, but the slope starts further on."""
    if name not in _FEET:
        return False
    corner, foot = found[name], next(found[each] for each in _FEET[name] if each in found)
    if (corner - at) * (foot - corner) <= 0:
        return False
    places = [at, corner, foot]
    before, slope = -np.diff(np.interp(places, *surface.T)) / np.abs(np.diff(places))
    return bool(before < _CROSSFALL * slope and (slope - before) * abs(corner - at) > _ROUGH)
