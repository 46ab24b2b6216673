"""The options and the reading that all commands on one cross-section share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, project_changes
from talud.cli.common.numbers import number_option
from talud.cli.common.options import LengthOption, NormOption, chosen_requirement, chosen_rule
from talud.errors import InputError, at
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


@dataclass(frozen=True)
class ProjectOptions:
    """What the command line adds to the project in a file, or replaces in it."""

    norm: NormOption = None
    length: LengthOption = None
    scenario: ScenarioOption = None
    calculation: CalculationOption = None
    search: SearchOption = None
    water_side: WaterSideOption = None
    water_levels: WaterLevelsOption = None
    design_level: DesignLevelOption = None
    decimation_height: DecimationOption = None
    settings: SetOption = None

    def load(self, file: Path, rule: str | None = None) -> "Project":
        from talud.stability import Method
        from talud.studies.plausible.project import checked

        changes = project_changes(
            self.settings, file, norm=self.norm, trajectory_length=self.length
        )
        with at("--search"):
            method = None if self.search is None else Method.named(self.search)
        if file.suffix.lower() == ".stix":
            project = self._of_stix(file, method)
        else:
            project = self._of_toml(file, method, changes)
        if rule is not None:
            project = replace(project, rule=chosen_rule(rule))
        load, warnings = self.statistics(project.required().norm)
        if load is not None:
            if own := [key for key in changes if re.match(r"(?i)river.shift|water\.level", key)]:
                raise InputError(f"--set {own[0]} has no effect, as options give the water levels.")
            project = replace(project, warnings=(*project.warnings, *warnings))
            project = _with_statistics(project, load)
        with at(file):
            return checked(project)

    def statistics(self, norm: float) -> tuple["Distribution | None", tuple[str, ...]]:
        """The distribution of the annual maximum that the options give, and warnings about it."""
        from talud.probability import Gumbel

        level, height = self.design_level, self.decimation_height
        if self.water_levels is not None:
            from talud.io.curves.water_levels import read_level_statistics

            if level is not None or height is not None:
                raise InputError(
                    "Give either --water-levels, or --design-level and --decimation-height."
                )
            statistics = read_level_statistics(self.water_levels)
            return statistics.table, statistics.warnings
        if level is None and height is None:
            return None, ()
        if level is None or height is None:
            raise InputError("Give both --design-level and --decimation-height.")
        refuse_no_data("--design-level", level)
        with at("--design-level and --decimation-height"):
            return Gumbel.from_design_level(level, height, norm), ()

    def _of_stix(self, file: Path, method: "Method | None") -> "Project":
        from talud.io.stix import read_stix
        from talud.io.stix.project import stix_project

        stix = read_stix(file)
        chosen = stix.default(self.scenario, self.calculation)
        kernels.prepare()  # checking the file's water and planes computes already
        with at(f"{file}, scenario {chosen.scenario}, calculation {chosen.calculation}"):
            project = stix_project(stix, chosen, automatic=method, water_side=self.water_side)
        others = stix.others(chosen) if self.scenario is self.calculation is None else ()
        requirement = chosen_requirement(self.norm, self.length)
        return replace(project, requirement=requirement, warnings=(*others, *project.warnings))

    def _of_toml(
        self, file: Path, method: "Method | None", changes: Mapping[str, object]
    ) -> "Project":
        from talud.io.project import read_project

        if self.scenario is not None or self.calculation is not None:
            raise InputError("--scenario and --calculation are for .stix files. Leave them out.")
        if self.water_side is not None:
            raise InputError("--water-side is for .stix files. Give water_side in the file.")
        project = read_project(file, norm=self.norm, trajectory_length=self.length, changes=changes)
        chosen_requirement(self.norm, self.length, project.requirement)
        return project if method is None else _searched(project, method)


def _with_statistics(project: "Project", load: "Distribution") -> "Project":
    from talud.io.project.plausible import check_level
    from talud.studies.plausible import outside_level as outside

    drawn = [each for each in outside.drawn_levels(project) if each is not None]
    warnings = [*outside.warnings_with_other_level(project, "the options")]
    project = replace(project, water_level=load, design_level=None)
    level = project.design_water_level()
    if level is not None and project.scenarios:
        check_level("the design level of the statistics", level, project.scenarios[0].section)
    if level is not None:
        warnings += outside.drawn_level_doubts(drawn, level, "the statistics")
    return replace(project, design_level=next(iter(drawn), None), warnings=tuple(warnings))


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
