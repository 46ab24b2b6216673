"""A verdict lists what talud chose, and what the heavy choices are worth."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import talud
from talud.errors import CalculationError
from talud.report.pages import document_of
from talud.studies.assumed import cautious
from talud.studies.runner.digest import calculation_key
from talud.studies.trajectory.calculations import annual_record, project_job
from tests.groundwater.files import SAND, plain, project_of, tops

EXAMPLES = Path(__file__).parents[2] / "examples"
PLANE = {"uplift_van": {"active_centre": [9, 8], "passive_centre": [19, 3], "bar_level": -5}}
HALF = {"daily_outer_level": 2.5, "daily_inner_level": 2.5}
BY_RULE = {"level": 4.0}
FILL = {"unit_weight": 19, "cohesion": 1, "friction_angle": {"mean": 32, "std": 2}}


@pytest.fixture
def assessed(tmp_path):
    def run(water=None, soils=None, **changes):
        changes.setdefault("analysis", PLANE)
        return talud.assess(project_of(plain(water, soils, **changes), tmp_path))

    return run


def by_key(result):
    return {each.key: each for each in result.assumptions}


def with_target(result, index):
    """The same dike on a trajectory whose target is this index."""
    now, requirement = result.target, result.project.requirement
    norm = now.norm * talud.probability.failure_probability(index) / now.failure_probability
    project = replace(result.project, design_level=result.project.design_water_level())
    return talud.assess(replace(project, requirement=replace(requirement, norm=norm)))


def test_a_plain_file_lists_its_defaults(assessed):
    found = by_key(result := assessed())
    assert set(found) == {
        "water_side",
        "points",
        "water.aquifer",
        "water.daily_level",
        "water.daily_head",
        "water.phreatic_offset",
        "water.spreads",
        "water.daily_spreads",
        "water.rupture",
        "model_factor",
        "dilatancy",
        "soils.default",
    }
    assert "toes at x = -17.0 and 20.0" in found["points"].message
    assert "60 on outer_leakage_length" in found["water.spreads"].message
    assert "mean of 1.005" in found["model_factor"].message
    assert "'fill', 'clay' and 'peat'" in found["soils.default"].message
    assert result.water_side == "left"


def test_what_is_stated_is_not_listed_though_it_is_the_default(assessed):
    def spread(mean):
        return {"mean": mean, "cov": 0.2}

    own = {
        "unit_weight": 17,
        "strength_ratio": {"mean": 0.25, "std": 0.03},  # as in the table of default soils
        "strength_exponent": 0.9,
        "pop": 25,
    }
    lengths = {"outer_leakage_length": spread(300), "inner_leakage_length": spread(400)}
    water = HALF | {
        "aquifer": {"layer": "sand"} | lengths,
        "daily_outer_head": 0.8,
        "daily_inner_head": -0.7,
        "daily_spreads": "none",
        "rupture": "ramp",
        "intrusion_length": 0,
        "phreatic_offset": {"distribution": "normal", "mean": 1.9, "std": 0.9},
    }
    result = assessed(
        water,
        {"fill": own, "clay": own, "peat": own, "sand": SAND | {"dilatancy": 0}},
        points={"outer_toe": -17, "outer_crest": -3, "inner_crest": 3, "inner_toe": 20},
        analysis=PLANE | {"model_factor": {"mean": 1.005, "std": 0.033}},
    )
    assert list(by_key(result)) == ["water.aquifer"]
    assert result.water_side == "left"


@pytest.mark.parametrize("kind", [{}, BY_RULE], ids=["annual", "rule"])
def test_the_cautious_daily_level_is_that_of_a_file_which_states_it(assessed, kind):
    result, stated = assessed(kind), assessed(kind | HALF)
    index = by_key(result)["water.daily_level"].reliability_index
    assert index == pytest.approx(stated.reliability_index, abs=0.05)
    assert index < result.reliability_index - 0.3
    assert "water.daily_level" not in by_key(stated)


def test_one_daily_level_that_is_given_stays(assessed):
    one = BY_RULE | {"daily_outer_level": 3.2}
    index = by_key(assessed(one))["water.daily_level"].reliability_index
    assert index == assessed(one | {"daily_inner_level": 2.5}).reliability_index


@pytest.mark.parametrize("kind", [{}, BY_RULE], ids=["annual", "rule"])
def test_the_cautious_dilatancy_is_that_of_a_file_which_states_it(assessed, kind):
    fill = FILL | {"below_dike": {"unit_weight": 19.5}}
    result = assessed(kind | HALF, {"fill": fill})
    flat = {"fill": fill | {"dilatancy": 0}, "sand": SAND | {"dilatancy": 0}}
    index = by_key(result)["dilatancy"].reliability_index
    assert index == pytest.approx(assessed(kind | HALF, flat).reliability_index, abs=0.03)
    assert index < result.reliability_index


def test_a_choice_that_cannot_matter_is_not_computed(assessed, monkeypatch):
    monkeypatch.setattr(cautious, "semi_probabilistic", pytest.fail)
    canal = BY_RULE | {"mean_level": 3.9, "daily_inner_level": 2.0}
    surface = [[-50, 0.5], [-8, 0.5], [-3, 5], [3, 5], [20, 0], [70, 0]]
    frictionless = {"unit_weight": 20, "cohesion": 80, "friction_angle": 0}
    found = by_key(assessed(canal, {"sand": frictionless}, surface=surface))
    assert found["water.daily_level"].reliability_index is None
    assert "dilatancy" not in found


def test_a_choice_turns_only_a_verdict_that_meets(assessed):
    base = assessed(BY_RULE)
    low, high = by_key(base)["water.daily_level"].reliability_index, base.reliability_index
    targets = (low - 0.3, (low + high) / 2, high + 0.1)
    safe, turned, failed = (with_target(base, each) for each in targets)
    assert [each.meets_standard for each in (safe, turned, failed)] == [True, True, False]
    assert [each.cautious_turns_verdict for each in (safe, turned, failed)] == [False, True, False]
    assert [each.key for each in turned.assumptions if each.turns_verdict] == ["water.daily_level"]
    assert f"half the dike's height (β {low:.2f})" in document_of(turned).caveat
    assert not document_of(safe).caveat


def test_two_choices_may_turn_it_together(assessed):
    base = assessed(BY_RULE, {"fill": FILL})
    both = assessed(BY_RULE | HALF, {"fill": FILL | {"dilatancy": 0}}).reliability_index
    alone = min(by_key(base)[key].reliability_index for key in ("water.daily_level", "dilatancy"))
    result = with_target(base, (alone + both) / 2)
    assert [each.key for each in result.assumptions if each.turns_verdict] == ["together"]
    assert by_key(result)["together"].reliability_index == pytest.approx(both)


def test_a_variant_without_a_result_is_a_warning(assessed, monkeypatch):
    def fail(_):
        raise CalculationError("No plane.")

    monkeypatch.setattr(cautious, "semi_probabilistic", fail)
    result = assessed(BY_RULE)
    assert "cautious-choice-failed" in [each.code for each in result.warnings]
    assert by_key(result)["water.daily_level"].reliability_index is None


def test_the_aquifer_names_the_bodies_that_it_is_not(assessed):
    layers = tops(("clay", 0), ("sand", -6), ("peat", -8), ("sand", -11))
    found = by_key(assessed(BY_RULE, layers=layers))["water.aquifer"]
    assert "from -6.0 down to -8.0 m" in found.message
    assert "top at -11.0 m" in found.message


def test_scenarios_that_differ_are_named(assessed, tmp_path):
    dike = plain(BY_RULE, analysis=PLANE)
    layers = dike.pop("layers")
    dike["subsoils"] = [
        {"name": "measured", "probability": 0.5, "layers": layers, "water": HALF},
        {"name": "guessed", "probability": 0.5, "layers": layers},
    ]
    found = by_key(talud.assess(project_of(dike, tmp_path)))["water.daily_level"]
    assert found.message.startswith("In 'guessed': ")
    assert found.reliability_index == pytest.approx(assessed(BY_RULE | HALF).reliability_index)


@pytest.mark.parametrize(("constraints", "listed"), [({}, True), ({"min_depth": 0}, False)])
def test_the_least_depth_of_the_automatic_search(assessed, constraints, listed):
    found = by_key(assessed(BY_RULE | HALF, analysis={"constraints": constraints}))
    assert ("analysis.constraints.min_depth" in found) == listed


def test_a_worker_and_the_store_tell_a_stated_side_from_the_default(tmp_path):
    dikes = [plain(BY_RULE, analysis=PLANE, **side) for side in ({}, {"water_side": "left"})]
    jobs = [project_job("inner-slope", project_of(each, tmp_path), 1e-3) for each in dikes]
    assert len({calculation_key(annual_record, each) for each in jobs}) == 2
    records = [annual_record(pickle.loads(pickle.dumps(each))) for each in jobs]
    keys = [{each["key"] for each in record["assumptions"]} for record in records]
    assert keys[0] - keys[1] == {"water_side"}


def test_a_berm_weighs_only_the_length_that_it_designs(tmp_path, monkeypatch):
    weighed, original = [], cautious.semi_probabilistic
    monkeypatch.setattr(cautious, "semi_probabilistic", lambda p: weighed.append(p) or original(p))
    requirement = {"norm": "1/100", "trajectory_length": 10000}
    project = project_of(
        plain(BY_RULE, {"sand": SAND | {"dilatancy": 0}}, requirement=requirement), tmp_path
    )
    design = talud.design_berm(
        project, height=2.5, soil=talud.default_soil("dijksmateriaal klei", 18, name="new")
    )
    found = by_key(design)
    assert design.berm_length > 0
    assert [each.points for each in weighed] == [design.deciding.project.points]
    assert design.cautious_turns_verdict
    assert "toes at x = -17.0 and 20.0, crest -3.0 to 3.0, no berm" in found["points"].message
    assert set(found) & {"water_side", "berm.height", "berm.slope"} == {"water_side", "berm.slope"}
    assert (design.soil, "berm.soil" in found) == ("new", False)


def test_piping_and_the_cover(tmp_path):
    talud.write_example("trajectory", tmp_path)
    file = tmp_path / "trajectory" / "village.toml"

    def keys():
        project = talud.read_project(file)
        results = (
            assess(project, verify=False) for assess in (talud.assess_piping, talud.assess_cover)
        )
        return {key for each in results for key in by_key(each)}

    before, text = keys(), file.read_text(encoding="utf-8")
    text = text.replace("[piping]", "[piping]\nbedding_angle = 37")
    file.write_text(text.replace("[cover]", '[cover]\nslope = "1:3"'), encoding="utf-8")
    assert before - keys() == {"piping.bedding_angle", "cover.slope", "points", "water_side"}
    assert {"piping.critical_gradient", "cover.spreads", "cover.model_factor"} <= before


@pytest.mark.parametrize(
    "name", ["river-dike", "peat-dike", "sand-dike", "successive-slides", "trajectory/village"]
)
def test_the_examples_state_a_daily_level_and_a_dilatancy(name):
    for scenario in talud.read_project(EXAMPLES / f"{name}.toml").scenarios:
        section = scenario.section
        assert cautious.with_bulge(section) is section
        assert cautious.without_dilatancy(section).parameters == section.parameters


def test_the_case_without_its_daily_levels(shared, tmp_path):
    file = shared / "cases" / "water" / "daily-level-given.toml"
    lines = file.read_text(encoding="utf-8").splitlines()
    (tmp_path / "a.toml").write_text("\n".join(it for it in lines if not it.startswith("daily_")))
    given, default = (
        talud.assess(talud.read_project(each)) for each in (file, tmp_path / "a.toml")
    )
    assert (given.meets_standard, default.meets_standard) == (False, True)
    assert "water.daily_level" not in by_key(given)
    assert default.cautious_turns_verdict
    # Half the height, 2.35 m, lies above both of the file's levels.
    assert by_key(default)["water.daily_level"].reliability_index < given.reliability_index


def test_the_case_of_the_dilatancy(shared):
    result = talud.assess(talud.read_project(shared / "cases" / "water" / "dilatancy.toml"))
    worth = result.reliability_index - by_key(result)["dilatancy"].reliability_index
    assert worth == pytest.approx(3.89 - 3.51, abs=0.1)
