"""The published safety rules."""

from collections.abc import Mapping
from types import MappingProxyType

from talud.standards.checks import known_name
from talud.standards.factors import MaterialFactors, ModelFactor
from talud.standards.rule import SafetyRule

DEFAULT_RULE = "wbi2017"

_UNDRAINED = {"uplift-van": ModelFactor(1.06), "spencer": ModelFactor(1.07)}  # CAL table 6.4

_INNER_SLOPE = (
    SafetyRule(
        name="wbi2017",
        slope=0.15,
        intercept=0.41,
        model_factors={**_UNDRAINED, "bishop": ModelFactor(1.11)},
        calibrated_on="undrained",
        source="WBI 2017; the factor for Bishop rests on one third-party source",
    ),
    SafetyRule(
        name="wti2015",
        slope=0.161,
        intercept=0.463,
        model_factors=_UNDRAINED,
        calibrated_on="undrained",
        calibrated_range=(0.6, 6.5),  # the weakest case of CAL C, and the cut-off of its fit
        source="Kanning et al. 2015",
    ),
    SafetyRule(
        name="oi2014",
        slope=0.21,
        intercept=1 - 0.21 * 4.3,
        model_factors={
            method: ModelFactor(factor.value, drained=0.95, drained_uplift=1.05)
            for method, factor in _UNDRAINED.items()
        },
        materials=MaterialFactors(strength_ratio=1.08, pop=1.08),
        calibrated_on="undrained",
        source="OI2014 v3, as in Kanning et al. 2015, table 3.3",
    ),
    SafetyRule(
        name="trwg",
        slope=0.13,
        intercept=1 - 0.13 * 4.0,
        model_factors={"bishop": ModelFactor(1.0, uplift=1.1), "uplift-van": ModelFactor(1.06)},
        materials_by_soil={
            "clay": MaterialFactors(cohesion=1.25, friction=1.20),
            "peat": MaterialFactors(cohesion=1.50, friction=1.25),
            # The table expects no cohesion in sand. Any that is given gets the factor of clay.
            "sand": MaterialFactors(cohesion=1.25, friction=1.20),
        },
        schematisation_factor=None,
        calibrated_on="drained",
        source="TRWG addendum, as in Kanning et al. 2015, table 3.3",
    ),
)

RULES: Mapping[str, SafetyRule] = MappingProxyType({rule.name: rule for rule in _INNER_SLOPE})

COVER_RULE_IN_FORCE = SafetyRule(
    name="cover-in-force",
    mechanism="cover-sliding",
    slope=0.0,
    intercept=1.1,
    model_factors={"edelman-joustra": ModelFactor(1.1)},
    materials=MaterialFactors(cohesion=1.25, friction=1.1),
    source="The factors in force, as in Stenveld 2021",
)
COVER_RULE_PROPOSED = SafetyRule(
    name="cover-proposed",
    mechanism="cover-sliding",
    slope=0.29,
    intercept=1.05,
    model_factors={"edelman-joustra": ModelFactor(1.2)},
    materials=MaterialFactors(cohesion=1.05),
    strengths="mean",
    source="Stenveld 2021",
)


def safety_rule(name: str = DEFAULT_RULE) -> SafetyRule:
    """A published rule for the inner slope: wbi2017, wti2015, oi2014 or trwg."""
    return RULES[known_name("rule", name, RULES)]
