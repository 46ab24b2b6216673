"""The modes of flooding over all scenarios."""

from collections.abc import Sequence
from typing import Any

from talud.mechanisms.flooding.at_level import NOTABLE_BOUND
from talud.mechanisms.flooding.modes import AnnualMode, FloodingFragility
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.probability import FragilityCurve, reliability_index, scenario_mixture
from talud.stability import SlopeStability
from talud.standards import combine_scenarios
from talud.studies.flooding.result import FloodingScenario, ModeReliability
from talud.studies.probabilistic import curve_points
from talud.studies.project import Project
from talud.studies.under_overtopping import Part


def over_scenarios(
    project: Project,
    firsts: Sequence[SlopeFragility],
    found: Sequence[FloodingFragility],
    weights: Sequence[float],
) -> dict[str, Any]:
    """The fields of `Modes`."""
    target = project.required().target("inner-slope").reliability_index
    crest = max(each.crest_level for each in found)
    modes = {
        name: _mode([each.modes[name] for each in found], weights, target, crest)
        for name in found[0].modes
    }
    annuals = [each.modes["flooding"].annual for each in found]
    shares = scenario_mixture(annuals, weights).shares
    scenarios = tuple(
        FloodingScenario(
            name=scenario.name,
            probability=weight,
            share=share,
            reliability_index=annual.reliability_index,
            design_level=annual.design_level,
            crest_level=each.crest_level,
            levels=each.levels,
            curves={name: mode.curve for name, mode in each.modes.items()},
            influence=annual.influence,
            saturated=_saturated(first, each),
        )
        for scenario, first, each, annual, weight, share in zip(
            project.scenarios, firsts, found, annuals, weights, shares, strict=True
        )
    )

    def part(probabilities: Sequence[float]) -> Part:
        whole = modes["flooding"].failure_probability
        own = min(sum(w * each for w, each in zip(weights, probabilities, strict=True)), whole)
        return Part(reliability_index(own), own, own / whole if own else 0.0)

    return {
        **modes,
        "above_crest": part([each.above_crest for each in found]),
        "overtopped": part([each.overtopped for each in found]) if project.overtopping else None,
        "scenarios": scenarios,
    }


def _saturated(first: SlopeFragility, found: FloodingFragility) -> SlopeStability | None:
    governs = found.overtopped > found.modes["flooding"].annual.failure_probability / 2
    return first.saturated.governing.critical if first.saturated and governs else None


def _mode(
    parts: Sequence[AnnualMode], weights: Sequence[float], target: float, crest: float
) -> ModeReliability:
    mixed = scenario_mixture([each.annual for each in parts], weights)
    curve = FragilityCurve.mixture([each.curve for each in parts], weights)
    at_best = combine_scenarios(weights, [each.at_best for each in parts])
    below_crest = combine_scenarios(weights, [each.below_crest for each in parts])
    return ModeReliability(
        reliability_index=mixed.reliability_index,
        failure_probability=mixed.failure_probability,
        meets_standard=mixed.reliability_index >= target,
        influence=dict(sorted(mixed.influence.items(), key=lambda each: -each[1])),
        fragility=curve_points(curve, crest),
        is_bound=at_best.reliability_index > mixed.reliability_index + NOTABLE_BOUND,
        below_crest_index=below_crest.reliability_index,
        curve=curve,
    )
