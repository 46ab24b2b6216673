"""A project file to a .stix file, and back."""

from dataclasses import dataclass, replace
from pathlib import Path

from talud.errors import InputError, at
from talud.io.access.output import check_output
from talud.io.access.predecessor import refuse_d_geo_stability
from talud.io.access.text import PathLike, as_path
from talud.io.editing.keys import Changes
from talud.io.project import read_project, write_project
from talud.io.stix import IncompleteError, StixCalculation, StixFile, read_stix
from talud.io.stix.model_factor import authors_model_factor
from talud.io.stix.writer import write_stix
from talud.results import Result
from talud.section import Values
from talud.stability import AutomaticSearch
from talud.studies.estimate import Spreads, estimated
from talud.studies.plausible.outside_level import outside_level
from talud.studies.plausible.project import checked
from talud.studies.project import Project, Scenario


@dataclass(frozen=True)
class Conversion(Result):
    """`losses` are what the target does not hold. `warnings` are about the source."""

    source: str
    target: str
    scenario: int | None
    calculation: int | None
    losses: tuple[str, ...]
    warnings: tuple[str, ...]


def convert(
    source: PathLike,
    target: PathLike,
    *,
    scenario: int | None = None,
    calculation: int | None = None,
    estimate: bool = False,
    spreads: Spreads | None = None,
    changes: Changes | None = None,
) -> Conversion:
    """By the names of the files. A project file takes one calculation, counted from 0.

    With `estimate` it gets the distributions that `estimated` gives with these `spreads`.
    `changes` count as edits of a project file that is the source.
    """
    if spreads and not estimate:
        raise InputError("spreads are for an estimate. Give estimate=True, or leave them out.")
    if isinstance(source, Project):
        raise InputError("convert takes two files. For a Project, use write_stix or write_project.")
    with at(source):
        refuse_d_geo_stability(as_path(source))
    kinds = tuple(as_path(each).suffix.casefold() for each in (source, target))
    if kinds not in ((".toml", ".stix"), (".stix", ".toml")):
        raise InputError(
            f"Cannot convert {source} to {target}. Give one .toml file and one .stix file."
        )
    check_output(target, inputs=[source])
    if kinds[0] == ".toml":
        if (scenario, calculation) != (None, None):
            raise InputError("A scenario or calculation is chosen in a .stix file. Leave it out.")
        if estimate:
            raise InputError("An estimate is written from a .stix file to a project file.")
        project = read_project(source, changes=changes)
        losses = write_stix(target, project, inputs=[source])
        return Conversion(str(source), str(target), None, None, losses, project.warnings)
    if changes:
        raise InputError("A .stix file has no keys to change. Convert it first.")
    file = read_stix(source)
    chosen = _chosen(file, scenario, calculation)
    with at(f"{source}, calculation {chosen.scenario}/{chosen.calculation}"):
        project, losses = _project(file, chosen, Path(source).stem)
        if estimate:
            level = outside_level(project.scenarios[0].section)
            project = replace(estimated(project, spreads), design_level=level)
    if len(file.calculations) > 1:
        losses += (
            f"Of {len(file.calculations)} calculations, only {chosen.scenario}/"
            f"{chosen.calculation} ({chosen.label}) is converted.",
        )
    noted = replace(project, warnings=(*project.warnings, *losses))
    losses += write_project(target, noted, inputs=[source])
    return Conversion(
        str(source), str(target), chosen.scenario, chosen.calculation, losses, project.warnings
    )


def _chosen(file: StixFile, scenario: int | None, calculation: int | None) -> StixCalculation:
    if scenario is None and calculation is None:
        return file.default()
    if scenario is None:
        scenario = file.default().scenario
    return file.calculation(scenario, calculation or 0)


def _project(file: StixFile, chosen: StixCalculation, name: str) -> tuple[Project, tuple[str, ...]]:
    losses = []
    try:
        loaded = chosen.load()
    except IncompleteError:
        loaded = chosen.load(AutomaticSearch())
        losses.append("The calculation has no plane or search, so it gets an automatic search.")
    if loaded.probabilistic:
        losses.append("The calculation is probabilistic. Its single values become design values.")
    if _has_creator(chosen):
        losses.append("The water is taken as drawn. The Waternet Creator settings are left out.")
    model_factor, doubts = authors_model_factor(file, chosen, loaded.where.method)
    project = Project(
        [Scenario(loaded.section)],
        name=name,
        where=loaded.where,
        slicing=loaded.slicing,
        values=Values.CHARACTERISTIC if loaded.probabilistic else loaded.values,
        model_factor=model_factor,
        warnings=(*loaded.warnings, *doubts),
    )
    return checked(project), tuple(losses)


def _has_creator(chosen: StixCalculation) -> bool:
    reference = chosen.stages[-1]["WaternetCreatorSettingsId"]
    return any(
        each["Id"].text() == reference.text() and not each["NormativeWaterLevel"].missing
        for each in chosen.archive.all("waternetcreatorsettings")
    )
