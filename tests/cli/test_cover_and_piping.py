from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
TARGET = ("--norm", "1/3000", "--length", 24500, "--overtopping-probability", 1e-4)


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text(
        "name,thickness_m,slope_deg,friction_angle_deg,cohesion_kpa,unit_weight_saturated_kn_m3,"
        "unit_weight_water_kn_m3\n[red]weak,1,24,31.8,3.4,18.5,10\nflat,1,0,30,5,18,10\n",
        encoding="utf-8",
    )
    return path


@pytest.mark.parametrize("command", ["cover", "piping"])
def test_examples_have_the_shape_of_every_mechanism(talud, command):
    outcome = talud(command, EXAMPLES / f"{command}.toml", "--json")
    document = outcome.json
    assert (outcome.code, document["warnings"]) == (0, [])
    assert document["seconds"] >= 0
    assert document["semi_probabilistic"]["factor_of_safety"] > 0
    assert {"failure_probability", "influence", "fragility"} < set(document["probabilistic"])
    for key in ("semi_probabilistic", "probabilistic"):
        reached = document[key]["reliability_index"] >= document["target"]["reliability_index"]
        assert document[key]["meets_standard"] is reached


def test_the_factors_in_force_are_shown_on_both_strengths(talud):
    file = EXAMPLES / "cover.toml"
    lines = [" ".join(line.split()) for line in talud("cover", file).out.splitlines()]
    assert "in force, 5% strengths F 1.082 1.210 no" in lines
    document = talud("cover", file, "--json").json
    assert document["passing_in_force"] == {"characteristic": 0, "mean": 1}
    on_means = talud("cover", file, "--strengths", "mean", "--json").json
    assert on_means["passing_in_force"] == {"mean": 1}
    (check,) = (case["in_force"] for case in on_means["cases"])
    assert check == document["cases"][0]["in_force_on_means"]
    assert f"in force, mean strengths F {check['factor_of_safety']:.3f} 1.210 yes" in lines


@pytest.mark.parametrize("command", ["cover", "piping"])
def test_the_report_fits_one_screen(talud, command):
    lines = talud(command, EXAMPLES / f"{command}.toml").out.splitlines()
    assert lines[0].endswith("the standard")
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize("command", ["cover", "piping"])
def test_another_norm_changes_the_target(talud, command):
    own, strict = (
        talud(command, EXAMPLES / f"{command}.toml", "--json", *more).json
        for more in ((), ("--norm", "1/30000"))
    )
    assert strict["target"]["failure_probability"] == pytest.approx(
        own["target"]["failure_probability"] / 10
    )
    assert (
        strict["probabilistic"]["failure_probability"]
        == own["probabilistic"]["failure_probability"]
    )


def test_a_table_needs_no_requirement(talud, table):
    weak, flat = talud("cover", table, "--json").json["cases"]
    assert weak["unfactored_factor_of_safety"] == pytest.approx(1.0917, abs=5e-5)
    assert weak["reliability_index"] == pytest.approx(
        weak["sampling"]["reliability_index"], abs=0.15
    )
    assert (weak["probabilistic"], flat["reliability_index"]) == (None, None)
    assert "[red]weak" in talud("cover", table).out


def test_a_table_with_a_target_counts_the_verdicts(talud, table):
    out = talud("cover", table, *TARGET, "--budget", 0.03).out
    assert "0.03" in out
    assert out.splitlines()[-1].split() == ["FORM", *"111111"]
    assert "nan" not in out


def test_cover_options(talud):
    options = ("--strengths", "mean", "--toe-correction", "--cross-check", "--no-verify")
    [case] = talud("cover", EXAMPLES / "cover.toml", "--json", *options).json["cases"]
    assert (case["in_force"]["strengths"], case["sampling"]) == ("mean", None)
    assert case["proposed"]["toe_factor"] == pytest.approx(4.451 ** (0.8 / 12))
    assert (
        case["unfactored_factor_of_safety"]
        < case["cross_check"]["spencer"]
        < case["cross_check"]["bishop"]
    )


def test_bad_input_ends_with_a_remedy(talud, table):
    for arguments, message in (
        (("cover", table, *TARGET[:4]), "overtopping probability is missing"),
        (("cover", table, "--budget", 0.1), "both the norm and the length"),
        (("cover", table, "--toe-correction"), "row 2: the toe correction needs"),
        (("cover", table, "--cross-check"), "length of the slope"),
        (("cover", EXAMPLES / "piping.toml"), "Add a [cover] table"),
        (("piping", EXAMPLES / "cover.toml"), "Add a [piping] table"),
    ):
        outcome = talud(*arguments)
        assert (outcome.code, outcome.out) == (2, "")
        assert message in outcome.err
