"""Which spread each soil gets in an estimate."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import TypeAlias

from talud.errors import InputError, at, suggest
from talud.expected import expect
from talud.section import Soil
from talud.standards import default_spreads as defaults
from talud.standards.default_soils import default_soil

# By soil: coefficients of variation, and under `like` the default soil that gives the others.
Spreads: TypeAlias = Mapping[str, Mapping[str, float | str]]
LIKE = "like"
_LARGEST = 1.0


def checked_spreads(spreads: Spreads | None) -> dict[str, dict[str, float | str]]:
    remedy = "Give them by soil, such as {'clay': {'strength_ratio': 0.15}}."
    expect("spreads", spreads, Mapping | None, remedy)
    known = (*defaults.KEYS, LIKE)
    for soil, given in (spreads or {}).items():
        expect(f"The spreads of '{soil}'", given, Mapping, remedy)
        for key, value in given.items():
            with at(f"the spread '{soil}.{key}'"):
                if key not in known:
                    raise InputError(f"a soil has no such spread. {suggest(key, known)}")
                if key == LIKE:
                    default_soil(str(value))
                elif not (isinstance(value, Real) and 0 <= float(value) <= _LARGEST):
                    raise InputError(
                        f"it is {value!r}. Give the standard deviation as a share of the mean, "
                        f"from 0 to {_LARGEST:g}: 15% is 0.15."
                    )
    return {soil: dict(given) for soil, given in (spreads or {}).items()}


class SoilSpreads:
    """Hands out coefficients of variation, and remembers them to tell the user."""

    def __init__(self, given: Spreads) -> None:
        self._given = given
        self._taken: dict[str, dict[str, float]] = {}
        self._likes: dict[str, str] = {}

    def of(self, soil: Soil, key: str, value: float, weight: float) -> float:
        """For the characteristic `value` under a key. `weight` is the soil's unit weight."""
        own = self._given.get(soil.name) or self._given.get(soil.family, {})
        if key in own:
            cov = float(own[key])
        elif key == "friction_angle":
            angle = math.radians(value)  # tan φ changes by dφ / (sin φ cos φ) of itself
            cov = defaults.TAN_FRICTION_COV * math.sin(angle) * math.cos(angle) / angle
        elif key in ("cohesion", "strength_table"):
            cov = defaults.COHESION_COV
        else:
            like = str(own.get(LIKE) or defaults.soil_like(soil.family, weight))
            cov = defaults.undrained_spreads(like)[key]
            self._likes[soil.family] = like
        self._taken.setdefault(soil.family, {})[key] = cov
        return cov

    @property
    def soils(self) -> tuple[str, ...]:
        return tuple(self._taken)

    def idle(self, soil: Soil) -> list[str]:
        """The keys that were given for a soil, and that no number of it asked for."""
        own = self._given.get(soil.name) or self._given.get(soil.family, {})
        used = [*self._taken.get(soil.family, ()), *([LIKE] * (soil.family in self._likes))]
        return [key for key in own if key not in used]

    def described(self) -> str:
        """'clay', like klei organisch: strength ratio 0.21, pop 0.35; 'sand': ..."""
        return "; ".join(
            f"'{soil}'"
            + (f", like {self._likes[soil]}" if soil in self._likes else "")
            + ": "
            + ", ".join(f"{key.replace('_', ' ')} {cov:.2f}" for key, cov in taken.items())
            for soil, taken in self._taken.items()
        )
