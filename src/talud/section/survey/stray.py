"""Single points of a survey that stick out of the ground, such as a post or a missing level."""

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.notices import Notice

_WIDEST = 2.1  # m between its two neighbours
_ABOVE, _BELOW = 0.2, 0.5  # m; a field drain may be narrow too
_ROUGH_GROUND = 0.25  # m past both neighbours; real surveys have such bumps, which need no word
_SHOWN = 3


def stray(x: Floats, z: Floats) -> NDArray[np.bool_]:
    """At a corner the line bends once. Around a stray point it bends back on both sides."""
    off, width = np.zeros(len(x)), np.full(len(x), np.inf)
    width[1:-1] = x[2:] - x[:-2]
    share = np.diff(x)[:-1] / np.maximum(width[1:-1], 1e-9)
    off[1:-1] = z[1:-1] - z[:-2] - share * (z[2:] - z[:-2])
    back = np.minimum(*(-np.sign(off) * np.roll(off, step) for step in (1, -1)))
    sticks_out = (width <= _WIDEST) & ((off > _ABOVE) | (off < -_BELOW)) & (back > abs(off) / 4)
    # The neighbours of a stray point are off too, by half as much.
    return sticks_out & (abs(off) >= np.maximum(*(abs(np.roll(off, it)) for it in (1, -1))) * 0.99)


def without_stray(line: Floats) -> Floats:
    return line[~stray(*line.T)]


def stray_doubts(line: Floats) -> list[Notice]:
    beside = np.array([np.roll(line[:, 1], step) for step in (1, -1)])
    beyond = np.maximum(line[:, 1] - beside.max(axis=0), beside.min(axis=0) - line[:, 1])
    if not len(found := line[stray(*line.T) & (beyond > _ROUGH_GROUND)]):
        return []
    places = ", ".join(f"{z:z.2f} at x = {x:z.1f}" for x, z in found[:_SHOWN])
    more = f", and {len(found) - _SHOWN} more" if len(found) > _SHOWN else ""
    text = (
        f"Single points stick out of the surface: {places}{more}. They count as ground, but not "
        "for the detected points or the crest level. If they are a post, plants or a missing "
        "level, remove them."
    )
    return [Notice("stray-point", text)]
