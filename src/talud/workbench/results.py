"""Results as the page shows them. Each figure has its number, and its text as in the terminal."""

from typing import Any

import talud
from talud.assumptions import turning
from talud.formatting import format_factor, format_index, format_probability, format_verdict
from talud.studies.semi_probabilistic import SemiProbabilistic

_INFLUENCES = 6


def check(semi: SemiProbabilistic, *, is_judged: bool = True) -> dict[str, Any]:
    deciding = semi.deciding
    required = format_factor(deciding.required_factor_of_safety) if is_judged else None
    return {
        "factor": _figure(deciding.factor_of_safety, format_factor(deciding.factor_of_safety)),
        "required": required,
        "is_saturated": deciding is not semi,
        "planes": [
            _plane(each.critical, f"F = {format_factor(each.factor_of_safety)}")
            for each in semi.scenarios
        ],
        "warnings": semi.warnings,
    }


def verdict(result: talud.Assessment) -> dict[str, Any]:
    index, target, deciding = result.reliability_index, result.target, result.deciding
    annual, margin = result.probabilistic, index - target.reliability_index
    how = "semi-probabilistic" if deciding is result.semi_probabilistic else "probabilistic"
    how = "with survived levels" if deciding is result.updated else how
    return {
        "meets": result.meets_standard,
        "headline": format_verdict(result.meets_standard).capitalize(),
        "margin": f"β is {abs(margin):.2f} {'above' if margin >= 0 else 'below'} the target, {how}",
        "caveat": turning(result.assumptions),
        "index": _figure(index, format_index(index)),
        "probability": _figure(
            deciding.failure_probability, format_probability(deciding.failure_probability)
        ),
        "target": _figure(target.reliability_index, format_index(target.reliability_index)),
        "is_estimate": result.estimate,
        "fragility": [(it.water_level, it.reliability_index) for it in annual.fragility]
        if annual
        else [],
        "design_level": annual and annual.design_point["water_level"],
        "influence": list(annual.influence.items())[:_INFLUENCES] if annual else [],
        "planes": [
            _plane(each.critical, f"β = {format_index(each.reliability_index)}")
            for each in (annual.scenarios if annual else ())
        ],
        "warnings": result.warnings,
        "assumptions": [_assumption(each) for each in result.assumptions],
    }


def _figure(value: float, text: str) -> dict[str, Any]:
    return {"value": value, "text": text}


def _plane(critical: talud.SlopeStability, text: str) -> dict[str, Any]:
    return {"points": critical.slices.base.round(3), "text": text}


def _assumption(assumption: talud.Assumption) -> str:
    if assumption.reliability_index is None:
        return assumption.message
    index = format_index(assumption.reliability_index)
    return f"{assumption.message} With {assumption.cautious_choice}, β is {index}."
