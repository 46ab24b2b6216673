"""CAL tables C.1 and C.2 print a coefficient of variation beside each mean and deviation."""

import pytest

from talud.standards.default_soils import default_soil


@pytest.mark.parametrize(
    ("name", "pop_below", "pop_beside", "ratio_below", "ratio_beside", "exponent"),
    [
        ("veen mineraalarm", 0.42, 0.42, 0.08, 0.08, 0.03),
        ("veen kleiig", 0.35, 0.21, 0.24, 0.24, 0.02),
        ("klei organisch (komklei)", 0.35, 0.21, 0.21, 0.21, 0.04),
        ("klei met plantenresten (ondiep)", 0.29, 0.32, 0.31, 0.31, 0.04),
        ("klei met plantenresten (diep)", 0.28, 0.34, 0.31, 0.31, 0.04),
        ("klei zwaar (rivier ondiep)", 0.29, 0.29, 0.08, 0.08, 0.02),
        ("klei zwaar (rivier diep)", 0.35, 0.21, 0.08, 0.08, 0.02),
        ("klei zwaar (marien ondiep)", 0.29, 0.32, 0.08, 0.08, 0.02),
        ("klei zwaar (marien diep)", 0.28, 0.34, 0.08, 0.08, 0.02),
        ("klei zandig (rivier ondiep)", 0.29, 0.29, 0.09, 0.13, 0.03),
        ("klei zandig (rivier diep)", 0.35, 0.21, 0.09, 0.13, 0.03),
        ("klei zandig (marien ondiep)", 0.29, 0.32, 0.09, 0.13, 0.03),
        ("klei zandig (marien diep)", 0.28, 0.34, 0.09, 0.13, 0.03),
        ("dijksmateriaal klei", 0.33, 0.33, 0.12, 0.12, 0.03),
    ],
)
def test_printed_variation(name, pop_below, pop_beside, ratio_below, ratio_beside, exponent):
    _, beside, below = default_soil(name)
    moments = [side[key] for key in ("pop", "strength_ratio") for side in (below, beside)]
    found = [round(std / mean, 2) for mean, std in (*moments, below["strength_exponent"])]
    assert found == [pop_below, pop_beside, ratio_below, ratio_beside, exponent]
