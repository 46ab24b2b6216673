from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = EXAMPLES / "overtopping.toml"


def test_both_parts_are_shown_and_the_written_curve_gives_the_same_index(talud, tmp_path):
    curve, report = tmp_path / "curve.json", tmp_path / "report.html"
    found = talud("assess", EXAMPLE, "--json", "--fragility", curve).json
    annual, check = found["probabilistic"], found["semi_probabilistic"]["saturated"]
    parts = annual["overtopping"]
    assert parts["dry"]["share"] + parts["saturated"]["share"] == pytest.approx(1)
    assert parts["probability"] == check["target"]["overtopping_probability"]
    assert found["proof_needed"] is None
    load = ("--design-level", 3.1, "--decimation-height", 0.4)
    again = talud("assess", curve, "--norm", "1/3000", "--length", 24500, *load, "--json").json
    assert again["probabilistic"]["reliability_index"] == pytest.approx(annual["reliability_index"])
    assert again["warnings"] == []
    factor = f"{check['given_overtopping']['factor_of_safety']:.3f}"
    assert f"saturated  {factor}" in talud("assess", EXAMPLE, "--report", report).out
    assert f"Saturated: F = {factor}" in report.read_text(encoding="utf-8")
    (cover,) = talud("cover", EXAMPLE, "--json").json["cases"]
    assert cover["target_given_overtopping"]["overtopping_probability"] == parts["probability"]


def test_a_failing_verdict_says_what_survival_would_do(talud, tmp_path):
    file, report = tmp_path / "weak.toml", tmp_path / "report.html"
    text = EXAMPLE.read_text(encoding="utf-8").replace("[21, 0.0]", "[13, 0.0]")
    file.write_text(text[: text.index("[overtopping]")] + text[text.index("[water]") :])
    proof = talud("assess", file, "--json").json["proof_needed"]
    shown = talud("assess", file, "--report", report).out
    assert proof["message"].startswith("The design point lies at a low water level")
    assert proof["message"] in " ".join(shown.split())
    assert proof["message"] in report.read_text(encoding="utf-8")
