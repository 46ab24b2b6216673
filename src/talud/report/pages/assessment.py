"""The assessment of the inner slope."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from talud.formatting import (
    format_error,
    format_factor,
    format_index,
    format_probability,
    format_verdict,
)
from talud.mechanisms.inner_slope.levels import AtLevel
from talud.probability import FragilityCurve
from talud.report.document import Block, Chapter, Document, Headline, Picture, Slider, Table
from talud.report.figures.probability import fragility_figure, marked_curve_figure
from talud.report.figures.slope import planes_figure
from talud.report.figures.soils import Looks, soil_looks
from talud.report.pages import overtopping, slope
from talud.report.pages.assumed import assumptions_table, caveat
from talud.report.pages.inputs import probabilistic_inputs, project_inputs, project_looks
from talud.report.pages.requirement import (
    INDICES,
    TARGET_METHOD,
    index_row,
    margin,
    result_headline,
    rule_table,
    target_headline,
    target_table,
)
from talud.report.pages.values import water_level_tables
from talud.section.water import WATER_LEVEL
from talud.stability import AutomaticSearch
from talud.standards.normal import probability_of
from talud.studies.assessment import Assessment
from talud.studies.probabilistic import Probabilistic, ScenarioReliability
from talud.studies.semi_probabilistic import ScenarioVerdict, SemiProbabilistic
from talud.studies.survival import Updated

_MOST_DRAWN = 3  # scenarios; the tables have all
_SEMI = (
    "The semi-probabilistic check searches for the lowest factor of safety at design values, with "
    "the water at the design level. The rule turns that factor into a reliability index, and the "
    "scenarios add up by their probabilities."
)
_CURVE = (
    "The annual probability is the integral of the fragility curve over the distribution of the "
    "annual maximum water level. Between its points the curve is linear in β."
)
_SAMPLED = (
    "At each water level the probability is sampled, over a pool of slip planes of which any may "
    "fail. The slope fails when its factor of safety falls below the model factor. The standard "
    "error is that of the sampling alone."
)
_UPDATE = (
    "Survived levels update the probability, and the weights of the scenarios, by Bayes' rule."
)
_SAMPLING = (
    "An independent second method checks the annual probability: importance sampling with the "
    "slip plane left free."
)


def assessment_page(result: Assessment) -> Document:
    semi, annual, project = result.semi_probabilistic, result.probabilistic, result.project
    looks = project_looks(project) if project else None
    chapters = [_semi_chapter(semi, looks)] if semi else []
    if annual:
        title = "Estimate of the annual probability" if result.estimate else "Annual probability"
        chapters.append(_annual_chapter(annual, result.updated, looks)._replace(title=title))
    chapters += overtopping.overtopping_chapters(semi, annual, looks)
    gap = margin(result.reliability_index, result.target)
    how = "" if annual and not result.estimate else ", by the semi-probabilistic check"
    return Document(
        subject="Assessment of the inner slope",
        name=result.name,
        verdict=f"The inner slope {format_verdict(result.meets_standard)}{how}: {gap}.",
        meets=result.meets_standard,
        caveat=caveat(result.assumptions),
        headlines=list(_headlines(result)),
        summary=[
            _indices(result),
            *overtopping.states_tables(semi, annual),
            *_proof(result),
            *_scenarios(semi, annual),
            assumptions_table(result.assumptions),
        ],
        warnings=result.warnings,
        chapters=chapters,
        inputs=[target_table(result.target), *_inputs(result)],
        method=list(_method(result)),
    )


def probabilistic_page(result: Probabilistic) -> Document:
    looks = soil_looks(each.critical.section for each in result.scenarios)
    return Document(
        subject="Annual probability of the inner slope",
        verdict=f"The inner slope {format_verdict(result.meets_standard)}.",
        meets=result.meets_standard,
        headlines=[_with_error(result_headline("β", result), result)],
        warnings=result.warnings,
        chapters=[
            _annual_chapter(result, None, looks),
            *overtopping.overtopping_chapters(None, result, looks),
        ],
    )


def semi_probabilistic_page(result: SemiProbabilistic) -> Document:
    looks = soil_looks(each.critical.section for each in result.scenarios)
    return Document(
        subject="Semi-probabilistic check of the inner slope",
        verdict=f"By the rule {result.rule}, it {format_verdict(result.meets_standard)}.",
        meets=result.meets_standard,
        headlines=[_factor_headline(result)],
        summary=[*overtopping.states_tables(result, None), *_scenarios(result, None)],
        warnings=result.warnings,
        chapters=[
            _semi_chapter(result, looks),
            *overtopping.overtopping_chapters(result, None, looks),
        ],
    )


def curve_table(curves: Mapping[str, FragilityCurve], levels: Sequence[float]) -> Table:
    """β of each curve, at the given levels."""
    rows = [
        [
            f"{level:.2f}",
            *(format_index(each.reliability_index_at(level)) for each in curves.values()),
        ]
        for level in levels
    ]
    return Table("Points of the fragility curve", ["Water level [m]", *curves], rows, folded=True)


def _headlines(result: Assessment) -> Iterator[Headline]:
    found = result.deciding
    name = "β with survived levels" if found is result.updated else "Reliability index β"
    if (index := result.reliability_index) == found.reliability_index:
        yield _with_error(result_headline(name, found), found)
    else:
        remark = f"{format_probability(probability_of(index))} per year"
        yield Headline("β by the second method, which is lower", format_index(index), remark)
    yield target_headline(result.target)
    if result.semi_probabilistic:
        yield _factor_headline(result.semi_probabilistic)
    if result.estimate and (estimate := result.updated or result.probabilistic):
        yield result_headline("Estimate of β", estimate)


def _with_error(headline: Headline, part: object) -> Headline:
    error = format_error(getattr(part, "standard_error", 0))
    return headline._replace(remark=f"{headline.remark}; {error}") if error else headline


def _factor_headline(both: SemiProbabilistic) -> Headline:
    semi = both.deciding
    state = "" if not both.saturated else ", dry" if semi is both else ", saturated"
    required = f"{semi.rule} requires {format_factor(semi.required_factor_of_safety)}"
    return Headline(f"Factor of safety{state}", format_factor(semi.factor_of_safety), required)


def _indices(result: Assessment) -> Table:
    target, check, project = result.target, result.verification, result.project
    annual = "Estimate" if result.estimate else "Probabilistic"
    parts = {
        "Semi-probabilistic": result.semi_probabilistic,
        annual: result.probabilistic,
        f"{annual}, with survived levels": result.updated,
    }
    rows = [index_row("Target", target)]
    rows += [index_row(name, part) for name, part in parts.items() if part]
    note = "The most detailed analysis decides." if len(rows) > 2 else ""
    if result.estimate:
        rows[2:] = [[*row[:3], "none"] for row in rows[2:]]
        note = "The semi-probabilistic check decides: the estimate rests on assumed input."
    if result.updated and result.probabilistic:
        prior = result.probabilistic.standard_error
        note += f" Before survival, β has a standard error of {prior:.3f}."
    note += f" The water is on the {result.water_side}." if result.water_side else ""
    if project and not all(
        isinstance(project.where_in(it), AutomaticSearch) for it in project.scenarios
    ):
        note += " This holds for the plane or the search area that the input gives."
    if check:
        note += (
            ""
            if check.agrees or result.estimate
            else " Where the second method disagrees, the lower index holds."
        )
        row = index_row("Check by a second method", check)
        rows.append([*row[:3], "agrees" if check.agrees else "does not agree"])
        if (updated := check.updated_reliability_index) is not None:
            rows.append(["Second method, with survived levels", format_index(updated), "", ""])
        note += (
            f" The check took {check.samples:,} samples, to a coefficient of variation of "
            f"{check.coefficient_of_variation:.2f}."
        )
    return Table("Analyses", INDICES, rows, note=note)


def _proof(result: Assessment) -> list[Table]:
    if (proof := result.proof_needed) is None:
        return []
    rows = [["Water level at the design point", f"{proof.design_level:.2f} m"]]
    if proof.reliability_index is not None:
        level = "none up to the crest" if proof.level is None else f"{proof.level:.2f} m"
        rows.append(["Survived level that meets the standard", level])
    return [Table("Proven strength", (), rows, note=proof.message)]


def _scenarios(semi: SemiProbabilistic | None, annual: Probabilistic | None) -> list[Table]:
    if semi is None or len(semi.scenarios) < 2:
        return []
    rows = [
        [
            each.name or str(i + 1),
            f"{each.probability:.3g}",
            format_factor(each.factor_of_safety),
            format_factor(each.required_factor_of_safety),
            format_index(each.reliability_index),
            format_index(annual.scenarios[i].reliability_index) if annual else "",
            f"{(annual or semi).scenarios[i].share:.0%}",
        ]
        for i, each in enumerate(semi.scenarios)
    ]
    header = [
        "Scenario",
        "Probability",
        "F",
        "Required",
        "β, rule",
        "β, annual",
        "Share of failures",
    ]
    return [Table("Subsoil scenarios", header, rows)]


def _semi_chapter(semi: SemiProbabilistic, looks: Looks | None) -> Chapter:
    order = sorted(enumerate(semi.scenarios, 1), key=lambda each: each[1].factor_of_safety)
    blocks: list[Block] = []
    for rank, (place, each) in enumerate(order[:_MOST_DRAWN]):
        pictures = slope.plane_pictures(each.critical, _semi_title(semi, each), looks)
        if rank:
            blocks += slope.renamed([pictures[0]], f"scenario-{place}")
        else:
            blocks += [
                pictures[0],
                slope.plane_table(each.critical, "Critical plane"),
                *pictures[1:],
            ]
    if len(order) > _MOST_DRAWN:
        blocks.append(f"Of {len(order)} scenarios, these {_MOST_DRAWN} have the lowest factors.")
    return Chapter("Factor of safety at design values", blocks)


def _semi_title(semi: SemiProbabilistic, scenario: ScenarioVerdict) -> str:
    level = semi.design_water_level
    name = f"{scenario.name}: " if scenario.name and len(semi.scenarios) > 1 else ""
    return (
        f"{name}{scenario.critical.method.label}, F = {format_factor(scenario.factor_of_safety)}"
        f"{'' if level is None else f', water at {level:.2f} m'}"
    )


def _annual_chapter(annual: Probabilistic, updated: Updated | None, looks: Looks | None) -> Chapter:
    order = sorted(enumerate(annual.scenarios, 1), key=lambda each: -each[1].share)[:_MOST_DRAWN]
    named = [(each.name or f"Scenario {place}", each) for place, each in order]
    several = len(annual.scenarios) > 1
    others = [("With survived levels", updated.curve)] if updated else []
    curves = {"β": annual.curve} | {f"β {name.lower()}": curve for name, curve in others}
    others += [(name, each.curve) for name, each in named if several]
    draw = partial(
        fragility_figure,
        annual.curve,
        annual.water_level,
        annual.design_point[WATER_LEVEL],
        others,
        name="All scenarios" if several else "Fragility curve",
    )
    blocks: list[Block] = [Picture("fragility", FRAGILITY_CAPTION, draw)]
    blocks += [slope.influence_picture(annual.influence)]
    for name, each in named:
        states = {"Dry": each.fragility, "Saturated": each.saturated_fragility}
        for state, stops in states.items() if each.saturated_fragility else [("", each.fragility)]:
            title = ", ".join(filter(None, [name if several else "", state]))
            blocks.append(_slider(title, each, stops, looks))
    blocks += [curve_table(curves, [each.water_level for each in annual.fragility])]
    return Chapter("Annual probability", blocks)


FRAGILITY_CAPTION = (
    "Above: the reliability index if the water reaches a level; dotted where it is extrapolated. "
    "Below: how often each level is the highest of the year, and at which levels it fails."
)


def _slider(
    name: str, scenario: ScenarioReliability, stops: Sequence[AtLevel], looks: Looks | None
) -> Slider:
    design, curve = scenario.design_point[WATER_LEVEL], scenario.curve
    if scenario.saturated_fragility:
        curve = FragilityCurve(each.point for each in stops)
    levels = [each.water_level for each in stops]
    title = f"{name}: the governing plane" if name else "The governing plane"
    return Slider(
        label="Water level",
        stops=[_stop(each) for each in stops],
        start=min(range(len(stops)), key=lambda i: abs(levels[i] - design)),
        caption="The water lines and the governing plane at each computed level, "
        "with all variables at their design point for that level.",
        draws=[
            partial(
                planes_figure, [each.critical for each in stops], f"{title} by water level", looks
            ),
            partial(marked_curve_figure, curve, levels),
        ],
    )


def _stop(level: AtLevel) -> str:
    return (
        f"{level.water_level:.2f} m: β = {format_index(level.reliability_index)}, "
        f"P = {format_probability(level.failure_probability)}; "
        f"plane {slope.describe_plane(level.critical)}"
    )


def _inputs(result: Assessment) -> list[Block]:
    project, semi, annual = result.project, result.semi_probabilistic, result.probabilistic
    if project is None or semi is None:
        return [*water_level_tables(annual.water_level if annual else None, None)]
    columns = [{"Design value": each.critical.numbers} for each in semi.scenarios]
    if annual is None:
        return project_inputs(project, columns)
    for taken, each in zip(columns, annual.scenarios, strict=True):
        taken["Design point"] = each.design_point
    return probabilistic_inputs(project, [each.critical for each in annual.scenarios], columns)


def _method(result: Assessment) -> Iterator[Block]:
    yield TARGET_METHOD
    if semi := result.semi_probabilistic:
        yield from dict.fromkeys(slope.METHODS[each.critical.method] for each in semi.scenarios)
        yield _SEMI
    if result.probabilistic:
        yield f"{_SAMPLED} {_CURVE}" if semi else _CURVE
    yield from [overtopping.METHOD] if semi and semi.saturated else []
    yield from [_UPDATE] if result.updated else []
    yield from [_SAMPLING] if result.verification else []
    if result.project:
        yield f"Searches and sampling use the seed {result.seed}."
        yield rule_table(result.project.rule)
