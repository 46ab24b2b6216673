"""A semi-probabilistic rule: a factor of safety stands in for a reliability index."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from talud.errors import CalculationError, InputError
from talud.notices import Notice
from talud.results import Result
from talud.standards.checks import by_known_name, known_name, within
from talud.standards.factors import METHODS, SOIL_KINDS, Analysis, MaterialFactors, ModelFactor
from talud.standards.normal import probability_of
from talud.standards.requirement import Target


@dataclass(frozen=True)
class RuleVerdict(Result):
    """One factor of safety, judged by a rule. The index is the one that the rule implies."""

    rule: str
    factor_of_safety: float
    required_factor_of_safety: float
    model_factor: float
    schematisation_factor: float
    damage_factor: float
    reliability_index: float
    failure_probability: float
    meets_standard: bool
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SafetyRule:
    """The check F / (γd γb) ≥ γn, with the damage factor γn = slope · β + intercept.

    F is computed with the `strengths` named, divided by the material factors. Those are
    `materials`, or `materials_by_soil` for the kinds of soil listed there. `calibrated_on`
    and `calibrated_range` (of β) are the limits outside which a verdict carries a warning.
    """

    name: str
    slope: float
    intercept: float
    model_factors: Mapping[str, ModelFactor] = field(hash=False)
    mechanism: str = "inner-slope"
    strengths: Literal["characteristic", "mean"] = "characteristic"
    materials: MaterialFactors = field(default_factory=MaterialFactors)
    materials_by_soil: Mapping[str, MaterialFactors] = field(default_factory=dict, hash=False)
    schematisation_factor: float | None = 1.0  # None: the rule has one, but leaves it to the user
    calibrated_on: Literal["undrained", "drained"] | None = None
    calibrated_range: tuple[float, float] | None = None
    source: str = ""

    def __post_init__(self) -> None:
        mechanism = known_name("mechanism for a rule", self.mechanism, METHODS)
        model_factors = by_known_name(
            f"method for {mechanism}", self.model_factors, METHODS[mechanism]
        )
        by_soil = by_known_name("kind of soil", self.materials_by_soil, SOIL_KINDS)
        object.__setattr__(self, "mechanism", mechanism)
        object.__setattr__(self, "model_factors", model_factors)
        object.__setattr__(self, "materials_by_soil", by_soil)
        within("The slope of the rule", self.slope, 0, 2)
        within("The intercept of the rule", self.intercept, -5, 5)
        if self.schematisation_factor is not None:
            within("The schematisation factor", self.schematisation_factor, 1, 1.3)
        if self.calibrated_range and not self.calibrated_range[0] < self.calibrated_range[1]:
            raise InputError("The calibrated range must give the lowest index first.")

    def damage_factor(self, reliability_index: float) -> float:
        """γn for a target index."""
        if self.slope == 0:  # 0 · ∞ would be NaN, where a target is met outright
            return self.intercept
        return self.slope * reliability_index + self.intercept

    def reliability_index(self, damage_factor: float) -> float:
        """The inverse of `damage_factor`: the index that F / (γd γb) stands for."""
        if self.slope == 0:
            raise CalculationError(
                f"The rule {self.name} has a fixed damage factor, so it gives no reliability index."
            )
        return (damage_factor - self.intercept) / self.slope

    def model_factor(self, analysis: Analysis) -> float:
        """γd for this analysis."""
        if analysis.method not in self.model_factors:
            raise InputError(
                f"The rule {self.name} has no model factor for {analysis.method}, only for: "
                f"{', '.join(self.model_factors) or 'no method'}. "
                "Use another method or rule, or give a model factor."
            )
        return self.model_factors[analysis.method].of(analysis)

    def material_factors(self, soil_kind: str | None = None) -> MaterialFactors:
        """The factors for clay, peat or sand. The kind is needed if `materials_by_soil` is set."""
        if soil_kind is not None:
            kind = known_name("kind of soil", soil_kind, SOIL_KINDS)
            return self.materials_by_soil.get(kind, self.materials)
        if self.materials_by_soil:
            raise InputError(
                f"The material factors of {self.name} depend on the kind of soil. "
                f"Give it: {', '.join(SOIL_KINDS)}."
            )
        return self.materials

    def with_factors(
        self,
        *,
        model_factor: float | None = None,
        schematisation_factor: float | None = None,
        materials: MaterialFactors | None = None,
    ) -> Self:
        """This rule with the user's own factors, for every method and every soil."""
        rule = self
        if model_factor is not None:
            everywhere = dict.fromkeys(METHODS[self.mechanism], ModelFactor(model_factor))
            rule = replace(rule, model_factors=everywhere)
        if schematisation_factor is not None:
            rule = replace(rule, schematisation_factor=schematisation_factor)
        if materials is not None:
            rule = replace(rule, materials=materials, materials_by_soil={})
        return rule

    def required_factor_of_safety(self, target: Target, analysis: Analysis) -> float:
        """γn γd γb: the lowest factor of safety that meets the target."""
        self.require_mechanism(target.mechanism)
        if (
            self.mechanism == "cover-sliding"
            and self.slope
            and target.overtopping_probability is None
        ):
            raise InputError(
                f"The rule {self.name} needs the target given overtopping. "
                "Give the overtopping probability."
            )
        return self.damage_factor(target.reliability_index) * self._fixed_factors(analysis)

    def check(self, factor_of_safety: float, target: Target, analysis: Analysis) -> RuleVerdict:
        """Judge a factor of safety that was computed with this rule's material factors."""
        if not factor_of_safety >= 0:
            raise CalculationError(f"A factor of safety of {factor_of_safety} cannot be judged.")
        required = self.required_factor_of_safety(target, analysis)
        index = self.reliability_index(factor_of_safety / self._fixed_factors(analysis))
        return RuleVerdict(
            rule=self.name,
            factor_of_safety=factor_of_safety,
            required_factor_of_safety=required,
            model_factor=self.model_factor(analysis),
            schematisation_factor=self.schematisation_factor or 1.0,
            damage_factor=self.damage_factor(target.reliability_index),
            reliability_index=index,
            failure_probability=probability_of(index),
            meets_standard=bool(factor_of_safety >= required),
            warnings=(
                *self.warnings(target, analysis),
                *self._extrapolated("rule-extrapolated", "The reliability index", index),
            ),
        )

    def require_mechanism(self, mechanism: str) -> None:
        """Refuse the use of this rule for a mechanism that it was not made for."""
        if mechanism != self.mechanism:
            raise InputError(
                f"The rule {self.name} is for {self.mechanism}, not for {mechanism}. "
                "Choose another rule."
            )

    def warnings(self, target: Target, analysis: Analysis | None = None) -> tuple[str, ...]:
        """Where this use of the rule lies outside what it was calibrated on."""
        index = target.reliability_index
        found = list(self._extrapolated("target-outside-rule", "The target index", index))
        if self.schematisation_factor is None:
            found.append(
                Notice(
                    "no-schematisation-factor",
                    f"The rule {self.name} needs a schematisation factor from 1.0 to 1.3. "
                    "None is given, so the most favourable, 1.0, is used.",
                )
            )
        if analysis is not None:
            found.extend(self._outside_calibration(analysis))
        return tuple(found)

    def _fixed_factors(self, analysis: Analysis) -> float:
        return self.model_factor(analysis) * (self.schematisation_factor or 1.0)

    def _extrapolated(self, code: str, what: str, index: float) -> Iterator[str]:
        if self.calibrated_range is None:
            return
        low, high = self.calibrated_range
        if not low <= index <= high:
            yield Notice(
                code,
                f"{what}, {index:.2f}, is outside the range of {low:g} to {high:g} "
                f"on which {self.name} was calibrated.",
            )

    def _outside_calibration(self, analysis: Analysis) -> Iterator[str]:
        share = analysis.undrained_share
        if self.calibrated_on == "undrained" and share < 0.5:
            yield (
                Notice(
                    "rule-other-strength",
                    f"The rule {self.name} was calibrated on undrained clay and peat, "
                    f"but {1 - share:.0%} of the resistance is drained.",
                )
            )
        if self.calibrated_on == "drained" and not analysis.drained:
            yield (
                Notice(
                    "rule-other-strength",
                    f"The rule {self.name} is for drained strength, "
                    f"but {share:.0%} of the resistance is undrained.",
                )
            )
        if analysis.overtopping and self.mechanism == "inner-slope":
            yield Notice(
                "rule-overtopping",
                f"The rule {self.name} does not cover overtopping, which occurs at this level. "
                "Add [overtopping], for the check of the saturated dike.",
            )
