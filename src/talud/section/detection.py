"""The points of the highest dike in a line, and those that another fair reading puts elsewhere."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.section.landward import Line, between
from talud.section.relief import LAND, LOWEST_DIKE, WATER, Reading, Relief

Rivals: TypeAlias = tuple[tuple[str, float | None], ...]

NO_RIVALS: Rivals = ()
DITCH = ("ditch_start", "ditch_bottom_start", "ditch_bottom_end", "ditch_end")

_REACH = 200.0  # m on either side of the top in which points are sought
_CELL = 0.25  # m
_MOST_IN_CELL = 3
_STRICTNESS = 1.25  # by which the rival readings move each threshold, up and down
_ELSEWHERE = 2.0  # m
_WEIGHTY = ("outer_toe", "outer_crest", "inner_crest", "berm_start", "inner_toe")


def readings(s: Floats, z: Floats) -> list[dict[str, float]]:
    """The s of each point: in the best reading, and then in its rivals."""
    s = s + 1e-9 * np.arange(len(s))  # a vertical step needs two s
    s, z = _calmed(s, z)
    top = int(z.argmax())
    sides = Relief(-s[top::-1], z[top::-1], WATER), Relief(s[top:], z[top:], LAND)
    found = []
    for strictness in (1.0, _STRICTNESS, 1 / _STRICTNESS):
        outer, inner = (side.read(strictness) for side in sides)
        if outer and inner:
            found.append(_named(outer, inner))
        elif not found:
            raise InputError(
                f"There is no dike in this surface: on the {'land' if outer else 'water'} side of "
                f"its top no slope falls {LOWEST_DIKE:g} m. Give the whole profile, or give the "
                "characteristic points."
            )
    return found


def rivals(best: Mapping[str, float], others: Iterable[Mapping[str, float]]) -> Rivals:
    """Each point that another reading has elsewhere, or that only one of both has."""
    found: dict[str, float | None] = {}
    for other in others:
        for name in _WEIGHTY:
            x, rival = best.get(name), other.get(name)
            if x != rival and (x is None or rival is None or abs(rival - x) > _ELSEWHERE):
                found.setdefault(name, rival)
    return tuple((name, found[name]) for name in _WEIGHTY if name in found)


def _calmed(s: Floats, z: Floats) -> Line:
    """The line around its top. Where points crowd, their mean stands for them."""
    top = s[z.argmax()]
    s, z = between(s, z, max(s[0], top - _REACH), min(s[-1], top + _REACH))
    _, cell, counts = np.unique((s - top) // _CELL, return_inverse=True, return_counts=True)
    crowded = (counts[cell] > _MOST_IN_CELL) & (cell > 0) & (cell < cell[-1])
    group = np.r_[False, ~crowded[1:] | (np.diff(cell) > 0)].cumsum()
    return np.bincount(group, s) / np.bincount(group), np.bincount(group, z) / np.bincount(group)


def _named(outer: Reading, inner: Reading) -> dict[str, float]:
    return {
        "outer_toe": -outer.toe,
        "outer_crest": -outer.crest,
        "inner_crest": inner.crest,
        "inner_toe": inner.toe,
        **dict(zip(("berm_start", "berm_end"), inner.berm or (), strict=False)),
        **dict(zip(DITCH, inner.ditch or (), strict=False)),
    }
