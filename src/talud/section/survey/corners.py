"""Whether given characteristic points lie where the surface has their corners."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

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
_TOE_OF = {"outer_crest": "outer_toe", "inner_crest": "inner_toe"}
_CLOSE = 0.5  # m; a survey places a corner no better
_REACHES = (1.0, 2.0)  # m; to stop short of a next corner, and to even out the noise of a survey
_LEAST_BEND = 1 / 20  # the flattest slope that the detection knows
_CROSSFALL = 1 / 10  # a crest drains, but falls less than this, and far less than its slope


def off_corners(
    points: CharacteristicPoints, surfaces: Sequence[Floats]
) -> Iterator[tuple[str, float]]:
    """Each point at which none of the surfaces turns its way, with the x at which the last does.

    Another corner than the detected one is a choice, unless the crest goes on past a crest line.
    """
    given = points.named()
    suspect = [
        name
        for name in _TURN
        if name in given and not any(_fits(each, points, name) for each in surfaces)
    ]
    found: dict[str, float] = {}
    if suspect:
        with suppress(InputError):  # no dike is detected, so there is nothing to compare with
            found = CharacteristicPoints.detect(surfaces[-1], direction=points.direction).named()
    for name in suspect:
        if name in found and abs(found[name] - given[name]) > _CLOSE:
            yield name, found[name]


def _fits(surface: Floats, points: CharacteristicPoints, name: str) -> bool:
    (x, z), at = surface.T, getattr(points, name)

    def gradient(reach: float) -> float:
        side = np.linspace(0, reach, 9)
        return float(np.polyfit(side, np.interp(at + side, x, z), 1)[0])

    if np.abs(x - at).min() > _CLOSE:
        return False
    # The crown of a road is a round corner too, but the slope does not start there.
    if name in _TOE_OF and (run := getattr(points, _TOE_OF[name]) - at):
        down, slope = np.sign(run), np.ptp(np.interp([at, at + run], x, z)) / abs(run)
        if -down * gradient(down * min(_REACHES)) < min(_CROSSFALL, slope / 3):
            return False
    return any(_TURN[name] * (gradient(r) - gradient(-r)) >= _LEAST_BEND for r in _REACHES)
