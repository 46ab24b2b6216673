"""The characteristic points of a dike: its toes, its crest, its berm and its ditch."""

from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from numbers import Real
from typing import Self

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import expect, expect_each
from talud.section.landward import between, first_at_level, landward
from talud.section.lines import MAX_X, Points, as_line
from talud.section.values import check_range

_LOWEST_DIKE = 0.5  # m
_REACH = 200.0  # m on either side of the top in which points are sought
_STEP = 0.1  # m
_LEVEL_GROUND = 1 / 10  # a gradient below this no longer belongs to a slope
_BANK = 1 / 7  # and one above this is the side of a ditch
_LONGEST_SHELF = 25.0  # m of level ground after which a slope has ended
_WIDEST_DITCH = 15.0  # m
_SHALLOWEST_DITCH = 0.4  # m
_SHORTEST_BERM = 2.0  # m
_LOWEST_BERM = 0.5  # m


@dataclass(frozen=True)
class CharacteristicPoints:
    """The x of each point, from the water to the land, which may lie left or right.

    The inner toe is that of the berm, if there is one. `ditch` runs from its edge on the side of
    the dike, over both ends of its bottom, to its far edge.

    `detected` says that talud found the points, and `side_assumed` that nobody told it on which
    side the water is.
    """

    outer_toe: float
    outer_crest: float
    inner_crest: float
    inner_toe: float
    _: KW_ONLY
    berm_start: float | None = None
    berm_end: float | None = None
    ditch: tuple[float, float, float, float] | None = None

    # No fields: they are not compared or written, and points that are changed do not keep them.
    detected = False
    side_assumed = False

    def __post_init__(self) -> None:
        for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe"):
            expect(name, getattr(self, name), Real, "Give its x.")
        if self.ditch is not None:
            ditch = expect_each("ditch", self.ditch, Real, "Give four values of x.")
            object.__setattr__(self, "ditch", ditch)
            if len(self.ditch) != 4:
                raise InputError("A ditch needs four x: edge, bottom, bottom and edge.")
        if self.berm_end is not None and self.berm_start is None:
            raise InputError("The berm has an end but no start. Give berm_start too.")
        named = self.named()
        for name, x in named.items():
            check_range(name, x, -MAX_X, MAX_X, "m")
        for (first, x_first), (second, x_second) in pairwise(named.items()):
            if (x_second - x_first) * self.direction < 0:
                raise InputError(
                    f"{second} (x = {x_second:g}) lies on the water side of {first} "
                    f"(x = {x_first:g}). From the water to the land come: {', '.join(named)}."
                )
        if self.outer_toe == self.outer_crest or self.inner_crest == self.inner_toe:
            raise InputError("A toe and a crest point have the same x. Give each slope a width.")

    @property
    def direction(self) -> int:
        """+1 when the land lies at larger x than the water, and else -1."""
        return 1 if self.inner_toe > self.outer_toe else -1

    def named(self) -> dict[str, float]:
        """The points that are present, from the water to the land."""
        ditch = ("ditch_start", "ditch_bottom_start", "ditch_bottom_end", "ditch_end")
        dike = ("outer_toe", "outer_crest", "inner_crest", "berm_start", "berm_end", "inner_toe")
        named = {name: x for name in dike if (x := getattr(self, name)) is not None}
        return named | dict(zip(ditch, self.ditch or (), strict=False))

    def check_on(self, surface: Points | Floats) -> None:
        """Refuse points that lie beside a surface, or that mark no dike on it."""
        x, z = np.asarray(surface, dtype=float).T
        for name, at in self.named().items():
            if not x[0] - 1e-6 <= at <= x[-1] + 1e-6:
                raise InputError(
                    f"{name} lies at x = {at:g}, but the surface runs from {x[0]:g} to "
                    f"{x[-1]:g}. Move the point or lengthen the surface."
                )
        crest = np.interp([self.outer_crest, self.inner_crest], x, z).max()
        if crest <= np.interp(self.inner_toe, x, z):
            raise InputError("The crest is no higher than the inner toe. Check the points' x.")

    @classmethod
    def detect(cls, surface: Points | Floats, *, direction: int | None = None) -> Self:
        """The points of the highest dike in a surface line, with the land at +x or at -x.

        Without a `direction`, the land is assumed to lie at +x.
        """
        assumed, direction = direction is None, 1 if direction is None else direction
        if direction not in (1, -1):
            raise InputError("direction must be 1 (land on the right) or -1 (land on the left).")
        s, z = _sampled(*landward(as_line(surface, "The surface", 2), direction))
        top = int(np.argmax(z))
        filled = np.where(s > s[top], _without_ditches(s, z), z)
        outer_crest, outer_toe = _slope(-s[top::-1], z[top::-1], "water")
        inner_crest, toe = _slope(s[top:], filled[top:], "land")
        toe = _toe_of_berm(s, z, filled, inner_crest, toe)
        berm = _berm(s, z, inner_crest, toe)
        ditch = _ditch(s, z, filled, toe)

        def x(at: float) -> float:
            return round(direction * at, 6) + 0.0

        found = cls(
            x(-outer_toe),
            x(-outer_crest),
            x(inner_crest),
            x(toe),
            berm_start=x(berm[0]) if berm else None,
            berm_end=x(berm[1]) if berm else None,
            ditch=(x(ditch[0]), x(ditch[1]), x(ditch[2]), x(ditch[3])) if ditch else None,
        )
        object.__setattr__(found, "detected", True)
        object.__setattr__(found, "side_assumed", assumed)
        return found


def _sampled(s: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The surface around its top, with its own corners and a fine grid."""
    s = s + 1e-9 * np.arange(len(s))  # a vertical step needs two x
    top = s[np.argmax(z)]
    s, z = between(s, z, max(s[0], top - _REACH), min(s[-1], top + _REACH))
    fine = np.union1d(s, np.arange(s[0], s[-1], _STEP))
    return fine, np.interp(fine, s, z)


def _without_ditches(s: Floats, z: Floats) -> Floats:
    """The surface with every hollow filled that is narrow enough to be a ditch."""
    grid = np.arange(s[0], s[-1] + _STEP, _STEP)
    half = round(_WIDEST_DITCH / _STEP / 2)
    padded = np.pad(np.interp(grid, s, z), 2 * half, mode="edge")
    raised = sliding_window_view(padded, 2 * half + 1).max(axis=1)
    closed = np.interp(s, grid, sliding_window_view(raised, 2 * half + 1).min(axis=1))
    filled = z.copy()
    for hollow in _runs(closed - z > 0.02):
        if (closed - z)[hollow].max() >= _SHALLOWEST_DITCH:
            filled[hollow] = closed[hollow]
    return filled


def _slope(s: Floats, z: Floats, side: str) -> tuple[float, float]:
    """The crest and the toe on one side, from a line that starts at the top."""
    # A wide crest or a plateau may come first, so the fall counts from wherever it is best begun.
    fall = z[0] - z - _LEVEL_GROUND * (s - s[0])
    fall -= np.minimum.accumulate(np.where(z[0] - z < _LOWEST_DIKE, fall, np.inf))
    deepest = np.maximum.accumulate(fall)
    ended = (deepest > _LOWEST_DIKE) & (deepest - fall > _LEVEL_GROUND * _LONGEST_SHELF)
    toe = int(np.argmax(np.where(np.maximum.accumulate(ended), -np.inf, fall)))
    height = z[0] - z[toe]
    if height < _LOWEST_DIKE:
        raise InputError(
            f"There is no dike in this surface: on the {side} side of its top no slope falls "
            f"{_LOWEST_DIKE:g} m. Give the whole profile, or give the characteristic points."
        )
    # The crest ends where the surface gets half as steep as the upper part of the slope.
    drop = min(height / 3, 2.0)
    halfway, below = (first_at_level(s, z, z[0] - share * drop) for share in (0.5, 1.0))
    gradient = drop / 2 / max(below - halfway, 1e-3)
    crest = np.argmax(np.where(s < below, z + gradient / 2 * s, -np.inf))
    return float(s[crest]), float(s[toe])


def _toe_of_berm(s: Floats, z: Floats, filled: Floats, crest: float, toe: float) -> float:
    """A long berm looks like level ground, until its own slope follows."""
    crest_level, level = np.interp([crest, toe], s, z)
    height = crest_level - level
    ditches = s[(filled > z) & (s >= toe)]
    ends = [s[-1], toe + 15 * height, *(ditches[:1] - _SHORTEST_BERM)]
    s, z = _corners(*between(s, z, toe, min(ends)))
    for bank in _runs(-np.diff(z) > _LEVEL_GROUND * np.diff(s)):
        if z[bank.start] - z[bank.stop] >= _LOWEST_BERM and level - z[bank.stop] >= height / 4:
            return float(s[bank.stop])
    return toe


def _berm(s: Floats, z: Floats, crest: float, toe: float) -> tuple[float, float] | None:
    """The longest part of the inner slope that is far flatter than the rest."""
    s, z = _corners(*between(s, z, crest, toe))
    gradient = -np.diff(z) / np.diff(s)
    typical = np.average(gradient, weights=np.abs(np.diff(z)))
    flats = [
        (float(s[flat.start]), float(s[flat.stop]))
        for flat in _runs(gradient < 0.4 * min(typical, 1.0))
        if flat.start > 0 and z[flat.stop] - z[-1] >= _LOWEST_BERM / 2
    ]
    longest = max(flats, key=lambda flat: flat[1] - flat[0], default=None)
    return longest if longest and longest[1] - longest[0] >= _SHORTEST_BERM else None


def _ditch(s: Floats, z: Floats, filled: Floats, toe: float) -> list[float] | None:
    """The first ditch past the toe."""
    hollow = next(iter(_runs((filled > z) & (s >= toe))), None)
    if hollow is None or (depth := (filled - z)[hollow].max()) < _SHALLOWEST_DITCH:
        return None
    lowest = hollow.start + int(np.argmin(z[hollow]))
    near = (s >= max(toe, s[hollow.start] - 2)) & (s <= s[hollow.stop - 1] + 2)
    away = np.abs(s - s[lowest])
    edge = np.where(near, z - _BANK * away, -np.inf)
    bottom = np.where(near & (z < z[lowest] + depth / 4), _BANK * away - z, -np.inf)
    start, bottom_start = (np.argmax(each[: lowest + 1]) for each in (edge, bottom))
    end, bottom_end = (lowest + np.argmax(each[lowest:]) for each in (edge, bottom))
    return sorted(s[[start, bottom_start, bottom_end, end]].tolist())


def _corners(s: Floats, z: Floats) -> tuple[Floats, Floats]:
    """A line without the roughness of a survey."""
    if s[-1] <= s[0]:
        return s[:1], z[:1]
    points = shapely.get_coordinates(shapely.LineString(np.c_[s, z]).simplify(0.12))
    return points[:, 0], points[:, 1]


def _runs(holds: NDArray[np.bool_]) -> list[slice]:
    edges = np.flatnonzero(np.diff(np.r_[False, holds, False]))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]
