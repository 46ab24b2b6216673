"""A layer without a soil stops only the calculations that need it."""

import pytest

from talud.errors import CalculationError, InputError
from talud.io.stix import read_stix
from talud.io.stix.project import stix_project
from talud.section import Layer, MohrCoulomb, Section, Shansep, Soil, State, WaterLines
from talud.stability import Circle, GridSearch, Method, slope_stability
from tests.stix_files import CIRCLE, codes, small_section, small_stix

SAND = Soil("sand", 19, MohrCoulomb(2, 33))
UNDRAINED, DRAINED = Shansep(0.3, 0.9), MohrCoulomb(4, 22)
SHALLOW = GridSearch((8, 8), 4, 4, 2, -4, 3, 1, moves=False)
DEEP = GridSearch((8, 8), 4, 4, 2, -11, 10, 1, moves=False)


def box(left, right, bottom, top):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def calculation(tmp_path, where, bare=None, stages=(0, 1), clay=UNDRAINED, state=None):
    """The layer that is named `bare` loses its soil in some stages."""
    soil = Soil("clay", 16, clay)
    layers = [
        Layer(SAND, small_section().layers[0].polygon, name="dike"),
        Layer(soil, box(-40, 50, -8, 0), name="blanket", state=state),
        Layer(SAND, box(-40, 50, -14, -8), name="deep"),
        Layer(SAND, box(11, 13, -1, -0.5), name="lens"),
        Layer(SAND, box(-38, -34, 0, 1), name="far"),
    ]
    # Lower water at first, so that the first stage sets the yield stress.
    first = Section(layers, WaterLines([(0, -1)]))
    section = Section(layers, small_section().water, previous=first)

    def edit(found):
        for suffix in ("_1" * stage for stage in stages if bare):
            drawn = found[f"geometries/geometry{suffix}.json"]["Layers"]
            ids = [each["Id"] for each in drawn if each["Label"] == bare]
            for each in found[f"soillayers/soillayers{suffix}.json"]["SoilLayers"]:
                each["SoilId"] = None if each["LayerId"] in ids else each["SoilId"]

    return read_stix(small_stix(tmp_path / "a.stix", [section], where, edit=edit)).default()


@pytest.mark.parametrize(
    ("where", "bare", "options"),
    [
        (CIRCLE, "deep", {}),
        (CIRCLE, "far", {}),
        (SHALLOW, "deep", {}),
        (SHALLOW, "far", {}),
        (CIRCLE, "dike", {"stages": [0], "clay": DRAINED}),
        (CIRCLE, "dike", {"stages": [0], "state": State("pop", 20)}),
    ],
)
def test_a_layer_that_is_not_needed_changes_nothing(tmp_path, where, bare, options):
    expected = calculation(tmp_path, where, **options).load().run()
    found = calculation(tmp_path, where, bare, **options).load().run()
    assert found.factor_of_safety == pytest.approx(expected.factor_of_safety, rel=1e-9)
    assert codes(found.warnings)[0] == "no-soil"


@pytest.mark.parametrize(
    ("where", "bare", "options"),
    [
        (CIRCLE, "blanket", {}),
        (CIRCLE, "lens", {"clay": DRAINED}),  # only its weight is on the plane
        (CIRCLE, "dike", {"stages": [0]}),  # and here only in the yield stress
        (SHALLOW, "lens", {}),
        (DEEP, "deep", {}),  # with its sand, the critical plane stays above it
    ],
)
def test_a_layer_that_is_needed_is_refused_by_name(tmp_path, where, bare, options):
    with pytest.raises(InputError, match=rf"layer '{bare} .*soil is missing.*Give each layer"):
        calculation(tmp_path, where, bare, **options).load()


def test_an_automatic_search_does_not_skip_it(tmp_path):
    calculation(tmp_path, CIRCLE, "deep")
    with pytest.raises(InputError, match="soil is missing"):
        stix_project(read_stix(tmp_path / "a.stix"), automatic=Method.UPLIFT_VAN)


def test_no_later_analysis_computes_with_an_invented_soil(tmp_path):
    beside = Circle((7, 8), 7)
    for bare, plane in (("deep", Circle((14, 12), 22)), ("lens", CIRCLE)):
        section = calculation(tmp_path, beside, bare).load().section
        with pytest.raises(CalculationError, match="forbidden"):
            slope_stability(section, plane)
