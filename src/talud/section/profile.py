"""The characteristic points of a dike: its toes, its crest, its berm and its ditch."""

from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from itertools import pairwise
from numbers import Real
from typing import Self

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import expect, expect_each
from talud.section.landward import landward
from talud.section.lines import MAX_X, Points, as_line
from talud.section.survey.detection import DITCH, NO_RIVALS, readings, rivals
from talud.section.values import check_range


@dataclass(frozen=True)
class CharacteristicPoints:
    """The x of each point, from the water to the land, which may lie left or right.

    The inner toe is that of the berm, if there is one. `ditch` runs from its edge on the side of
    the dike, over both ends of its bottom, to its far edge.

    `detected` says that talud found the points, and `side_assumed` that nobody told it on which
    side the water is. `rivals` holds the name of each detected point that is unsure, with the x
    that fits nearly as well, or None if it may be absent.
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
    rivals = NO_RIVALS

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
        dike = ("outer_toe", "outer_crest", "inner_crest", "berm_start", "berm_end", "inner_toe")
        named = {name: x for name in dike if (x := getattr(self, name)) is not None}
        return named | dict(zip(DITCH, self.ditch or (), strict=False))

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
        best, *others = _readings(as_line(surface, "The surface", 2), direction)

        def drawn(reading: dict[str, float]) -> dict[str, float]:
            return {name: round(direction * s, 6) + 0.0 for name, s in reading.items()}

        at = drawn(best)
        a, b, c, d = (at.get(name, 0.0) for name in DITCH)
        found = cls(
            *(at[name] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")),
            berm_start=at.get("berm_start"),
            berm_end=at.get("berm_end"),
            ditch=(a, b, c, d) if DITCH[0] in at else None,
        )
        object.__setattr__(found, "detected", True)
        object.__setattr__(found, "side_assumed", assumed)
        object.__setattr__(found, "rivals", rivals(at, map(drawn, others)))
        return found


@lru_cache(maxsize=4)
def _readings(surface: Points, direction: int) -> list[dict[str, float]]:
    """Subsoils share their surface, and each check of the side reads it both ways."""
    return readings(*landward(surface, direction))
