from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
POINTS = "case,beta,factor_of_safety,river\n" + "".join(
    f"dike {i // 2},{2 + 0.3 * i + 0.1 * (i % 3):.1f},{0.8 + 0.05 * i:.2f},{'AB'[i // 2 % 2]}\n"
    for i in range(12)
)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text(POINTS)


def study(text):
    Path("study.toml").write_text("format = 1\n" + text)
    return "study.toml"


def test_a_berm_for_a_d_stability_file(talud):
    command = ("berm", EXAMPLES / "river-dike.stix", "--norm", "1/10000", "--length", 24500)
    command += ("--scenario", 0, "--rule", "wti2015")
    outcome = talud(*command, "--height", 3.5, "--json")
    result = outcome.json
    assert (outcome.code, result["probabilistic"]) == (0, None)
    assert "water level statistics" in outcome.err
    indices = {each["length"]: each["semi_probabilistic_index"] for each in result["trials"]}
    length, target = result["berm_length"], result["target"]["reliability_index"]
    assert indices[length - 0.5] < target <= indices[length] == result["reliability_index"]
    too_low = talud(*command, "--longest", 5).out
    assert "No berm of up to 5 m is enough" in too_low
    assert "try a larger --height" in too_low


def test_a_berm_of_a_soil_that_no_layer_has(talud):
    text = (EXAMPLES / "river-dike.toml").read_text(encoding="utf-8")
    text = text.replace("{ design = 5.0, decimation_height = 0.6 }", "5.0")
    fill = "[soils]\nfill = { unit_weight = 19.0, cohesion = 0, friction_angle = 32 }\n"
    Path("dike.toml").write_text(text.replace("[soils]\n", fill), encoding="utf-8")
    outcome = talud("berm", "dike.toml", "--soil", "fill", "--height", 2)
    assert "Berm of fill, 2 m high" in outcome.out
    assert "m meets the standard" in outcome.out
    assert "no effect" not in outcome.err
    assert "Did you mean 'fill'" in talud("berm", "dike.toml", "--soil", "fil").err
    assert talud("berm", "dike.toml", "--height", "1,5 m").code == 2
    assert talud("berm", "dike.toml", "--height", "1,5", "--json").json["height"] == 1.5


def test_the_rule_that_is_written_can_be_used(talud):
    fit = talud("calibrate", "points.csv", "--write-rule", "rule.toml", "--json").json
    assert len(fit["points"]) == 12
    target = talud(
        "requirement", "--norm", "1/3000", "--length", 24500, "--rule", "rule.toml", "--json"
    ).json
    expected = fit["slope"] * target["reliability_index"] + fit["intercept"]
    assert target["damage_factor"] == pytest.approx(expected, abs=1e-3)
    assert "river: B" in talud("calibrate", "points.csv", "--group", "river").out
    assert talud("calibrate", "points.csv", "--write-rule", "points.csv").code == 2


def test_the_cover_example_gives_a_rule_for_covers(talud):
    talud("example", "cover-calibration")
    fit = talud("calibrate", "cover-calibration.toml", "--write-rule", "rule.toml", "--json").json
    cases = talud("cover", "cover-calibration.csv", "--rule", "rule.toml", "--json").json["cases"]
    too_high = [each["proposed"]["reliability_index"] > each["reliability_index"] for each in cases]
    assert sum(too_high) / 40 == fit["comparison"][0]["optimistic_share"]
    assert 4 <= sum(too_high) <= 12


def test_a_study_lists_its_failures_and_is_not_computed_twice(talud):
    # Bishop has no published model uncertainty, so each of its cases fails.
    file = study(
        'methods = ["uplift-van", "bishop"]\n[berms]\nlengths = [1.5, 3]\n'
        '[synthetic]\ncount = 6\ndike_types = ["sand-on-sand"]\ninner_slope_on_sand = [1.8, 2.2]\n'
    )
    first = talud("calibrate", file, "--workers", 1, "--out", "kept", "--json")
    result = first.json
    assert (first.code, result["cases"]) == (1, 12)
    assert result["failed"]
    assert all("Bishop" in each["case"] and each["case"] in first.err for each in result["failed"])
    assert sum(result["influence"].values()) == pytest.approx(1)
    assert result["rule"]["calibrated_on"] == "drained"
    again = talud("calibrate", file, "--out", "kept")
    assert "computed 0" in again.err
    assert f"{len(result['failed'])} cases failed" in again.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no cases"),
        ('projects = ["absent.toml"]', "projects[1]"),
        ('projects = ["dike.stix"]', "talud convert"),
        ('points = "points.csv"\n[berms]\nslope = 3', "berms has no effect"),
        ('points = "points.csv"\n[fit]\nhighest_index = 2.5', "too few"),
        ('points = "points.csv"\n[fit]\nrange_of_interest = [5, 3]', "lowest first"),
        ('mechanism = "piping"', "mechanism to calibrate"),
        ("[synthetic]\ncount = 3\nhieght = [3, 4]", "Did you mean 'height'"),
        ("[synthetic]\ncount = 3\nheight = [5, 4]", "synthetic: height"),
        ("[synthetic]\ncount = 3\n[berms]\nlengths = [-1]", "berms: a length"),
        ("[soils]", "project file"),
    ],
)
def test_a_bad_study(talud, text, message):
    outcome = talud("calibrate", study(text))
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("0.85", "-0.85", "row 3"), ("dike 0,2.0", ",2.0", "case is empty"), ("beta", "b", "lacks")],
)
def test_a_bad_table(talud, old, new, message):
    Path("points.csv").write_text(POINTS.replace(old, new))
    outcome = talud("calibrate", "points.csv")
    assert (outcome.code, message in outcome.err) == (2, True)
