"""`talud requirement`: the target for one cross-section."""

from dataclasses import replace
from typing import Annotated

import typer

from talud.cli.common.numbers import number_option
from talud.cli.common.options import (
    JsonOption,
    LengthOption,
    NormOption,
    RuleOption,
    chosen_requirement,
    chosen_rule,
    length_doubts,
)
from talud.cli.common.output import print_facts, print_json, warn
from talud.cli.common.reporting import Reporter, ReportOption
from talud.errors import InputError
from talud.formatting import format_factor, format_index, format_probability
from talud.standards import MECHANISMS, Analysis, SafetyRule, Target, format_norm, piping_rule


def requirement(
    context: typer.Context,
    norm: NormOption = None,
    length: LengthOption = None,
    mechanism: Annotated[
        str, typer.Option(metavar="NAME", help=f"{', '.join(MECHANISMS)}.")
    ] = "inner-slope",
    rule: RuleOption = None,
    budget: Annotated[
        float | None,
        number_option(
            form="probability",
            quantity="budget",
            metavar="SHARE",
            help="This mechanism's share of the norm, if not standard.",
        ),
    ] = None,
    upper_rivers: Annotated[
        bool, typer.Option("--upper-rivers", help="Piping: use the upper rivers' length effect.")
    ] = False,
    overtopping_length_effect: Annotated[
        float | None, number_option(metavar="N", help="Overtopping: the length effect, 1 to 3.")
    ] = None,
    overtopping_probability: Annotated[
        float | None,
        number_option(
            form="probability",
            quantity="overtopping_probability",
            metavar="P",
            help="Cover sliding: the annual probability of 1 l/s/m.",
        ),
    ] = None,
    report: ReportOption = None,
    as_json: JsonOption = False,
) -> None:
    """The target for one cross-section, from the norm and length of its trajectory."""
    reporter = Reporter(context, report=report)
    standard = replace(
        chosen_requirement(norm, length),
        upper_rivers=upper_rivers,
        overtopping_length_effect=overtopping_length_effect,
    )
    mechanism = standard.target(mechanism).mechanism
    _refuse_unless("piping", mechanism, "--upper-rivers", upper_rivers)
    _refuse_unless(
        "overtopping",
        mechanism,
        "--overtopping-length-effect",
        overtopping_length_effect is not None,
    )
    if budget is not None:
        standard = replace(standard, budgets={mechanism: budget})
    target = standard.target(mechanism, overtopping_probability=overtopping_probability)
    target = replace(target, warnings=(*length_doubts(standard), *target.warnings))
    chosen = _rule_for(target, rule)
    _report(target, chosen, as_json)
    reporter.write(target, rule=chosen, factors=_required_factors(target, chosen))


def _refuse_unless(meant_for: str, mechanism: str, option: str, given: bool) -> None:
    if given and mechanism != meant_for:
        raise InputError(f"{option} has no effect on {mechanism}. Add --mechanism {meant_for}.")


def _rule_for(target: Target, rule: str | None) -> SafetyRule | None:
    """The rule that turns this target into a damage factor, if there is one."""
    if target.mechanism == "cover-sliding" and target.overtopping_probability is None:
        if rule is not None:
            raise InputError("A rule for cover sliding needs --overtopping-probability. Add it.")
        return None
    if rule is None and target.mechanism in ("piping", "overtopping"):
        return None
    return chosen_rule(rule, target.mechanism)


def _report(target: Target, rule: SafetyRule | None, as_json: bool) -> None:
    warnings = target.warnings + (rule.warnings(target) if rule else ())
    warn(warnings)
    if as_json:
        print_json(
            target.to_dict()
            | {
                "rule": rule.name if rule else None,
                "damage_factor": rule.damage_factor(target.reliability_index) if rule else None,
                "required_factor_of_safety": _required_factors(target, rule),
                "older_required_factor_of_safety": piping_rule.older_required_factor(target)
                if target.mechanism == "piping"
                else None,
                "warnings": warnings,
            }
        )
    else:
        print_facts(f"Target for one cross-section: {target.mechanism}", _facts(target, rule))


def _required_factors(target: Target, rule: SafetyRule | None) -> dict[str, float]:
    """By method, without uplift, for the kind of strength that the rule was calibrated on.

    For piping, by part.
    """
    if rule is None:
        return piping_rule.required_factors(target) if target.mechanism == "piping" else {}
    share = 0.0 if rule.calibrated_on == "drained" else 1.0
    return {
        method: rule.required_factor_of_safety(target, Analysis(method, undrained_share=share))
        for method in rule.model_factors
    }


def _facts(target: Target, rule: SafetyRule | None) -> list[tuple[str, str]]:
    basis = "per year" if target.overtopping_probability is None else "given overtopping"
    facts = [
        ("Norm", f"{format_norm(target.norm)} per year"),
        ("Trajectory length", f"{target.trajectory_length:.0f} m"),
        ("Budget", f"{target.budget:g}"),
        ("Length effect", f"{target.length_effect:.2f}"),
        ("Failure probability", f"{format_probability(target.failure_probability)} {basis}"),
    ]
    if target.failure_probability == 1:
        return [*facts, ("Verdict", "met outright: overtopping itself is rare enough")]
    facts.append(("Reliability index", format_index(target.reliability_index)))
    if rule:
        damage_factor = rule.damage_factor(target.reliability_index)
        facts.append((f"Damage factor, {rule.name}", format_factor(damage_factor)))
    facts.extend(
        (f"Factor of safety, {method}", f"at least {format_factor(factor)}")
        for method, factor in _required_factors(target, rule).items()
    )
    if target.mechanism == "piping":
        older = format_factor(piping_rule.older_required_factor(target))
        facts.append(("Needed", "one of these three, as all must occur"))
        facts.append(("Older format, sellmeijer", f"at least {older} x the schematisation factor"))
    return facts
