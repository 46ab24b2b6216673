"""Small .stix files, made on the spot: `from tests.stix_files import small_stix`."""

import json
import zipfile

import pytest
import shapely

from talud.io.stix.writer_archive import ArchiveWriter
from talud.probability import Lognormal
from talud.section import Layer, MohrCoulomb, Section, Shansep, Soil, State, WaterLines
from talud.stability import Circle
from talud.studies.calculation import Calculation

CIRCLE = Circle((14.0, 12.0), 15.0)


def small_section(level=3.0):
    """A sand dike on clay, in daily conditions and then with water at a level."""
    sand = Soil("sand", 19, MohrCoulomb(0, Lognormal(33, 2)))
    clay = Soil("clay", 16, Shansep(Lognormal(0.3, 0.03), 0.9))
    layers = [
        Layer(sand, [(-15, 0), (-3, 4), (3, 4), (15, 0)]),
        Layer(clay, [(-40, 0), (50, 0), (50, -8), (-40, -8)], state=State("pop", Lognormal(25, 6))),
    ]
    high = WaterLines([(-40, level), (-15 + 3 * level, level), (15, 0), (50, 0)])
    return Section(layers, WaterLines([(-40, 0), (50, 0)])).next_stage(water=high)


def small_stix(path, sections=None, where=CIRCLE, *, edit=None, **options):
    """A file with a scenario for each section, and the `options` of a Calculation.

    `edit` may change the documents, which it gets by name, before they are saved.
    """
    cases = [
        (f"Scenario {number}", Calculation(section, where, **options))
        for number, section in enumerate(sections or [small_section()], start=1)
    ]
    path.write_bytes(ArchiveWriter("small", cases).content())
    if edit:
        found = documents(path)
        edit(found)
        with zipfile.ZipFile(path, "w") as archive:
            for name, document in found.items():
                archive.writestr(name, json.dumps(document))
    return path


def assert_valid(path):
    """By GEOLib, and with the clockwise layers that its validator does not ask for."""
    for name, document in documents(path).items():
        for layer in document["Layers"] if name.startswith("geometries/") else ():
            ring = shapely.LinearRing([(each["X"], each["Z"]) for each in layer["Points"]])
            assert ring.is_simple
            assert not ring.is_ccw
    model = pytest.importorskip("geolib.models.dstability").DStabilityModel()
    model.parse(path)
    assert model.is_valid


def codes(warnings):
    return [each.code for each in warnings]


def documents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: json.loads(archive.read(name)) for name in archive.namelist()}
