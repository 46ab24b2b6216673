"""A plain dike, 6 m high with slopes of 1:3, for the tests of water lines and berms."""

from talud.groundwater import Aquifer, Seepage
from talud.section import (
    CharacteristicPoints,
    MohrCoulomb,
    Section,
    Shansep,
    Soil,
    State,
    Stratum,
    layers_from_strata,
)

DIKE = [(-60, 0), (-21, 0), (-3, 6), (3, 6), (21, 0)]
DITCH = [(26, 0), (28, -1), (30, -1), (32, 0)]
CLAY = Soil("clay", 16, Shansep(0.3, 0.9))
PEAT = Soil("peat", 11, Shansep(0.35, 0.9))
SAND = Soil("sand", 20, MohrCoulomb(0, 32))
FILL = Soil("fill", 18, MohrCoulomb(2, 30))


def dike(strata=((CLAY, 0), (SAND, -3)), *, ditch=True, direction=1):
    surface = [(direction * x, z) for x, z in [*DIKE, *(DITCH if ditch else []), (100, 0)]]
    points = CharacteristicPoints(
        *(direction * x for x in (-21, -3, 3, 21)),
        ditch=[direction * x for x, _ in DITCH] if ditch else None,
    )
    strata = [Stratum(soil, top, state=State("pop", 20)) for soil, top in strata]
    return Section(layers_from_strata(surface, strata, points=points, dike_soil=FILL)), points


def seepage(points, dike_type="clay-on-clay", **options):
    usual = {"level": 5.0, "mean_level": 0.0, "polder_level": -0.5}
    if dike_type.endswith("clay"):
        usual["aquifer"] = Aquifer("sand", 100, 200)
    elif dike_type == "clay-on-sand":
        usual |= {"aquifer": Aquifer("sand"), "intrusion_length": 1.0}
    return Seepage(dike_type, points, **usual | options)
