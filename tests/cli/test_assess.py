"""`talud assess`, on .stix files and on fragility curves."""

from pathlib import Path

import pytest

from talud.cli.common.projects import ProjectOptions
from talud.io.stix import read_stix
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import Lognormal, importance_sampling
from talud.section import Values
from talud.stability import AutomaticSearch, Constraints, UpliftVanPlane
from talud.stability.settings import D_STABILITY_SLICING
from tests.groundwater.dikes import dike
from tests.stix_files import small_section, small_stix

approx = pytest.approx
RIVER = Path(__file__).parents[2] / "examples" / "river-dike.toml"
NORM = ("--norm", "1/3000", "--length", "24500")
LEVELS = ("--design-level", "3", "--decimation-height", "0.5")
PLANE = UpliftVanPlane((9, 9), (15, 4), -3)


@pytest.fixture
def levels(tmp_path):
    sections = [small_section(level) for level in (1, 2, 3.9, 3)]
    return small_stix(tmp_path / "levels.stix", sections, PLANE, values=Values.CHARACTERISTIC)


def test_the_keys_of_the_main_job(talud):
    found = talud("assess", RIVER, "--json").json
    assert found["target"]["reliability_index"] == approx(4.804, abs=1e-3)
    assert found.keys() >= {"verification", "updated", "warnings", "seconds"}
    both = {"reliability_index", "meets_standard"}
    assert found["semi_probabilistic"].keys() >= both | {"factor_of_safety"}
    assert found["probabilistic"].keys() >= both | {"failure_probability", "influence"}
    assert found["probabilistic"]["fragility"][0].keys() >= {"water_level", "reliability_index"}


def test_it_says_which_calculation_it_assessed_and_takes_another(talud, levels):
    last, first = talud("assess", levels, *NORM), talud("assess", levels, *NORM, "--scenario", 0)
    assert (last.code, first.code) == (0, 0)
    assert "scenario 3, calculation 0" in last.out
    assert "with water at 3.00 m" in last.out
    assert "with water at 1.00 m" in first.out
    assert "needs water level statistics." in last.err


def test_scenarios_at_several_levels_give_the_annual_probability(talud, levels, tmp_path):
    found = talud("assess", levels, *NORM, *LEVELS, "--json").json
    curve = {e["water_level"]: e["reliability_index"] for e in found["probabilistic"]["fragility"]}
    assert list(curve) == [1, 2, 3, 3.9]
    assert curve[3] < found["probabilistic"]["reliability_index"] < curve[1]
    assert any("drawn at 1.00, 2.00, 3.00, 3.90 m" in each for each in found["warnings"])
    model = Lognormal(1.005, 0.033)
    one = small_stix(tmp_path / "a.stix", where=PLANE, probabilistic=True, model_factor=model)
    slope = UncertainSlope(
        read_stix(one).default().load().section, PLANE.method, model, D_STABILITY_SLICING
    )
    alone = importance_sampling(
        FixedPlane(slope, PLANE.numbers()), slope.variables, target_cov=0.01
    )
    assert curve[3] == approx(alone.reliability_index, abs=0.01)


def test_waternet_creator_settings_give_the_annual_probability(talud, tmp_path):
    def settings(found):
        found["waternetcreatorsettings/waternetcreatorsettings_1.json"].update(
            EmbankmentCharacteristics={
                "EmbankmentToeWaterSide": -15,
                "EmbankmentTopWaterSide": -3,
                "EmbankmentTopLandSide": 3,
                "EmbankmentToeLandSide": 15,
            },
            EmbankmentSoilScenario="SandEmbankmentOnSand",
            NormativeWaterLevel=3,
            MeanWaterLevel=0,
            WaterLevelHinterland=0,
        )

    path = small_stix(tmp_path / "a.stix", where=PLANE, edit=settings)
    found = talud("assess", path, *NORM, *LEVELS, "--verify", "--json").json
    annual = found["probabilistic"]
    assert (
        annual["fragility"][0]["reliability_index"] > annual["fragility"][-1]["reliability_index"]
    )
    assert annual["reliability_index"] == approx(
        found["verification"]["reliability_index"], abs=0.15
    )


@pytest.mark.parametrize(
    ("options", "missing"),
    [
        ({"where": PLANE}, "water drawn at several levels"),
        (
            {"sections": [dike()[0]], "where": UpliftVanPlane((12, 12), (20, 4), -2)},
            "distributions",
        ),
        ({"sections": [small_section(1), small_section(3)]}, "none is published for Bishop"),
    ],
)
def test_it_says_what_an_annual_probability_needs(talud, tmp_path, options, missing):
    outcome = talud("assess", small_stix(tmp_path / "a.stix", **options), *NORM, *LEVELS, "--json")
    assert (outcome.code, outcome.json["probabilistic"]) == (0, None)
    assert missing in outcome.err


def test_it_warns_when_the_drawn_water_is_not_that_of_the_design_level(talud, levels, tmp_path):
    talud("convert", small_stix(tmp_path / "a.stix", where=PLANE), tmp_path / "a.toml")
    for path in (levels, tmp_path / "a.toml"):
        outcome = talud("assess", path, *NORM, "--design-level", 3.6, "--decimation-height", 0.5)
        assert "with water at 3.00 m" in outcome.out
        assert "the design level is 3.60 m" in outcome.err


def test_the_automatic_search_is_no_higher_than_the_plane_of_the_file(talud, levels):
    given, searched = (
        talud("assess", levels, *NORM, *more, "--json").json["semi_probabilistic"]
        for more in ((), ("--search", "uplift-van"))
    )
    assert searched["factor_of_safety"] < given["factor_of_safety"]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_fragility_curve_gives_the_same_index_when_it_is_read_again(talud, tmp_path, suffix):
    curve = tmp_path / f"curve.{suffix}"
    first = talud("assess", RIVER, "--fragility", curve, "--json").json["probabilistic"]
    statistics = ("--design-level", 5.0, "--decimation-height", 0.6)
    again = talud("assess", curve, *NORM, *statistics, "--json").json["probabilistic"]
    assert again["reliability_index"] == approx(first["reliability_index"], abs=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "--norm"),
        ((*NORM, "--scenario", 9), "Choose from (scenario/calculation, from 0): 0/0, 1/0"),
        ((*NORM, "--search", "bishup"), "Did you mean 'bishop'"),
        ((*NORM, "--design-level", 3), "Give both"),
        ((*NORM, "--design-level", "nan", "--decimation-height", 0.5), "--design-level"),
        (
            (*NORM, "--design-level", 300, "--decimation-height", 50),
            "centimetres: if so, write 0.5",
        ),
        ((*NORM, "--verify"), "needs water level statistics"),
        ((*NORM, *LEVELS, "--verify"), "Drawn water cannot be sampled"),
        ((*NORM, "--fragility", "curve.csv"), "no curve to write"),
    ],
)
def test_bad_options_end_with_their_cause(talud, levels, options, cause):
    outcome = talud("assess", levels, *options, "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_search_option_keeps_what_a_subsoil_says_of_its_search(tmp_path):
    own = "analysis = { seed = 3, constraints = { exit_zone = [40, 60] } }\n"
    common = "[analysis]\neffort = 2\nconstraints = { min_depth = 3 }\n"
    (tmp_path / "own.toml").write_text(RIVER.read_text(encoding="utf-8") + own + common)
    project = ProjectOptions(search="bishop").load(tmp_path / "own.toml")
    first, second = project.where, project.scenarios[1].where
    assert first == AutomaticSearch("bishop", Constraints(min_depth=3), effort=2)
    assert second == AutomaticSearch("bishop", Constraints(exit_zone=(40, 60)), seed=3, effort=2)
