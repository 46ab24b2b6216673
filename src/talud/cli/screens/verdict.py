"""An assessment on one screen: the verdict, the margin, what drives it, and what to try next."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from talud.cli.common.output import print_facts, print_line, print_table
from talud.cli.screens.assumed import open_keys, print_assumptions, print_verdict
from talud.cli.screens.overtopping import print_overtopping
from talud.formatting import (
    format_error,
    format_factor,
    format_index,
    format_influence,
    format_probability,
    format_verdict,
)
from talud.standards import format_norm

if TYPE_CHECKING:
    from talud.stability import SlopeStability
    from talud.studies.assessment import Assessment

_MOST_SCENARIOS = 6
# Within this margin in β, the error of the method can turn the verdict.
_CLOSE = 0.1


def print_assessment(result: "Assessment") -> None:
    target = result.target
    margin = result.reliability_index - target.reliability_index
    how = ", by the semi-probabilistic check" if result.estimate else ""
    print_line(result.name or "Inner slope", style="bold")
    print_verdict(
        f"The inner slope {format_verdict(result.meets_standard)}{how}: beta is {abs(margin):.2f} "
        f"{'above' if margin >= 0 else 'below'} the target.",
        result.meets_standard,
        result.assumptions,
    )
    print_line()
    title = f"Norm {format_norm(target.norm)}, trajectory of {target.trajectory_length:.0f} m"
    title += f", water on the {result.water_side}" if result.water_side else ""
    print_table(title, ["", "beta", "probability per year", "verdict"], _indices(result))
    if result.semi_probabilistic and len(result.semi_probabilistic.scenarios) > 1:
        print_line()
        print_table("Scenarios", ["", "probability", "F", "beta", "share"], _scenarios(result))
    if result.semi_probabilistic and result.semi_probabilistic.saturated:
        print_line()
        print_overtopping(result.semi_probabilistic, result.probabilistic)
    print_line()
    print_facts("What drives it", _drivers(result))
    if result.proof_needed:
        print_line(result.proof_needed.message)
    print_assumptions(result.assumptions)
    print_line(f"Next: {_advice(result, margin)}")


def _indices(result: "Assessment") -> Iterator[list[str]]:
    target, check = result.target, result.verification
    yield [
        "target",
        format_index(target.reliability_index),
        format_probability(target.failure_probability),
        "",
    ]
    semi = result.semi_probabilistic
    parts = {
        f"semi-probabilistic, {semi.rule if semi else ''}": semi,
        "estimate" if result.estimate else "probabilistic": result.probabilistic,
        "with survived levels": result.updated,
    }
    for name, part in parts.items():
        if part:
            verdict = "meets" if part.meets_standard else "does not meet"
            if result.estimate and part is not semi:
                verdict = f"none; {'above' if part.meets_standard else 'below'} the target"
            elif error := format_error(getattr(part, "standard_error", 0)):
                verdict += f"; {error}"
            yield [
                name,
                format_index(part.reliability_index),
                format_probability(part.failure_probability),
                verdict,
            ]
    if check:
        verdict = "agrees" if check.agrees else "does not agree"
        yield [
            "by a second method",
            format_index(check.reliability_index),
            format_probability(check.failure_probability),
            verdict,
        ]
        if check.updated_reliability_index is not None:
            yield [
                "second method, survived levels",
                format_index(check.updated_reliability_index),
                "",
                "",
            ]


def _scenarios(result: "Assessment") -> Iterator[list[str]]:
    assert result.semi_probabilistic is not None
    semi = result.semi_probabilistic.scenarios
    best = result.probabilistic.scenarios if result.probabilistic else semi
    order = sorted(range(len(semi)), key=lambda number: -best[number].share)
    for number in order[:_MOST_SCENARIOS]:
        each = best[number]
        factor, index = (
            format_factor(semi[number].factor_of_safety),
            format_index(each.reliability_index),
        )
        yield [
            each.name or str(number + 1),
            f"{each.probability:.2f}",
            factor,
            index,
            f"{each.share:.0%}",
        ]
    if len(order) > _MOST_SCENARIOS:
        yield [f"and {len(order) - _MOST_SCENARIOS} more", "", "", "", ""]


def _drivers(result: "Assessment") -> Iterator[tuple[str, str]]:
    if both := result.semi_probabilistic:
        semi = both.deciding
        state = "" if not both.saturated else " when dry" if semi is both else " when saturated"
        level = (
            ""
            if semi.design_water_level is None
            else f", with water at {semi.design_water_level:.2f} m"
        )
        factor, required = (
            format_factor(semi.factor_of_safety),
            format_factor(semi.required_factor_of_safety),
        )
        yield "Factor of safety", f"{factor}{state}{level}; {required} is required"
        yield "Critical plane", describe_plane(semi.critical)
    if annual := result.probabilistic:
        full = any(
            it.saturated for it in annual.scenarios if it.design_point is annual.design_point
        )
        state = ", with the dike saturated" if full else ""
        yield "Design point", f"water at {annual.design_point['water_level']:.2f} m{state}"
        yield "Influence", format_influence(annual.influence)


def describe_plane(critical: "SlopeStability") -> str:
    return (
        f"{critical.method.label}, from x = {critical.entry[0]:.1f} to {critical.exit[0]:.1f}, "
        f"{critical.depth:.1f} m deep"
    )


def _advice(result: "Assessment", margin: float) -> str:
    from talud.stability import AutomaticSearch
    from talud.studies.everywhere import DRAWN_SEARCH

    project = result.project
    if any(each.key == DRAWN_SEARCH and each.turns_verdict for each in result.assumptions):
        return "move the search areas, or look at that plane with --search."
    if result.cautious_turns_verdict:
        return f"find out, and state, {open_keys(result.assumptions)}: the verdict hangs on it."
    if result.estimate:
        return "for a verdict on the probability, refine what `talud convert --estimate` writes."
    if project and result.meets_standard:
        where = project.where_in(project.scenarios[0])
        if not isinstance(where, AutomaticSearch):
            return f"this holds for the planes of the file. Try all with --search {where.method}."
    if project and project.water_level is None:
        return (
            "for the annual probability itself, give --water-levels, or --design-level and "
            "--decimation-height, and what else the warning lists."
        )
    if result.probabilistic is None:
        return "add what the warning lists, or get an idea of the annual probability by --estimate."
    drawn = project and any(each.at_levels and not each.following for each in project.scenarios)
    if project and not drawn and not result.verification and abs(margin) < _CLOSE:
        return "the margin is small, so check it with --verify."
    if result.meets_standard:
        return "the other mechanisms, with `talud piping` and `talud cover`."
    if proof := result.proof_needed:
        if proof.level is not None:
            return "look for that level in the records, and add it as [[survived]]."
        if proof.reliability_index is not None:
            return "reduce the uncertainty that drives it, or design with `talud berm`."
    if project and project.overtopping:
        return "lessen the overtopping, add a survived water level, or design with `talud berm`."
    if project and not result.updated:
        return "add a survived water level, try `talud flooding`, or design with `talud berm`."
    return "reduce the uncertainty that drives it, or design with `talud berm`."
