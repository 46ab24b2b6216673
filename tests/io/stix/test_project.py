"""A calculation as a project: its water, its model factor and its inner slope."""

import pytest

from talud.errors import InputError
from talud.groundwater import Aquifer, Seepage
from talud.io.convert import convert
from talud.io.project import read_project
from talud.io.stix import read_stix
from talud.io.stix.project import stix_project
from talud.probability import Lognormal
from talud.section import CharacteristicPoints, Layer, MohrCoulomb, Section, Soil, WaterLines
from talud.section.values import distribution_of
from talud.stability import Circle, Method, UpliftVanPlane, slope_stability
from talud.studies.probabilistic import missing_for_probability
from tests.stix_files import codes, small_section, small_stix

SETTINGS = "calculationsettings/calculationsettings.json"
PLANE = UpliftVanPlane((10, 10), (16, 5), -2.5)


def with_creator(tmp_path, edit=None, **options):
    """The plane stays in the blanket, so the head in the sand hardly acts on it."""
    daily = small_section().previous
    sand = Soil("deep sand", 20, MohrCoulomb(0, 35))
    layers = [*daily.layers, Layer(sand, [(-40, -8), (50, -8), (50, -14), (-40, -14)])]
    water = Seepage(
        "clay-on-clay",
        CharacteristicPoints(-15, -3, 3, 15),
        level=3.0,
        mean_level=0.0,
        polder_level=0.0,
        aquifer=Aquifer("deep sand", 100, 300),
        intrusion_length=1.0,
        rupture="none",
        like_d_stability=True,
    )
    section = daily.changed(layers=layers).next_stage(water=water)
    path = small_stix(tmp_path / "a.stix", [section], PLANE, edit=edit, **options)
    return stix_project(read_stix(path))


def raising(line, by):
    def edit(found):
        heads = found["waternets/waternets_1.json"]["HeadLines"]
        highest = max(heads[1:], key=lambda each: each["Points"][0]["Z"])
        for point in (heads[0] if line == "phreatic" else highest)["Points"]:
            point["Z"] += by * (point["X"] > -5)

    return edit


def test_settings_that_reproduce_the_drawn_water_are_used(tmp_path):
    def other_level(found):
        found["waternetcreatorsettings/waternetcreatorsettings_1.json"]["NormativeWaterLevel"] = 1

    for edit in (None, other_level):
        project = with_creator(tmp_path, edit)
        assert project.scenarios[0].following.water.level == pytest.approx(3.0)
        assert codes(project.warnings) == ["deterministic-as-design", "given-plane"]


@pytest.mark.parametrize(
    ("line", "by"), [("phreatic", 0.7), ("phreatic", -0.9), ("aquifer", 1.2), ("aquifer", -1.2)]
)
def test_redrawn_water_holds(tmp_path, line, by):
    project = with_creator(tmp_path, raising(line, by))
    assert project.scenarios[0].following is None
    assert "water-redrawn" in codes(project.warnings)
    assert any("water that follows" in each for each in missing_for_probability(project))


def test_a_small_difference_off_the_plane_is_said(tmp_path):
    project = with_creator(tmp_path, raising("aquifer", 0.5))
    assert project.scenarios[0].following is not None
    assert project.warnings[-1].code == "settings-differ"
    assert "4.9 kPa lower" in project.warnings[-1]


def with_factors(tmp_path, own, *others):
    """Others are (scenario, analysis, mean, std), of probabilistic calculations."""

    def edit(found):
        for number, (scenario, analysis, mean, std) in enumerate(others, start=900):
            found[f"calculationsettings/calculationsettings_{number}.json"] = found[SETTINGS] | {
                "Id": str(number),
                "CalculationType": "Probabilistic",
                "AnalysisType": analysis,
                "ModelFactorMean": mean,
                "ModelFactorStandardDeviation": std,
            }
            name = f"scenarios/scenario{'_1' * scenario}.json"
            found[name]["Calculations"].append({"CalculationSettingsId": str(number)})

    sections = [small_section(3), small_section(2)]
    return small_stix(tmp_path / "a.stix", sections, PLANE, edit=edit, model_factor=own)


@pytest.mark.parametrize(
    ("own", "others", "mean", "code"),
    [
        (None, [], None, None),
        (Lognormal(1.02, 0.03), [], 1.02, None),
        (None, [(0, "UpliftVanParticleSwarm", 1.06, 0.03)], 1.06, None),
        (None, [(1, "UpliftVan", 1.06, 0.03)], 1.06, None),
        (None, [(0, "UpliftVan", 1.0, 0.03), (1, "UpliftVan", 1.1, 0.03)], 1.0, None),
        (None, [(0, "UpliftVan", 1.0, 0.03), (0, "Bishop", 1.1, 0.03)], 1.0, None),
        (Lognormal(1.05, 0.03), [(0, "UpliftVan", 1.0, 0.03)], 1.0, "model-factor-chosen"),
        (
            None,
            [(0, "UpliftVan", 1.0, 0.1), (0, "UpliftVan", 1.05, 0.02)],
            1.0,
            "model-factor-chosen",
        ),
        (None, [(0, "Bishop", 1.1, 0.03)], 1.1, "model-factor-chosen"),
        (None, [(0, "Bishop", 1.0, 0.02)], None, None),
        (None, [(0, "UpliftVan", 1.2, 0)], None, "model-factor-replaced"),
    ],
)
def test_the_model_factor_is_the_authors(tmp_path, own, others, mean, code):
    path = with_factors(tmp_path, own, *others)
    file = read_stix(path)
    project = stix_project(file, file.calculation(0, 0))
    assert [each for each in codes(project.warnings) if "factor" in each] == [code] * bool(code)
    convert(path, tmp_path / "a.toml", scenario=0, calculation=0)
    for factor in (project.model_factor, read_project(tmp_path / "a.toml").model_factor):
        assert (factor and distribution_of(factor).mean) == mean


def test_a_probabilistic_calculation_keeps_its_own_model_factor(tmp_path):
    others = (0, "UpliftVan", 1.0, 0.03), (0, "UpliftVan", 1.1, 0.03)
    file = read_stix(with_factors(tmp_path, None, *others))
    assert distribution_of(stix_project(file, file.calculation(0, 1)).model_factor).mean == 1.0


def banked(tmp_path, sign, *, river=0.0, circle=None):
    """A dike with a steep bank in its outer slope. The land lies towards `sign`."""

    def turned(points):
        return [(sign * x, z) for x, z in points]

    def undefined(found):
        found[SETTINGS]["AnalysisType"] = "BishopBruteForce"

    dike = turned([(0, 0), (6, 1.2), (6.5, 2.8), (12, 4), (16, 4), (28, 0)])
    ground = turned([(-20, 0), (55, 0), (55, -8), (-20, -8)])
    layers = [
        Layer(Soil("dike", 18, MohrCoulomb(1, 32)), dike),
        Layer(Soil("clay", 16, MohrCoulomb(8, 22)), ground),
    ]
    section = Section(layers, WaterLines(turned([(-20, river), (4, river), (28, 0), (55, 0)])))
    where = Circle(*turned([circle[:2]]), circle[2]) if circle else Circle((0, 9), 9)
    path = small_stix(tmp_path / "a.stix", [section], where, edit=None if circle else undefined)
    return read_stix(path)


INNER, OUTER, AT_TOE = (24, 9, 11), (4, 7, 7), (27, 3, 4.5)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("evidence", ["water", "plane", "word"])
def test_the_automatic_search_takes_the_inner_slope(tmp_path, sign, evidence):
    options = {"water": {"river": 0.8}, "plane": {"circle": INNER}, "word": {}}[evidence]
    side = {1: "left", -1: "Right"}[sign] if evidence == "word" else None
    file = banked(tmp_path, sign, **options)
    project = stix_project(file, automatic=Method.BISHOP, water_side=side)
    scenario = project.scenarios[0]
    found = slope_stability(scenario.section, project.where_in(scenario))
    assert sign * found.entry[0] <= 16.001 < sign * found.exit[0]
    assert (
        found.factor_of_safety > 1.5 * slope_stability(scenario.section, "bishop").factor_of_safety
    )
    assert project.warnings == ()


@pytest.mark.parametrize("options", [{}, {"river": 0.2}, {"river": 0.8, "circle": OUTER}])
def test_it_asks_for_a_side_that_the_file_does_not_show(tmp_path, options):
    with pytest.raises(InputError, match=r"which slope is the inner one.*--water-side"):
        stix_project(banked(tmp_path, 1, **options), automatic=Method.BISHOP)


@pytest.mark.parametrize(("circle", "cause"), [(OUTER, "the water"), (AT_TOE, "crest line")])
def test_it_says_when_the_search_leaves_out_the_files_own_plane(tmp_path, circle, cause):
    file = banked(tmp_path, 1, circle=circle)
    (warning,) = stix_project(file, automatic=Method.BISHOP, water_side="left").warnings
    assert (warning.code, cause in warning) == ("own-plane-left-out", True)


def test_a_side_is_not_ignored(tmp_path):
    file = banked(tmp_path, 1, circle=INNER)
    with pytest.raises(InputError, match="Add --search"):
        stix_project(file, water_side="left")
    with pytest.raises(InputError, match="Give left or right"):
        stix_project(file, automatic=Method.BISHOP, water_side="north")
