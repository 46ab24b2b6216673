"""From the columns of a cone file, in m and MPa under pygef's names, to the readings that count."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.ranges import RANGES, refuse_impossible
from talud.studies.site.cone import Cone

_VOIDS = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999)
_INCLINATIONS = (("inclinationX", "inclinationY"), ("inclinationNS", "inclinationEW"))
_STEEPEST = 45.0  # degrees; a larger inclination is a void
_USUAL_VOIDS = 0.01  # of the readings; most files start or end with one
_SOFTEST = 0.02  # MPa; a test that nowhere reads more has the wrong unit
_PLAY = 0.05  # m


def cone_of(
    columns: Mapping[str, Floats],
    doubts: list[Notice],
    *,
    records: int = 0,
    ground_level: float | None,
    area_ratio: float | None,
    pre_excavated: float,
    zero_readings: Sequence[float | None],
    **facts: Any,
) -> Cone:
    """`records` is the number of readings in the file, if the columns may have fewer.

    `zero_readings` are those of the unloaded cone, before and after the test.
    """

    def column(name: str) -> Floats:
        values = columns.get(name, np.full_like(columns["penetrationLength"], np.nan))
        return np.where(np.isin(np.abs(values), _VOIDS), np.nan, values)

    length = np.abs(column("penetrationLength"))
    valid = np.isfinite(length) & np.isfinite(column("coneResistance"))
    if (voids := (count := records or len(valid)) - valid.sum()) > _USUAL_VOIDS * count:
        text = f"{voids} of the {count} readings have no cone resistance, and are left out."
        doubts = [*doubts, Notice("cone-readings", text)]
    pre_excavated = 0.0 if abs(pre_excavated) in _VOIDS else abs(pre_excavated)
    refuse_impossible("the pre-excavated depth", pre_excavated, "site.cone_depth")
    if in_hole := int((valid & (length < pre_excavated)).sum()):
        text = (
            f"the first {pre_excavated:g} m were dug out, so the readings there are left out "
            f"({in_hole}). Depths are taken to count from the ground, not from the hole."
        )
        doubts = [*doubts, Notice("cone-readings", text)]
    order = np.argsort(length, kind="stable")
    used = order[valid[order] & (length[order] >= pre_excavated)]
    if not used.size:
        raise InputError("no reading has a cone resistance. Check the file.")
    refuse_impossible("the last depth", float(length[used][-1]), "site.cone_depth")
    slants = [column("inclinationResultant")[used]]
    slants += [np.hypot(column(a), column(b))[used] for a, b in _INCLINATIONS]
    depth, own = _depth(length[used], np.abs(column("depth")[used]), slants)
    qc, u2, qt = (
        1000 * _checked(key, column(name)[used], length[used], quantity)
        for key, name, quantity in (
            ("the cone resistance", "coneResistance", "site.cone_resistance"),
            ("u2", "porePressureU2", "site.pore_pressure"),
            ("the corrected resistance", "correctedConeResistance", "site.cone_resistance"),
        )
    )
    if qc.max() < 1000 * _SOFTEST:
        raise InputError(
            f"the cone resistance is at most {qc.max() / 1000:.2g} MPa. Check its unit."
        )
    if area_ratio and not RANGES["site.area_ratio"].is_usual(area_ratio):
        text = f"no cone has an area ratio of {area_ratio:g}. Give it with --area-ratio."
        area_ratio, doubts = None, [*doubts, Notice("cone-readings", text)]
    zeros = [each for each in zero_readings if each is not None and abs(each) < min(_VOIDS)]
    return Cone(
        depth,
        qc,
        friction=1000 * column("localFriction")[used],
        pore_pressure=_measured(u2),
        corrected_resistance=_measured(qt),
        ground_level=None if abs(ground_level or 0) in _VOIDS else ground_level,
        area_ratio=area_ratio or None,
        pre_excavated=pre_excavated,
        zero_drift=round(1000 * (zeros[1] - zeros[0]), 3) if len(zeros) == 2 else None,
        warnings=(*doubts, *own),
        **facts,
    )


def _measured(values: Floats) -> Floats:
    """A column of zeros stands for a gauge that the cone does not have."""
    return values if np.nan_to_num(values).any() else values * np.nan


def _checked(key: str, values: Floats, length: Floats, quantity: str) -> Floats:
    for extreme in (np.nanargmax, np.nanargmin) if np.isfinite(values).any() else ():
        index = extreme(values)
        refuse_impossible(f"{key} at {length[index]:g} m", float(values[index]), quantity)
    return values


def _depth(length: Floats, stated: Floats, slants: list[Floats]) -> tuple[Floats, list[Notice]]:
    """The file's own, or else the length along the rods times the cosine of their inclination."""
    known, doubts = np.isfinite(stated), []
    if known.any():
        short, along = (length - stated)[known], length[known]
        if ((short > -_PLAY) & (short < _PLAY + 0.3 * along)).all():
            return length - np.interp(length, along, short), []
        text = "the column of depths does not fit the penetration length, and is not used."
        doubts.append(Notice("cone-readings", text))
    for slant in slants:
        if (known := np.abs(slant) < _STEEPEST).any():
            cosine = np.cos(np.radians(np.interp(length, length[known], slant[known])))
            steps = np.diff(length) * (cosine[1:] + cosine[:-1]) / 2
            return length[0] + np.append(0, np.cumsum(steps)), doubts
    return length, doubts
