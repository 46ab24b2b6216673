"""The standard traffic load, for a dike that is built without a file."""

from collections.abc import Iterable

from talud.expected import expect, expect_each
from talud.section.loads import UniformLoad, traffic_load
from talud.section.profile import CharacteristicPoints
from talud.section.section import Layer


def standard_traffic(points: CharacteristicPoints, layers: Iterable[Layer]) -> UniformLoad:
    """13 kPa over 2.5 m, against the inner crest line (CAL C.2.1).

    The clay, peat and other undrained soils of the layers do not consolidate under it.
    """
    expect("points", points, CharacteristicPoints, "Give CharacteristicPoints.detect(surface).")
    checked = expect_each("layers", layers, Layer, "Give the layers of the section.")
    return traffic_load(points.inner_crest, points.direction, [each.soil for each in checked])
