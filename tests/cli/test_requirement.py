from pathlib import Path

import pytest

from talud.cli.common.options import chosen_requirement
from talud.standards import Requirement
from talud.version import __version__

EXAMPLE = ("requirement", "--norm", "1/3000", "--length", 24500)
RULE_FILE = Path(__file__).parents[1] / "fixtures/format1/rule.toml"


def test_json(talud):
    outcome = talud(*EXAMPLE, "--rule", "WTI2015", "--json")
    assert (outcome.code, outcome.err, outcome.json["version"]) == (0, "", __version__)
    keys = ["length_effect", "failure_probability", "reliability_index", "damage_factor"]
    assert [outcome.json[key] for key in keys] == pytest.approx(
        [17.17, 7.77e-7, 4.804, 1.236], rel=1e-3
    )


def test_text_uses_the_default_rule(talud):
    lines = [" ".join(line.split()) for line in talud(*EXAMPLE).out.splitlines()]
    assert "Failure probability 7.77e-07 (1/1,290,000) per year" in lines
    assert "Damage factor, wbi2017 1.131" in lines


def test_a_rule_file(talud):
    document = talud(*EXAMPLE, "--rule", RULE_FILE, "--json").json
    assert document["damage_factor"] == pytest.approx(0.153 * 4.804 + 0.48, abs=1e-4)


def test_another_mechanism_and_budget(talud):
    options = ("--mechanism", "Piping", "--upper-rivers", "--budget", 0.3, "--json")
    document = talud(*EXAMPLE, *options).json
    assert document["failure_probability"] == pytest.approx(0.3 / 3000 / 74.5)
    assert document["damage_factor"] is None


def test_the_required_factors_of_piping(talud, tmp_path):
    """By hand, for REQ's example: the target is 4.148, and the norm's index 3.090."""
    options = ("requirement", "--norm", "1/1000", "--length", 10000, "--mechanism", "piping")
    document = talud(*options, "--json").json
    by_hand = {"uplift": 1.405, "heave": 1.072, "sellmeijer": 1.278}
    assert document["required_factor_of_safety"] == pytest.approx(by_hand, abs=1e-3)
    assert document["older_required_factor_of_safety"] == 1.2
    text = talud(*options, "--report", tmp_path / "r.html").out
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(f"{factor:.3f}" in shown for factor in by_hand.values() for shown in (text, page))
    strict = talud("requirement", "--norm", "1/30000", *options[3:], "--json").json
    assert strict["older_required_factor_of_safety"] == pytest.approx(0.8 * 4.870 - 2.4, abs=1e-3)


def test_a_target_that_is_met_outright(talud):
    options = ("--mechanism", "cover-sliding", "--overtopping-probability", 1e-9)
    assert talud(*EXAMPLE, *options, "--json").json["reliability_index"] is None
    assert "met outright" in talud(*EXAMPLE, *options).out


def test_warnings_go_to_standard_error_and_into_the_document(talud):
    outcome = talud(*EXAMPLE, "--rule", "trwg", "--json")
    assert outcome.err == f"Warning: {outcome.json['warnings'][0]}\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--norm", "3000"], "--norm: The norm 3000"),
        (["--length", "24.500"], "in metres"),
        (["--length", "inf"], "--length"),
        (["--length", "24,500"], "--length"),
        (["--rule", "wbi2018"], "Did you mean 'wbi2017'"),
        (["--rule", "absent.toml"], "no such file"),
        (["--rule", "trwg", "--mechanism", "piping"], "not for piping"),
        (["--rule", "trwg", "--mechanism", "cover-sliding"], "--overtopping-probability"),
        (["--upper-rivers"], "no effect"),
        (["--mechanism", "[red]x"], "'[red]x'"),
    ],
)
def test_bad_input(talud, options, cause):
    outcome = talud(*EXAMPLE, *options, "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_norm_and_length_are_needed(talud):
    assert "--length 24500" in talud("requirement", "--norm", "1/3000").err


def test_options_override_a_file_one_by_one():
    from_file = Requirement(1e-3, 5000, upper_rivers=True)
    assert chosen_requirement(None, None, from_file) == from_file
    assert chosen_requirement("1:100", None, from_file) == Requirement(
        0.01, 5000, upper_rivers=True
    )
