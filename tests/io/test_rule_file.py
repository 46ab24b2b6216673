from dataclasses import replace
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.io.calibration.rule_file import read_rule, write_rule
from talud.standards import COVER_RULE_PROPOSED, RULES, Analysis

FIXTURE = Path(__file__).parents[1] / "fixtures/format1/rule.toml"


def test_format_1_opens():
    rule = read_rule(FIXTURE)
    assert (rule.name, rule.slope, rule.intercept) == ("Rivierengebied 2026", 0.153, 0.48)
    assert (rule.schematisation_factor, rule.calibrated_range) == (1.1, (0.6, 6.35))
    assert rule.model_factor(Analysis("uplift-van")) == 1.06
    assert rule.model_factor(Analysis("spencer", uplift=True)) == 1.1
    assert [rule.material_factors(kind).strength_ratio for kind in ("clay", "peat")] == [1.03, 1.08]


@pytest.mark.parametrize("published", [*RULES.values(), COVER_RULE_PROPOSED], ids=lambda r: r.name)
def test_a_written_rule_reads_back(tmp_path, published):
    rule = replace(published, name='Eigen "régel"', schematisation_factor=1.2)
    write_rule(tmp_path / "rule.toml", rule, inputs=[])
    assert read_rule(tmp_path / "rule.toml") == rule


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("slope = 0.153", "slope = -0.153", "slope: -0.153 is out of range"),
        ("uplift-van = 1.06", "uplift-van = 106", "model_factors.uplift-van: A model factor"),
        ("uplift-van =", "liftvan =", "Did you mean 'uplift-van'"),
        ("uplift-van =", "Spencer =", "twice"),
        ("Rivierengebied 2026", "WBI2017", "published rule"),
        ('"inner-slope"', '"cover-sliding"', "method for cover-sliding"),
        ("[0.6, 6.35]", "[6.35, 0.6]", "lowest"),
    ],
)
def test_refusals(tmp_path, old, new, cause):
    text = FIXTURE.read_text(encoding="utf-8").replace(old, new)
    (tmp_path / "rule.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_rule(tmp_path / "rule.toml")
