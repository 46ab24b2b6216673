import pytest

from talud import AreaSearch, UpliftVanPlane, read_project
from tests.stability.slopes import dike
from tests.stix_files import small_stix
from tests.trajectories import row, write

REQUIREMENT = ("--norm", "1/3000", "--length", 24500)
LEVELS = ("--design-level", 3, "--decimation-height", 0.4)
AREAS = AreaSearch(((4, 5), (12, 12)), ((12, 0.5), (24, 6)), (-6, -1))
SPREAD = ("--spread", "clay.strength_ratio=0,15")


@pytest.fixture
def file(tmp_path):
    return small_stix(tmp_path / "dike.stix", [dike(ratio=0.35)], AREAS)


def test_a_file_its_project_and_a_trajectory_give_one_estimate(talud, file, tmp_path):
    options = (*REQUIREMENT, *LEVELS, "--json")
    direct = talud("assess", file, "--estimate", *SPREAD, *options).json
    assert direct["estimate"]
    assert direct["meets_standard"] == direct["semi_probabilistic"]["meets_standard"]
    index = direct["probabilistic"]["reliability_index"]

    assert talud("convert", file, tmp_path / "dike.toml", "--estimate", *SPREAD).code == 0
    ratio = read_project(tmp_path / "dike.toml").scenarios[0].section.parameters
    assert ratio["clay.strength_ratio"].value.std == pytest.approx(
        0.15 * ratio["clay.strength_ratio"].value.mean
    )
    again = talud("assess", tmp_path / "dike.toml", *options).json
    assert again["estimate"]
    assert again["probabilistic"]["reliability_index"] == pytest.approx(index, abs=0.04)
    assert again["semi_probabilistic"]["factor_of_safety"] == pytest.approx(
        direct["semi_probabilistic"]["factor_of_safety"], rel=1e-6
    )

    levels = {"design_level": 3, "decimation_height": 0.4}
    rows = [row("a", 0, 500, "", file=file.name, **levels), row("b", 500, 1000, "", file=file.name)]
    tail = "[spreads]\nclay = { strength_ratio = 0.15 }\npeat = { pop = 0.2 }\n"
    route = write(tmp_path, rows, tail, estimate="true")
    whole = talud("trajectory", route, "--workers", 1, "--json").json
    with_levels, without = sorted(whole["sections"], key=lambda each: each["name"])
    assert with_levels["estimated_reliability_index"] == pytest.approx(index, abs=1e-6)
    assert with_levels["verdict"] == without["verdict"] == "semi-probabilistic"
    assert with_levels["reliability_index"] == pytest.approx(without["reliability_index"])
    assert "no-estimate" in without["warning_codes"]
    assert any("spreads.peat has no effect" in each for each in whole["warnings"])
    parts = [with_levels["scenarios"][0]["estimated_failure_probability"]]
    parts.append(without["cross_section_probability"])
    assert whole["estimated_failure_probability"] == pytest.approx(
        with_levels["length_effect"] * sum(parts), rel=1e-3
    )


def test_the_terminal_and_the_report_call_it_an_estimate(talud, file, tmp_path):
    page = tmp_path / "dike.html"
    shown = talud("assess", file, "--estimate", *REQUIREMENT, *LEVELS, "--report", page).out
    assert "by the semi-probabilistic check" in shown
    assert any(line.split()[:1] == ["estimate"] for line in shown.splitlines())
    assert "Estimate of the annual probability" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (SPREAD, "Add --estimate"),
        (("--estimate", "--spread", "clay=0.1"), "SOIL.KEY=VALUE"),
        (("--estimate", *SPREAD, *SPREAD), "given twice"),
        (("--estimate",), "water level statistics"),
    ],
)
def test_mistakes(talud, file, options, message):
    outcome = talud("assess", file, *REQUIREMENT, *options)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_failing_plane_outside_the_areas_is_in_the_headline(talud, tmp_path):
    deep = AreaSearch(((8, 20), (9, 21)), ((30, 4), (31, 5)), (-9, -8.8))
    file = small_stix(tmp_path / "deep.stix", [dike(ratio=0.35, cohesion=0, friction=24)], deep)
    result = talud("assess", file, *REQUIREMENT, "--json").json
    assert result["meets_standard"]
    assert result["cautious_turns_verdict"]
    headline = talud("assess", file, *REQUIREMENT).out.splitlines()[2]
    assert "does not meet the standard with a plane outside the file's search areas" in headline


def test_run_gives_the_consistent_factor_and_assess_goes_by_it(talud, tmp_path):
    file = small_stix(
        tmp_path / "bar.stix", [dike(0, 30, 0.5)], UpliftVanPlane((6, 9), (20, 2), -6)
    )
    (run,) = talud("run", file, "--workers", 1, "--json").json["results"]
    assert run["factor_of_safety"] > 1.01 * run["consistent_factor_of_safety"]
    assert "(consistent " in talud("run", file, "--workers", 1).out
    semi = talud("assess", file, *REQUIREMENT, "--json").json["semi_probabilistic"]
    assert semi["factor_of_safety"] == pytest.approx(run["consistent_factor_of_safety"])
