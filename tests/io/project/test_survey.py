"""A surface that names a survey gives what the typed line gives."""

import numpy as np
import pytest

from talud.errors import InputError
from talud.notices import code_of

LINE = [(0, 0), (39, 0), (57, 6), (63, 6), (81, 0), (150, 0)]
TYPED = f"surface = {[list(each) for each in LINE]}"
LAYERS = 'layers = [{ soil = "clay", top = 0 }, { soil = "sand", top = -5 }]'
DIKE = f"""format = 1
{TYPED}
dike_soil = "clay"
{LAYERS}
[soils]
clay = {{ unit_weight = 17, cohesion = 2, friction_angle = 25 }}
sand = {{ unit_weight = 20, cohesion = 0, friction_angle = 35 }}
"""
BOREHOLES = """boreholes = [
{ position = [150018, 420024], ground_level = 0, layers = [
    { soil = "clay", from = 0, to = 4 }, { soil = "sand", from = 4, to = 20 }] },
{ position = [150076, 420093], ground_level = 0, layers = [
    { soil = "clay", from = 0, to = 7 }, { soil = "sand", from = 7, to = 20 }] },
]"""
# The line runs 3 m east for every 4 m north.
GRID = [(150_000 + 0.6 * x, 420_000 + 0.8 * x, z) for x, z in LINE]
FORMS = {
    "two columns": "x,z\n" + "".join(f"{x},{z}\n" for x, z in LINE),
    "national grid": "X;Y;Z\n" + "".join(f"{x};{y};{z}\n" for x, y, z in GRID),
    "DAM": "LOCATIONID;X1;Y1;Z1\nDP1;" + ";".join(f"{x};{y};{z}" for x, y, z in GRID),
    "a point to a row": "profiel;afstand;hoogte\n" + "".join(f"DP1;{x};{z}\n" for x, z in LINE),
}


@pytest.fixture
def read(read_text, tmp_path):
    def surveyed(survey, *changes, link='"survey.csv"'):
        (tmp_path / "survey.csv").write_text(survey)
        return read_text(DIKE, (TYPED, f"surface = {link}"), *changes)

    return surveyed


def section(project):
    return project.scenarios[0].section


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_the_typed_line(read, read_text, form):
    surveyed, typed = read(FORMS[form]), read_text(DIKE)
    np.testing.assert_allclose(section(surveyed).surface, section(typed).surface, atol=1e-6)
    assert surveyed.points.inner_toe == pytest.approx(81)


def test_one_of_several_profiles_must_be_named(read):
    two = FORMS["a point to a row"] + "".join(f"12;{x};{z + 1}\n" for x, z in LINE)
    with pytest.raises(InputError, match=r"surface: survey\.csv has 2 profiles\. Name one"):
        read(two)
    with pytest.raises(InputError, match="no profile 'DP2'"):
        read(two, link='{ file = "survey.csv", profile = "DP2" }')
    chosen = read(two, link='{ file = "survey.csv", profile = 12 }')
    assert np.max(section(chosen).surface[:, 1]) == 7


def test_a_borehole_is_placed_where_it_projects_on_the_line(read, soil_at):
    found = section(read(FORMS["national grid"], (LAYERS, BOREHOLES)))
    for x, top in ((30, -4), (75, -5.5), (120, -7)):
        assert (soil_at(found, x, top + 0.01), soil_at(found, x, top - 0.01)) == ("clay", "sand")


def test_a_borehole_far_from_the_line_is_a_warning(read):
    far = BOREHOLES.replace("150076, 420093", "150276, 419943")
    project = read(FORMS["national grid"], (LAYERS, far))
    assert "borehole-off-surface" in map(code_of, project.warnings)


def test_a_dense_survey_is_thinned_and_says_so(read):
    x = np.linspace(0, 150, 5001)
    z = np.interp(x, *zip(*LINE, strict=True)) + 0.1 * np.sin(x / 3)
    project = read("x,z\n" + "".join(f"{a:.3f},{b:.4f}\n" for a, b in zip(x, z, strict=True)))
    surface = section(project).surface
    assert len(surface) < 100
    assert np.abs(np.interp(x, *surface.T) - z).max() <= 0.0201
    assert any(code_of(it) == "surface-thinned" and "5001" in it for it in project.warnings)
