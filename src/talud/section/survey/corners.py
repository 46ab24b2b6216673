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
_CLOSE = 0.5  # m; a survey places a corner no better
_REACHES = (1.0, 2.0)  # m; to stop short of a next corner, and to even out the noise of a survey
_LEAST_BEND = 1 / 20  # the flattest slope that the detection knows


def off_corners(
    points: CharacteristicPoints, surfaces: Sequence[Floats]
) -> Iterator[tuple[str, float]]:
    """Each point at which none of the surfaces turns its way, with the x at which the last does.

    A point at another corner than the detected one is a choice, and is not among them.
    """
    given = points.named()
    suspect = [
        name
        for name, turn in _TURN.items()
        if name in given and not any(_turns(each, given[name], turn) for each in surfaces)
    ]
    found: dict[str, float] = {}
    if suspect:
        with suppress(InputError):  # no dike is detected, so there is nothing to compare with
            found = CharacteristicPoints.detect(surfaces[-1], direction=points.direction).named()
    for name in suspect:
        if name in found and abs(found[name] - given[name]) > _CLOSE:
            yield name, found[name]


def _turns(surface: Floats, at: float, turn: int) -> bool:
    x, z = surface.T

    def gradient(reach: float) -> float:
        side = np.linspace(0, reach, 9)
        return float(np.polyfit(side, np.interp(at + side, x, z), 1)[0])

    has_vertex = bool(np.abs(x - at).min() <= _CLOSE)
    return has_vertex and any(turn * (gradient(r) - gradient(-r)) >= _LEAST_BEND for r in _REACHES)
