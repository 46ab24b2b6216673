import sys
from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talud.errors import InputError
from talud.io.stix import read_stix
from talud.report import figure_names
from talud.report.figures.soils import soil_looks
from talud.section import Layer, MohrCoulomb, Section, Soil, WaterLines
from talud.section.loads import LineLoad, UniformLoad
from talud.stability import Circle, slope_stability
from tests.report.helpers import SCENARIO, SCRIPT, drawn_texts, flaws, line

SAND = Soil("sand", 19, MohrCoulomb(2, 30))


def slope(side=1, width=40, **more):
    corners = [(-width, -8), (-width, 5), (0, 5), (10, 0), (width, 0), (width, -8)]
    return Section([Layer(SAND, [(side * x, z) for x, z in corners])], **more)


def layer_cake(count, category=None):
    soils = [
        Soil(f"soil {i} of a long name", 18, SAND.strength, category=category) for i in range(count)
    ]
    return Section(
        [Layer(it, [(0, -i), (60, -i), (60, -i - 1), (0, -i - 1)]) for i, it in enumerate(soils)]
    )


def test_no_text_of_an_assessment_overlaps_or_is_cut_off(river):
    names = figure_names(river)
    assert {"section", "stresses", "search", "fragility", "influence"} <= set(names)
    assert {name: flaws(river.plot(name)) for name in names} == {name: [] for name in names}


@settings(max_examples=8)
@given(side=st.sampled_from([1, -1]), width=st.floats(25, 3000), radius=st.floats(11.2, 18))
def test_the_plane_is_whole_to_scale_and_on_its_circle(side, width, radius):
    centre = (side * 10.0, 12.4)
    figure = slope_stability(slope(side, width), Circle(centre, radius)).plot()
    x, z = line(figure, "Slip plane and slices").get_xydata()[:-1].T
    assert np.hypot(x - centre[0], z - centre[1]) == pytest.approx(radius, abs=0.02)
    assert flaws(figure) == []
    axes = figure.axes[0]
    origin, right, up = axes.transData.transform([(0, 0), (1, 0), (0, 1)])
    assert right[0] - origin[0] == pytest.approx(up[1] - origin[1])
    assert all(axes.viewLim.contains(*point) for point in zip(x, z, strict=True))
    assert np.ptp(x) > 0.15 * axes.viewLim.width


def test_stresses_are_those_of_a_column_of_soil():
    section = slope(water=WaterLines([(0, 0)]))
    figure = slope_stability(section, Circle((8, 10), 14)).plot("stresses")
    x, total = line(figure, "Total vertical stress").get_data()
    z = 10 - np.sqrt(14**2 - (x - 8) ** 2)
    assert total == pytest.approx(19 * (np.interp(x, [0, 10], [5, 0]) - z), abs=1.5)
    assert line(figure, "Pore pressure").get_ydata() == pytest.approx(
        9.81 * np.maximum(-z, 0), abs=0.5
    )


def test_the_design_point_lies_on_the_fragility_curve(river):
    figure, level = river.plot("fragility"), river.probabilistic.design_point["water_level"]
    [(x, index)] = line(figure, f"Design point, {level:.2f} m").get_xydata()
    assert x == level
    assert index == pytest.approx(np.interp(level, *line(figure, "All scenarios").get_data()))


def test_the_map_of_the_search_stays_in_the_ground(river):
    surface = river.semi_probabilistic.critical.section.surface
    [planes] = river.plot("search").axes[0].collections
    assert len(planes.get_segments()) > 50
    for x, z in (each.T for each in planes.get_segments()):
        depth = np.interp(x, *surface.T) - z
        assert depth.min() > -1e-9
        assert max(depth[0], depth[-1]) < 0.25 * depth.max()


def test_loads_show_with_their_units():
    loads = [UniformLoad(-4, -1, 13), LineLoad((-20, 5), 40, angle=20)]
    figure = slope(loads=loads).plot()
    assert {"13 kPa", "40 kN/m"} <= {text for text, _ in drawn_texts(figure)}
    assert flaws(figure) == []


@pytest.mark.parametrize("category", [None, "clay", "peat", "sand"])
def test_neighbouring_soils_differ_without_colour(category):
    looks = list(soil_looks([layer_cake(12, category)]).values())
    assert len({(each.colour, each.hatch) for each in looks}) == 12
    assert all(one.hatch != other.hatch for one, other in pairwise(looks))


def test_many_soils_fit():
    assert flaws(layer_cake(45).plot()) == []


def test_names_stay_text(hostile):
    assert f"1  {SCRIPT}" in dict(drawn_texts(hostile.plot()))
    assert f" {SCENARIO}" in dict(drawn_texts(hostile.plot("fragility")))


def test_drawing_leaves_matplotlib_as_it_was():
    had_pyplot = "matplotlib.pyplot" in sys.modules
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        assert slope().plot()._repr_png_().startswith(b"\x89PNG")
        assert matplotlib.rcParams["font.size"] == 30
    assert ("matplotlib.pyplot" in sys.modules) == had_pyplot


def test_an_unknown_figure_gets_a_suggestion(river):
    with pytest.raises(InputError, match="Did you mean 'fragility'"):
        river.plot("fragilty")
    with pytest.raises(InputError, match="has no figure"):
        river.target.plot()


@pytest.mark.parametrize(
    "name", ["geolib/Tutorial_v2026_1", "leveelogic/2024_bbf", "leveelogic/fc_pl_sample"]
)
def test_a_mesh_a_tiny_plane_and_a_wide_model(shared, name):
    result = read_stix(shared / "dstability" / f"{name}.stix").default().load().stability()
    assert flaws(result.plot()) == []
