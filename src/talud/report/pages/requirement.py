"""The target and the rule, which most reports quote."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Protocol

from talud.formatting import format_factor, format_index, format_probability
from talud.report.document import Document, Headline, Table, facts
from talud.report.pages.values import words
from talud.standards import MaterialFactors, SafetyRule, Target, format_norm, piping_rule

INDICES = ["Analysis", "β", "Probability per year", "Verdict"]


def target_page(
    target: Target, rule: SafetyRule | None = None, factors: Mapping[str, float] | None = None
) -> Document:
    """`factors` are the factors of safety that the rule requires, by method."""
    required = [(method, format_factor(factor)) for method, factor in (factors or {}).items()]
    summary = [facts("Least factor of safety, without uplift", required)] if required else []
    headlines = [target_headline(target), Headline("Length effect", f"{target.length_effect:.2f}")]
    if rule:
        damage_factor = format_factor(rule.damage_factor(target.reliability_index))
        headlines.append(Headline("Damage factor", damage_factor, rule.name))
    probability = f"{format_probability(target.failure_probability)} {_basis(target)}"
    return Document(
        subject=f"Target for one cross-section: {target.mechanism}",
        verdict=f"The failure probability may be at most {probability}.",
        headlines=headlines,
        summary=[_piping_factors(target)] if target.mechanism == "piping" else summary,
        warnings=(*target.warnings, *(rule.warnings(target) if rule else ())),
        inputs=[target_table(target)],
        method=[TARGET_METHOD, *([rule_table(rule)] if rule else [])],
    )


def _piping_factors(target: Target) -> Table:
    rows = [
        [
            name.capitalize(),
            f"{it.scale:g} exp({it.slope:g} β − {it.norm_slope:g} βn)",
            format_factor(it.factor_of_safety(target.reliability_index, target.norm)),
        ]
        for name, it in piping_rule.RELATIONS.items()
    ]
    older = format_factor(piping_rule.older_required_factor(target))
    rows.append(["Sellmeijer, older format", "max(0.8 β − 2.4, 1.2)", older])
    note = (
        "Uplift, heave and piping must all occur, so one of the first three is enough. β is the "
        "target, and βn the index of the norm. Multiply the older format by the schematisation "
        "factor (REQ)."
    )
    return Table("Least factor of safety", ["Part", "Relation", "Factor"], rows, note=note)


TARGET_METHOD = (
    "The target for one cross-section is the norm of the trajectory, times the budget of the "
    "mechanism, over the length effect (REQ; CAL 5). A probability P stands for the reliability "
    "index β = −Φ⁻¹(P)."
)


class Indexed(Protocol):
    @property
    def reliability_index(self) -> float: ...

    @property
    def failure_probability(self) -> float: ...


def target_headline(target: Target) -> Headline:
    return result_headline("Target β", target, _basis(target))


def result_headline(label: str, result: Indexed, basis: str = "per year") -> Headline:
    remark = f"{format_probability(result.failure_probability)} {basis}".strip()
    return Headline(label, format_index(result.reliability_index), remark)


def index_row(name: str, result: Indexed, *, judged: bool = True) -> list[str]:
    """A row under the header `INDICES`, with the verdict of a result that has one."""
    index, probability = result.reliability_index, result.failure_probability
    meets = getattr(result, "meets_standard", None) if judged else None
    return [name, format_index(index), format_probability(probability), meets_or_not(meets)]


def meets_or_not(meets: bool | None) -> str:
    return "" if meets is None else "meets" if meets else "does not meet"


def margin(index: float, target: Target) -> str:
    gap = index - target.reliability_index
    return f"β is {abs(gap):.2f} {'above' if gap >= 0 else 'below'} the target"


def target_table(target: Target) -> Table:
    rows = [
        ["Norm of the trajectory", format_norm(target.norm), "per year"],
        ["Length of the trajectory", f"{target.trajectory_length:.0f}", "m"],
        [f"Budget of {target.mechanism.replace('-', ' ')}", f"{target.budget:g}", "–"],
        ["Length effect", f"{target.length_effect:.2f}", "–"],
        ["Target probability", format_probability(target.failure_probability), _basis(target)],
    ]
    if target.overtopping_probability is not None:
        overtopping = format_probability(target.overtopping_probability)
        rows.insert(4, ["Overtopping of 1 l/s/m", overtopping, "per year"])
    return Table("Requirement", ["Quantity", "Value", "Unit"], rows)


def rule_table(rule: SafetyRule) -> Table:
    return facts(f"Safety rule {rule.name}", list(_rule_facts(rule)))


def rule_formula(slope: float, intercept: float) -> str:
    sign = "−" if intercept < 0 else "+"
    return (
        f"γn = {round(slope, 3):g} β {sign} {round(abs(intercept), 3):g}"
        if slope
        else f"γn = {intercept:g}"
    )


def _rule_facts(rule: SafetyRule) -> Iterator[tuple[str, str]]:
    yield "Check", f"F ≥ γn γd γb, with F at {rule.strengths} strengths over the material factors"
    yield "Damage factor", rule_formula(rule.slope, rule.intercept)
    for method, factor in rule.model_factors.items():
        cases = [f"{words(key)} {each:g}" for key, each in asdict(factor).items() if each]
        yield f"Model factor γd, {method}", "; ".join(cases).removeprefix("value ")
    given = rule.schematisation_factor
    yield "Schematisation factor γb", "not given, taken as 1" if given is None else f"{given:g}"
    yield "Material factors", _materials(rule.materials)
    for kind, factors in rule.materials_by_soil.items():
        yield f"Material factors, {kind}", _materials(factors)
    if rule.source:
        yield "Source", rule.source


def _materials(factors: MaterialFactors) -> str:
    return "; ".join(f"{words(name)} {value:g}" for name, value in asdict(factors).items())


def _basis(target: Target) -> str:
    return "per year" if target.overtopping_probability is None else "given overtopping"
