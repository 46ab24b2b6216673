"""The readings of a cone test."""

from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.ranges import refuse_impossible, refuse_no_data
from talud.results import INTERNAL, Result

_READINGS = ("depth", "resistance", "friction", "pore_pressure", "corrected_resistance")


@dataclass(frozen=True, eq=False)
class Cone(Result):
    """`depth` is vertical, in m under `ground_level`. Readings are in kPa, and NaN where void.

    `resistance` is qc, `pore_pressure` is u2, and `corrected_resistance` the file's own qt.
    `zero_drift` is what the unloaded cone read after the test, less what it read before.
    """

    depth: Floats = field(metadata=INTERNAL, repr=False)
    resistance: Floats = field(metadata=INTERNAL, repr=False)
    _: KW_ONLY
    friction: Floats = field(default_factory=lambda: np.empty(0), metadata=INTERNAL, repr=False)
    pore_pressure: Floats = field(
        default_factory=lambda: np.empty(0), metadata=INTERNAL, repr=False
    )
    corrected_resistance: Floats = field(
        default_factory=lambda: np.empty(0), metadata=INTERNAL, repr=False
    )
    name: str = ""
    ground_level: float | None = None
    datum: str = ""
    area_ratio: float | None = None
    pre_excavated: float = 0.0
    under_water: bool = False
    is_mechanical: bool = False
    zero_drift: float | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        count = np.size(self.depth)
        for key in _READINGS:
            given = np.array(getattr(self, key), dtype=float)
            if given.size and given.shape != (count,):
                raise InputError(f"Give the {key} of a cone as a list with one number to a depth.")
            object.__setattr__(self, key, given if given.size else np.full(count, np.nan))
        if not (count and np.isfinite([self.depth, self.resistance]).all()):
            raise InputError("A cone needs readings, each with a depth and a resistance.")
        if self.ground_level is not None:
            refuse_no_data("the ground level", self.ground_level)
            refuse_impossible("the ground level", self.ground_level, "level")
        if self.area_ratio is not None:
            refuse_impossible("the area ratio", self.area_ratio, "site.area_ratio")

    @property
    def total_resistance(self) -> Floats:
        """qt = qc + (1 − a) u2. Failing that it is the file's qt, and failing that qc."""
        for_want = np.where(self.is_corrected, self.corrected_resistance, self.resistance)
        return np.where(np.isnan(self._computed), for_want, self._computed)

    @property
    def is_corrected(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(self._computed) | np.isfinite(self.corrected_resistance))

    @property
    def _computed(self) -> Floats:
        share = np.nan if self.area_ratio is None else 1 - self.area_ratio
        return self.resistance + share * self.pore_pressure
