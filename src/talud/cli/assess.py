"""`talud assess`: the main job."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import chosen_changes
from talud.cli.common.estimate import EstimateOption, SpreadOption, chosen_spreads
from talud.cli.common.numbers import number_option
from talud.cli.common.options import (
    RuleOption,
    chosen_requirement,
    length_doubts,
)
from talud.cli.common.output import warn
from talud.cli.common.projects import (
    ProjectArgument,
    ProjectOptions,
)
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import share_shown
from talud.cli.screens.verdict import print_assessment
from talud.errors import InputError, at

if TYPE_CHECKING:
    from talud.probability import Distribution
    from talud.standards import Requirement
    from talud.studies.assessment import Assessment

_CURVES = (".json", ".csv", ".xlsx")


def assess(
    file: ProjectArgument,
    rule: RuleOption = None,
    verify: Annotated[
        bool, typer.Option("--verify", help="Check the annual probability by a second method.")
    ] = False,
    estimate: EstimateOption = False,
    spread: SpreadOption = None,
    model_factor: Annotated[
        float | None,
        number_option(
            quantity="partial_factor", metavar="FACTOR", help="Your own, in place of the rule's."
        ),
    ] = None,
    schematisation_factor: Annotated[
        float | None, number_option(metavar="FACTOR", help="Your own, from 1.0 to 1.3.")
    ] = None,
    fragility: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the fragility curve, as .json, .csv or .xlsx."),
    ] = None,
    *,
    options: ProjectOptions,
    reporter: Reporter,
) -> None:
    """Does the inner slope meet its standard?

    FILE may also be a fragility curve.
    """
    spreads = chosen_spreads(estimate, spread)
    inputs = [file, *filter(None, [options.water_levels])]
    if fragility:
        from talud.io.access.output import check_output

        check_output(fragility, inputs=inputs)
    if file.suffix.lower() in _CURVES:
        chosen_changes(options.settings, file)  # refuses them
        idle = (options.scenario, options.calculation, options.search, options.water_side)
        of_rule = (rule, model_factor, schematisation_factor)
        if verify or estimate or any(each is not None for each in (*idle, *of_rule)):
            raise InputError(
                "A fragility curve takes only the norm, the length and the water levels."
            )
        requirement = chosen_requirement(options.norm, options.length)
        result = _assess_curve(file, requirement, *options.statistics(requirement.norm))
    else:
        from talud.studies.assessment import assess as assess_project
        from talud.studies.estimate import estimated

        project = options.load(file, rule)
        if fragility:
            check_output(fragility, inputs=())  # with the tables that the file names
        own = project.rule.with_factors(
            model_factor=model_factor, schematisation_factor=schematisation_factor
        )
        kernels.prepare()
        with at(file), share_shown("Verifying") if verify else nullcontext() as progress:
            project = estimated(project, spreads) if estimate else project
            result = assess_project(
                replace(project, rule=own), verify=verify, progress=progress, find_proof=True
            )
    warn(result.warnings)
    if fragility and result.probabilistic is None:
        raise InputError("--fragility: there is no curve to write. See the warning above.")
    reporter.print(file, result, print_assessment)
    if fragility:
        _write_curve(fragility, result, inputs)
        reporter.wrote(fragility)
    reporter.write(result)


def _assess_curve(
    file: Path, requirement: "Requirement", load: "Distribution | None", warnings: tuple[str, ...]
) -> "Assessment":
    from talud.io.curves.fragility_file import check_curve_meets, read_fragility_curve
    from talud.probability.plausible import statistics_doubts
    from talud.studies.assessment import Assessment
    from talud.studies.assumed.others import curve_assumptions
    from talud.studies.probabilistic import from_curve

    read, target = read_fragility_curve(file), requirement.target("inner-slope")
    if load is None:
        raise InputError(
            "A fragility curve needs water level statistics. "
            "Give --water-levels, or --design-level and --decimation-height."
        )
    warnings += (*length_doubts(requirement), *statistics_doubts("the water level", load))
    with at(file):
        check_curve_meets(read.curve, load.quantile(1 - requirement.norm))
    annual = from_curve(read.curve, load, target.reliability_index)
    warnings += (*target.warnings, *read.warnings, *annual.warnings)
    return Assessment(
        str(file),
        annual.meets_standard,
        target,
        None,
        annual,
        warnings=warnings,
        assumptions=curve_assumptions(read.curve),
    )


def _write_curve(path: Path, result: "Assessment", inputs: list[Path]) -> None:
    from talud.io.curves.fragility_file import write_fragility_curve
    from talud.section.values import distribution_of

    assert result.probabilistic is not None
    variables = {
        name: distribution
        for each in result.probabilistic.scenarios
        for name, parameter in each.critical.section.parameters.items()
        if (distribution := distribution_of(parameter.value))
    }
    curve = (result.updated or result.probabilistic).curve
    write_fragility_curve(path, curve, inputs=inputs, variables=variables)
