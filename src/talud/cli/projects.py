"""The options and the reading that all commands on one cross-section share."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli import kernels
from talud.cli.numbers import number_option
from talud.cli.options import chosen_requirement, chosen_rule
from talud.errors import InputError, at
from talud.notices import Notice
from talud.ranges import refuse_no_data

if TYPE_CHECKING:
    from talud.probability import Distribution
    from talud.stability import Method
    from talud.studies.project import Project

ProjectArgument = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="A project file (.toml) or a D-Stability file (.stix)."),
]
ScenarioOption = Annotated[
    int | None, typer.Option("--scenario", metavar="N", help="Of a .stix file, counted from 0.")
]
CalculationOption = Annotated[
    int | None, typer.Option("--calculation", metavar="N", help="Within that scenario, from 0.")
]
SearchOption = Annotated[
    str | None,
    typer.Option(
        "--search",
        metavar="METHOD",
        help="Search automatically, with bishop, uplift-van or spencer, whatever the file says.",
    ),
]
WaterSideOption = Annotated[
    str | None,
    typer.Option(
        "--water-side",
        metavar="SIDE",
        help="With --search on a .stix file: left or right, where the outside water is.",
    ),
]
WaterLevelsOption = Annotated[
    Path | None,
    typer.Option(
        "--water-levels",
        metavar="TABLE",
        help="Water level statistics: Hydra-NL, Hydra-Ring, CSV or xlsx. TABLE#ID picks a curve.",
    ),
]
DesignLevelOption = Annotated[
    float | None,
    number_option(
        "--design-level",
        quantity="level",
        metavar="M",
        help="The level exceeded with the norm's probability.",
    ),
]
DecimationOption = Annotated[
    float | None,
    number_option(
        "--decimation-height",
        quantity="decimation_height",
        metavar="M",
        help="The rise that makes it ten times rarer.",
    ),
]
# Drawn water is that of the design level when the two are this close, in m.
_SAME_LEVEL = 0.1


def load_project(
    file: Path,
    *,
    norm: str | None = None,
    length: float | None = None,
    rule: str | None = None,
    scenario: int | None = None,
    calculation: int | None = None,
    search: str | None = None,
    water_side: str | None = None,
    water_levels: Path | None = None,
    design_level: float | None = None,
    decimation_height: float | None = None,
    changes: Mapping[str, object] | None = None,
) -> "Project":
    """The project in a file, with what the command line adds or replaces."""
    from talud.io.project.plausible import check_level
    from talud.io.stix.project import outside_level, stix_project
    from talud.section.water import WaterModel
    from talud.stability import Method
    from talud.studies.plausible import checked

    with at("--search"):
        method = None if search is None else Method.named(search)
    drawn_level = None
    if file.suffix.lower() == ".stix":
        from talud.io.stix import read_stix

        stix = read_stix(file)
        chosen = stix.default(scenario, calculation)
        kernels.prepare()  # checking the file's water and planes computes already
        with at(f"{file}, scenario {chosen.scenario}, calculation {chosen.calculation}"):
            project = stix_project(stix, chosen, automatic=method, water_side=water_side)
        project = replace(project, requirement=chosen_requirement(norm, length))
        drawn_level = project.design_level
        if scenario is None and calculation is None:
            project = replace(project, warnings=(*stix.others(chosen), *project.warnings))
    else:
        from talud.io.project import read_project

        if scenario is not None or calculation is not None:
            raise InputError("--scenario and --calculation are for .stix files. Leave them out.")
        if water_side is not None:
            raise InputError("--water-side is for .stix files. Give water_side in the file.")
        project = read_project(file, norm=norm, trajectory_length=length, changes=changes)
        chosen_requirement(norm, length, project.requirement)
        if not all(isinstance(each.section.water, WaterModel) for each in project.scenarios):
            drawn_level = project.design_water_level()
            if drawn_level is None:
                drawn_level = outside_level(project.scenarios[0].section)
        if method is not None:
            project = _searched(project, method)
    if rule is not None:
        project = replace(project, rule=chosen_rule(rule))
    load, warnings = chosen_statistics(
        water_levels, design_level, decimation_height, project.required().norm
    )
    if load is None:
        with at(file):
            return checked(project)
    if own := [key for key in changes or () if re.match(r"(?i)river.shift|water\.level", key)]:
        raise InputError(f"--set {own[0]} has no effect, as options give the water levels.")
    project = replace(project, water_level=load, design_level=None)
    level = project.design_water_level()
    if level is not None and project.scenarios:
        check_level("the design level of the statistics", level, project.scenarios[0].section)
    if drawn_level is not None and level is not None and abs(level - drawn_level) > _SAME_LEVEL:
        warnings += (
            Notice(
                "drawn-level-differs",
                f"The semi-probabilistic verdict is for the water as it is drawn, at "
                f"{drawn_level:.2f} m, but by the statistics the design level is {level:.2f} m.",
            ),
        )
    project = replace(project, design_level=drawn_level, warnings=(*project.warnings, *warnings))
    with at(file):
        return checked(project)


def _searched(project: "Project", method: "Method") -> "Project":
    """With the automatic search everywhere. A subsoil's own constraints and seed stay."""
    from talud.stability import AutomaticSearch, Constraints

    def automatic(where: object, common: AutomaticSearch) -> AutomaticSearch:
        if isinstance(where, AutomaticSearch):
            return replace(where, method=method)
        own = getattr(where, "constraints", Constraints())
        return replace(
            common,
            constraints=common.constraints if own == Constraints() else own,
            seed=getattr(where, "seed", 0) or common.seed,
        )

    common = automatic(project.where, AutomaticSearch(method))
    scenarios = [
        replace(each, where=each.where and automatic(each.where, common))
        for each in project.scenarios
    ]
    return replace(project, where=common, scenarios=scenarios)


def chosen_statistics(
    table: Path | None, design_level: float | None, decimation_height: float | None, norm: float
) -> tuple["Distribution | None", tuple[str, ...]]:
    """The distribution of the annual maximum that the options give, and warnings about it."""
    from talud.probability import Gumbel

    if table is not None:
        from talud.io.water_levels import read_level_statistics

        if design_level is not None or decimation_height is not None:
            raise InputError(
                "Give either --water-levels, or --design-level and --decimation-height."
            )
        statistics = read_level_statistics(table)
        return statistics.table, statistics.warnings
    if design_level is None and decimation_height is None:
        return None, ()
    if design_level is None or decimation_height is None:
        raise InputError("Give both --design-level and --decimation-height.")
    refuse_no_data("--design-level", design_level)
    with at("--design-level and --decimation-height"):
        return Gumbel.from_design_level(design_level, decimation_height, norm), ()
