"""The length effect N within a section: from its row, from correlation lengths, or from a and b."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from talud.assumptions import Assumption, listed
from talud.notices import Notice
from talud.probability.random_field import length_factor
from talud.standards import SectionProbability
from talud.studies.trajectory.correlation_lengths import CorrelationLengths
from talud.studies.trajectory.model import Mechanism, Stretch, Trajectory
from talud.studies.trajectory.result import ScenarioResult, SectionResult

FRACTION = "sensitive_fraction"
DERIVED = "correlation-lengths"
_MOST_NAMES = 3


def with_length_effect(
    trajectory: Trajectory, stretch: Stretch, section: SectionResult, parts: Sequence[float]
) -> SectionResult:
    """`parts` are those of the scenarios in the probability of the cross-section."""
    mechanism = trajectory.mechanism(section.mechanism)
    if stretch.weakest:
        return _with_factor(section, 1.0, "weakest")
    effect, lengths = mechanism.within_section, mechanism.correlation_lengths
    basis = "none" if effect is None else "default" if mechanism.fraction_assumed else "mechanism"
    if effect and stretch.sensitive_fraction is not None:
        effect, lengths = replace(effect, sensitive_fraction=stretch.sensitive_fraction), None
        basis = "row"
    if lengths:
        scenarios = tuple(_derived(each, lengths, section.length) for each in section.scenarios)
        section = replace(section, scenarios=scenarios)
        section = replace(section, warnings=(*section.warnings, *_doubts(section, mechanism)))
    derived = [each.length_effect is not None for each in section.scenarios]
    if any(derived):
        section = replace(section, assumptions=(*section.assumptions, _ABOUT_LENGTHS))
    if all(derived):
        return _with_factor(section, _mixed(section.scenarios, parts, 1.0), DERIVED)
    own = effect.factor(section.length, form=trajectory.form) if effect else 1.0
    factor = _mixed(section.scenarios, parts, own)
    section = _with_factor(section, factor, "mixed" if any(derived) else basis)
    if effect is None:
        return section
    section = replace(section, sensitive_fraction=effect.sensitive_fraction)
    if basis != "default":
        return section
    whole = replace(effect, sensitive_fraction=1.0).factor(section.length, form=trajectory.form)
    cautious = _mixed(section.scenarios, parts, whole)
    message = (
        f"A part a = {effect.sensitive_fraction:g} of its length is sensitive, which gives "
        f"N = {factor:.2f}. With a = 1, N is {cautious:.2f}."
    )
    return replace(
        section,
        fully_sensitive_length_effect=cautious,
        fully_sensitive_failure_probability=_probability(section, cautious),
        assumptions=(*section.assumptions, Assumption(FRACTION, message)),
    )


def fully_sensitive(section: SectionResult) -> SectionResult:
    """The section with a = 1 in place of the default a."""
    if (probability := section.fully_sensitive_failure_probability) is None:
        return section
    return replace(section, failure_probability=probability)


def idle_lengths(trajectory: Trajectory, sections: Sequence[SectionResult]) -> Iterator[Notice]:
    for mechanism in trajectory.mechanisms:
        if lengths := mechanism.correlation_lengths:
            own = (
                it for each in sections if each.mechanism == mechanism.name for it in each.scenarios
            )
            seen = (it for each in own if each.length_effect is not None for it in each.influences)
            yield from lengths.unmatched(f"mechanisms.{mechanism.name}.correlation_lengths", seen)


_ABOUT_LENGTHS = Assumption(
    "correlation_lengths",
    "The subsoil scenario is the same along the section. So are the outside water level and the "
    "model factors, unless they are given a length. A length without a residual has none. "
    "As in Deltares' formula, the first independent length adds nothing, so N is up to 1 too low.",
)


def _with_factor(section: SectionResult, factor: float, basis: str) -> SectionResult:
    probability = _probability(section, factor)
    return replace(
        section, failure_probability=probability, length_effect=factor, length_effect_basis=basis
    )


def _probability(section: SectionResult, factor: float) -> float | None:
    assert section.cross_section_probability is not None
    return SectionProbability.from_cross_section(
        section.name, section.cross_section_probability, factor
    ).failure_probability


def _mixed(scenarios: Sequence[ScenarioResult], parts: Sequence[float], otherwise: float) -> float:
    """The N of all scenarios. Those without one of their own have `otherwise`."""
    return _weighted([each.length_effect or otherwise for each in scenarios], parts)


def _weighted(factors: Sequence[float], weights: Sequence[float]) -> float:
    """Without any weight, the largest."""
    if len(set(factors)) == 1 or not (total := math.fsum(weights)):
        return max(factors)
    return max(math.fsum(f * w for f, w in zip(factors, weights, strict=True)) / total, 1.0)


def _derived(
    scenario: ScenarioResult, lengths: CorrelationLengths, length: float
) -> ScenarioResult:
    """Each subsoil has its own N. The autocorrelation shown is of the one that adds most."""
    if not (subsoils := scenario.influences):
        return scenario
    fields = [lengths.field(each) for each in subsoils]
    factors = [
        length_factor(each.reliability_index, field, length)
        for each, field in zip(subsoils, fields, strict=True)
    ]
    shares = [each.share or 0.0 for each in subsoils]
    leading = max(range(len(fields)), key=lambda i: (shares[i] * factors[i], factors[i]))
    return replace(
        scenario,
        length_effect=_weighted(factors, shares),
        correlation_length=fields[leading].length,
        residual_correlation=fields[leading].residual,
    )


def _doubts(section: SectionResult, mechanism: Mechanism) -> Iterator[Notice]:
    lengths = mechanism.correlation_lengths
    assert lengths is not None
    if sources := [each.source for each in section.scenarios if not each.influences]:
        instead = "follows from a and b" if mechanism.within_section else "is 1"
        named = listed(map(repr, dict.fromkeys(sources)))
        yield Notice(
            "no-alphas",
            f"The correlation lengths are not used for {named}, which has no complete set of "
            f"alphas. There N {instead}.",
        )
    subsoils = (it for each in section.scenarios for it in each.influences)
    left = max(map(lengths.without_length, subsoils), key=lambda it: sum(it.values()), default={})
    if share := sum(left.values()):
        names = sorted(left, key=lambda name: -left[name])
        more = [f"{len(names) - _MOST_NAMES} more"] * (len(names) > _MOST_NAMES)
        yield Notice(
            "no-correlation-length",
            f"No correlation length is given for {listed([*names[:_MOST_NAMES], *more])}, with "
            f"{share:.1%} of the variance, so {lengths.fallback:g} m is taken. Give one by name, "
            "or one for all as 'other'.",
        )
