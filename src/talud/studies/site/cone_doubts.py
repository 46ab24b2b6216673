"""Whether a cone test fits its place, and whether its readings can be trusted in soft soil."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.section.water import WATER_UNIT_WEIGHT
from talud.studies.site.cone import Cone
from talud.studies.site.vertical import Vertical

_OTHER_GROUND, _WRONG_GROUND = 0.25, 1.5  # m between the ground at the cone and the surface
_IN_SOIL = 25.0  # kPa over the pressure of the water; a cone that still hangs in it reads less
_FELT = 0.1  # of qnet; a doubt about the readings that is smaller is lost in the spread of Nkt
_OFTEN = 0.2  # of the readings that count


def ground_doubts(cone: Cone, ground: float, vertical: Vertical) -> Iterator[Notice]:
    if cone.under_water and not vertical.is_under_water:
        text = f"the cone stood under water, but the section has none at x = {vertical.x:g}."
        yield Notice("cone-ground-level", text)
    if vertical.is_under_water and ground > vertical.surface and not cone.pre_excavated:
        # From a pontoon, depths may count from the deck or the water.
        in_soil = cone.resistance > WATER_UNIT_WEIGHT * cone.depth + _IN_SOIL
        bed = ground - float(cone.depth[np.argmax(in_soil)])
        ground = min(ground, bed, key=lambda each: abs(each - vertical.surface))
    if abs(ground - vertical.surface) <= _OTHER_GROUND:
        return
    told = (
        f"the ground at the cone is at {ground:z.2f}, but the surface at x = {vertical.x:g} is at "
        f"{vertical.surface:z.2f}."
    )
    if places := vertical.places_at(ground)[:3]:
        told += f" It has that level at x = {', '.join(f'{each:z.1f}' for each in places)}."
    if abs(ground - vertical.surface) > _WRONG_GROUND:
        raise InputError(
            f"{told} Check x. If the datum differs, give the level of the cone in that of the "
            "project, as --ground-level."
        )
    yield Notice("cone-ground-level", f"{told} The stresses are those under the surface. Check x.")


def correction_doubts(cone: Cone, used: NDArray[np.bool_], qnet: Floats) -> Iterator[Notice]:
    if count := int((used & ~cone.is_corrected).sum()):
        has_u2 = np.isfinite(cone.pore_pressure[used]).any()
        lacking = "the area ratio (--area-ratio)" if has_u2 and cone.area_ratio is None else "u2"
        yield Notice(
            "cone-not-corrected",
            f"{count} of the {used.sum()} readings that count lack {lacking}, so qc stands for qt. "
            "In soft soil that gives too low a POP.",
        )
    gap = (cone.total_resistance - cone.corrected_resistance)[used]
    if (far := np.abs(gap) > _FELT * np.abs(qnet[used])).mean() > _OFTEN:
        yield Notice(
            "cone-unreliable",
            "qt from qc and u2, which is used, differs from the qt in the file by "
            f"{np.median(gap[far]):+.0f} kPa. Check the area ratio and the unit of u2.",
        )


def gauge_doubts(cone: Cone, qnet: float, soil: str) -> Iterator[Notice]:
    """`qnet` is that of the softest layer, which is of `soil`."""
    if cone.is_mechanical:
        yield Notice(
            "cone-unreliable",
            "this cone is a mechanical one. In clay and peat it may read more than the electrical "
            "cones for which Nkt holds, so the POP may be too high. Use an electrical cone.",
        )
    if cone.zero_drift and abs(cone.zero_drift) > _FELT * qnet:
        yield Notice(
            "cone-unreliable",
            f"the zero of the cone drifted by {cone.zero_drift:+.0f} kPa during the test, against "
            f"a qnet of {qnet:.0f} in {soil}. Ask whether the readings are corrected for that.",
        )
