"""The calibration of a safety rule."""

from collections.abc import Iterator
from functools import partial

from talud.formatting import format_factor, format_index
from talud.io.calibration.study_file import Study
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table
from talud.report.figures.calibration import cloud_figure
from talud.report.pages.requirement import rule_formula, rule_table
from talud.report.pages.slope import influence_picture
from talud.report.pages.values import settings_table, words, yes_or_no
from talud.studies.calibration import Calibration

_METHOD = (
    "Each point is one cross-section, with its factor of safety by the rule's format and its "
    "reliability index. The rule is the straight line on whose unsafe side 20% of the points are "
    "expected (CAL 7; COV 4.2). The intervals hold 95%, and come from resampling the cases."
)


def calibration_page(result: Calibration, study: Study | None = None) -> Document:
    fit, (low, high) = result.fit, result.fit.damage_factor_interval
    caption = (
        "A rule is on the safe side for the points under it. Other rules show if they judge the "
        "same factor of safety, and are brought to the model factor of this one."
    )
    pictures = [Picture("cloud", caption, partial(cloud_figure, result))]
    pictures += [influence_picture(result.influence)] if result.influence else []
    return Document(
        subject=f"Calibration of a safety rule: {result.mechanism.replace('-', ' ')}",
        name=result.name,
        verdict=f"The damage factor is {rule_formula(result.slope, result.intercept)}.",
        headlines=[
            Headline(
                f"γn at β = {result.reference_index:g}",
                format_factor(fit.damage_factor),
                f"95%: {low:.3f} to {high:.3f}",
            ),
            Headline("Points", f"{fit.points:,}", f"of {fit.cases:,} cases"),
            Headline(
                "Scatter in β", f"{fit.standard_error:.2f}", f"correlation {fit.correlation:.2f}"
            ),
        ],
        summary=[_rules(result), _berms(result)],
        warnings=[*(f"{it.case} failed: {it.message}" for it in result.failed), *result.warnings],
        chapters=[Chapter("The fit", [*pictures, _fit(result), _factors(result), _groups(result)])],
        inputs=[*(_settings(study) if study else ()), *_points(result)],
        method=[_METHOD, f"Resampling uses the seed {result.seed}.", rule_table(result.rule)],
    )


def _rules(result: Calibration) -> Table:
    indices = result.comparison[0].indices
    rows = [
        [
            each.rule if place else "This rule",
            rule_formula(each.slope, each.intercept),
            *(
                map(format_factor, each.required_factors)
                if each.required_factors
                else [""] * len(indices)
            ),
            "" if each.optimistic_share is None else f"{each.optimistic_share:.0%}",
        ]
        for place, each in enumerate(result.comparison)
    ]
    header = ["Rule", "Damage factor", *(f"F at β = {each:g}" for each in indices), "Too high"]
    note = "F is the required factor of safety. Too high: the points whose β a rule overestimates."
    return Table("Rules", header, rows, note=note)


def _berms(result: Calibration) -> Table:
    rows = [
        [
            each.rule,
            *map(str, (each.cases, each.need_berm, each.unsolved, each.compared)),
            *(
                "" if size is None else f"{size:.1f}"
                for size in (each.mean_length, each.mean_volume)
            ),
        ]
        for each in result.consequences
    ]
    counts = ["Cases", "Need one", "None is enough", "Compared"]
    header = ["Rule", *counts, "Mean length [m]", "Mean fill [m³/m]"]
    return Table("The berms that each rule asks for", header, rows)


def _fit(result: Calibration) -> Table:
    fit = result.fit
    rows = [
        ["Slope", format_factor(fit.slope), "{:.3f} to {:.3f}".format(*fit.slope_interval)],
        [
            "Intercept",
            format_factor(fit.intercept),
            "{:.3f} to {:.3f}".format(*fit.intercept_interval),
        ],
        ["Intercept through the middle", format_factor(fit.mean_intercept), ""],
        ["Intercept by the mean probability", format_factor(fit.mean_probability_intercept), ""],
    ]
    return Table("The line", ["Quantity", "Value", "95% interval"], rows)


def _factors(result: Calibration) -> Table:
    kinds = {
        "Model factor": result.model_factors,
        "Model factor if drained": result.drained_model_factors,
        "Material factor": result.material_factors,
    }
    rows = [
        [f"{kind}, {words(name)}", f"{factor:.2f}"]
        for kind, factors in kinds.items()
        for name, factor in factors.items()
    ]
    note = "The rule must be used with its own factors, which stand under Method."
    return Table("Factors that follow from the influence", ["Factor", "Value"], rows, note=note)


def _groups(result: Calibration) -> Table:
    rows = [
        [
            f"{each.label}: {each.value}",
            str(each.points),
            f"{each.offset:+.2f}",
            rule_formula(each.fit.slope, each.fit.intercept) if each.fit else "no fit of its own",
        ]
        for each in result.groups
    ]
    header = ["Group", "Points", "β above the line of all", "Damage factor"]
    return Table("Groups", header, rows, folded=len(rows) > 30)


def _settings(study: Study) -> Iterator[Table]:
    yield settings_table("Fit", study.settings, skip={"safety_format", "name"})
    if study.cases:
        yield settings_table("Berms", study.berms)


def _points(result: Calibration) -> Iterator[Block]:
    rows = [
        [
            each.case,
            each.method + ", drained" * each.drained,
            "" if each.berm_length is None else f"{each.berm_length:g}",
            *map(format_factor, (each.factor_of_safety, each.damage_factor)),
            format_index(each.reliability_index),
            yes_or_no(each.fitted),
        ]
        for each in result.points
    ]
    header = ["Case", "Method", "Berm [m]", "F", "F / γd", "β", "Fitted"]
    yield Table(f"The {len(rows):,} points", header, rows, folded=True)
    outside = [[", ".join(result.outside)]] if result.outside else []
    yield Table("Cases that stay outside the range of interest", (), outside, folded=True)
