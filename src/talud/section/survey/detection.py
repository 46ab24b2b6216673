"""The points of the highest dike in a line, and those that another fair reading puts elsewhere."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.section.landward import Line, between
from talud.section.survey.relief import LAND, LOWEST_DIKE, WATER, Reading, Relief, Side
from talud.section.survey.stray import without_stray

Rivals: TypeAlias = tuple[tuple[str, float | None], ...]

NO_RIVALS: Rivals = ()
DITCH = ("ditch_start", "ditch_bottom_start", "ditch_bottom_end", "ditch_end")

_REACH = 200.0  # m on either side of the top in which points are sought
_DIGITS = 7
_STRAIGHT = 1e-5  # rad
_CELL = 0.25  # m
_MOST_IN_CELL = 3
_STRICTNESS = 1.25  # by which the rival readings move each threshold, up and down
_ELSEWHERE = 2.0  # m
_WEIGHTY = ("outer_toe", "outer_crest", "inner_crest", "berm_start", "inner_toe")


def readings(s: Floats, z: Floats) -> list[dict[str, float]]:
    """The s of each point: in the best reading, and then in its rivals."""
    s, z = _calmed(*_corners(*without_stray(np.c_[s, z]).T))
    top = int(z.argmax())
    # From the top, and rounded, so that a shift of the drawing decides no tie.
    origin, s, z = float(s[top]), (s - s[top]).round(_DIGITS), (z - z[top]).round(_DIGITS)
    sides = _side(-s[top::-1], z[top::-1], WATER), _side(s[top:], z[top:], LAND)
    found = []
    for strictness in (1.0, _STRICTNESS, 1 / _STRICTNESS):
        outer, inner = (side.read(strictness) for side in sides)
        if outer and inner:
            found.append({name: origin + at for name, at in _named(outer, inner).items()})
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
    if "inner_toe" in found:
        found.pop("berm_start", None)  # it comes and goes with the toe
    return tuple((name, found[name]) for name in _WEIGHTY if name in found)


def _corners(s: Floats, z: Floats) -> Line:
    """Without points that come twice, or that lie on a straight line."""
    is_new = np.r_[True, np.hypot(np.diff(s), np.diff(z)) > 10.0**-_DIGITS]
    s, z = s[is_new], z[is_new]
    bends = np.ones(len(s), dtype=bool)
    bends[1:-1] = np.abs(np.diff(np.arctan2(np.diff(z), np.diff(s)))) > _STRAIGHT
    return s[bends], z[bends]


def _calmed(s: Floats, z: Floats) -> Line:
    """Where points crowd, their mean stands for them."""
    cells = (s - s[z.argmax()]).round(_DIGITS) // _CELL
    _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
    group = np.r_[False, (counts[cell[1:]] <= _MOST_IN_CELL) | (np.diff(cell) > 0)].cumsum()
    return np.bincount(group, s) / np.bincount(group), np.bincount(group, z) / np.bincount(group)


def _side(s: Floats, z: Floats, side: Side) -> Relief:
    s = s + 1e-9 * np.arange(len(s))  # a vertical step needs two s
    return Relief(*(between(s, z, 0, _REACH) if s[-1] > _REACH else (s, z)), side)


def _named(outer: Reading, inner: Reading) -> dict[str, float]:
    return {
        "outer_toe": -outer.toe,
        "outer_crest": -outer.crest,
        "inner_crest": inner.crest,
        "inner_toe": inner.toe,
        **dict(zip(("berm_start", "berm_end"), inner.berm or (), strict=False)),
        **dict(zip(DITCH, inner.ditch or (), strict=False)),
    }
