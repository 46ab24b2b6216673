"""The units that a heading may state, and the factors between them."""

import math
import re
import unicodedata
from typing import NamedTuple

from talud.errors import InputError

_DAY = 86_400  # s

# By quantity: the size of each unit. A message lists them in this order.
_SIZES: dict[str, dict[str, float]] = {
    "length": {"m": 1, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "hm": 100, "dm": 0.1, "um": 1e-6},
    "level": {"m+NAP": 1, "cm+NAP": 1e-2, "mm+NAP": 1e-3},
    "depth": {"m-mv": 1, "cm-mv": 1e-2},
    "stress": {"kPa": 1, "MPa": 1e3, "Pa": 1e-3, "kN/m2": 1, "MN/m2": 1e3, "N/m2": 1e-3}
    | {"N/mm2": 1e3},
    "unit weight": {"kN/m3": 1, "N/m3": 1e-3},
    "density": {"kg/m3": 1, "g/cm3": 1e3, "t/m3": 1e3},
    "angle": {"degrees": 1, "rad": 180 / math.pi},
    "ratio": {"-": 1, "%": 1e-2, "‰": 1e-3},
    "slope": {"1:n": 1},
    "frequency": {"1/year": 1, "%/year": 1e-2},
    "period": {"year": 1},
    "velocity": {"m/s": 1, "m/day": 1 / _DAY, "cm/s": 1e-2, "mm/s": 1e-3, "cm/day": 1e-2 / _DAY},
    "discharge": {"l/s/m": 1, "m3/s/m": 1e3},
}
# A level may be in plain metres, but a thickness or a depth is never in m+NAP.
_ALSO_FITS: dict[str, dict[str, float]] = {
    "level": _SIZES["length"],
    "depth": _SIZES["length"],
    "frequency": _SIZES["ratio"],
    "slope": {"-": 1},
}
# In this order, on lower case without spaces.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[\^.]", ""),
        (r"[−–]", "-"),
        (r"μ", "u"),
        (r"^(?:(c)enti|(m)illi|(k)ilo)?met(?:er|re)s?", r"\1\2\3m"),
        (r"^\+?nap\+?([cm]?m)$|^\+?([cm]?m)(?:\+|tov|boven|above|,)?nap\+?$", r"\1\2+NAP"),
        (r"^\+?nap$", "m+NAP"),
        (r"^(?:m,?)?rd(?:new)?$", "m"),  # the national grid
        (r"^(c?m)(?:-maaiveld|ondermaaiveld|belowground|bgl)$", r"\1-mv"),
        (r"^(?:°|o|deg|degree|gr|graad|graden)$", "degrees"),
        (r"^radia(?:ns?|len|al)$", "rad"),
        (r"^(?:percent|procent|pct)", "%"),
        (r"(?:years?|jaar|jaren|yrs?|jr)|(?<![a-z])[jy]$", "year"),
        (r"(?:per|/)(?:days?|dag|d)$", "/day"),
        (r"(?:per|/)(?:sec|s)$", "/s"),
        (r"^(?:1?(?:per|/)year|year-1)$", "1/year"),
        (r"^%peryear$", "%/year"),
        (r"^(l|m3)/(?:m/s|sperm)$", r"\1/s/m"),
        (r"^(k?n)m-?([23])$", r"\1/m\2"),
        (r"^(?:1|fraction|fractie|)$", "-"),
        (r"^1:x$", "1:n"),
    )
]


class _Unit(NamedTuple):
    name: str
    quantity: str


_UNITS = {
    name.casefold(): _Unit(name, quantity) for quantity, sizes in _SIZES.items() for name in sizes
}


def is_unit(text: str) -> bool:
    return _unit(text) is not None


def fits(wanted: str | None, given: str) -> bool:
    try:
        factor_to(wanted, given)
    except InputError:
        return False
    return True


def factor_to(wanted: str | None, given: str) -> float:
    """What a number in the `given` unit is multiplied by. A column of text wants None."""
    unit = _unit(given)
    if wanted is None:
        if unit is None or unit.name != "-":
            raise InputError(f"this column takes no unit. Remove '{given[:40]}' from its heading.")
        return 1.0
    if (target := _unit(wanted)) is None:
        raise ValueError(f"'{wanted}' is not in the table of units.")
    sizes = _SIZES[target.quantity] | _ALSO_FITS.get(target.quantity, {})
    if unit is None or unit.name not in sizes:
        fault = "is not known" if unit is None else "does not fit this column"
        raise InputError(
            f"the unit '{given[:40]}' {fault}. Give the numbers in one of: {', '.join(sizes)}."
        )
    return sizes[unit.name] / sizes[target.name]


def converted(number: float, factor: float) -> float:
    """Without the noise of binary fractions: 510 cm is the same number as 5.1 m."""
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _unit(text: str) -> _Unit | None:
    spelling = re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", text).casefold())
    for pattern, replacement in _REWRITES:
        spelling = pattern.sub(replacement, spelling)
    return _UNITS.get(spelling.casefold())
