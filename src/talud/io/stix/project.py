"""A calculation of a .stix file as a project to assess."""

from collections.abc import Iterator
from dataclasses import replace

from talud.errors import InputError, TaludError
from talud.expected import expect
from talud.groundwater import Seepage
from talud.io.stix.creator import read_creator
from talud.io.stix.file import StixCalculation, StixFile
from talud.io.stix.stages import layer_names
from talud.notices import Notice
from talud.section import PressureMesh, Section, Shansep, SuTable, Values, WaterLines
from talud.section.mesh import phreatic_line
from talud.section.values import distribution_of, mean_of
from talud.stability import AutomaticSearch, Method, Search, Slicing
from talud.studies.calculation import Calculation
from talud.studies.project import Project, Scenario


def stix_project(
    file: StixFile, chosen: StixCalculation | None = None, *, automatic: Method | None = None
) -> Project:
    """The project of one calculation, by default `file.default()`; it has no requirement yet.

    `automatic` replaces the file's plane or search by the automatic search of that method, in the
    same direction and under the same constraints.
    """
    expect("file", file, StixFile, "Open it first: stix_project(read_stix(path)).")
    expect("chosen", chosen, StixCalculation | None, "Give one of file.calculations.")
    chosen = chosen or file.default()
    calculation = chosen.load() if automatic is None else _automatic(chosen, automatic)
    section, warnings = calculation.section, list(calculation.warnings)
    if chosen.kind == "Deterministic" and any(
        distribution_of(p.value) for p in section.parameters.values()
    ):
        warnings.append(
            Notice(
                "deterministic-as-design",
                "The file's deterministic values are taken as the design values.",
            )
        )
    if not isinstance(calculation.where, Search):
        warnings.append(
            Notice(
                "given-plane",
                "The slip plane is given, not searched for, so a worse one may exist.",
            )
        )
    seepage = _seepage(chosen, section, warnings)
    model_factor = calculation.model_factor
    if model_factor is not None and not distribution_of(model_factor):
        if mean_of(model_factor) != 1:
            warnings.append(
                Notice(
                    "model-factor-replaced",
                    f"The file's model factor of {mean_of(model_factor):g} has no standard "
                    "deviation, so the published model uncertainty takes its place.",
                )
            )
        model_factor = None
    scenario = Scenario(
        section,
        name=chosen.label,
        following=None if seepage is None else _following(section, seepage),
        at_levels=() if seepage else list(dict(_at_levels(file, section)).items()),
    )
    return Project(
        [scenario],
        name=f"{file.name}, scenario {chosen.scenario}, calculation {chosen.calculation}"
        + (f" ({chosen.label})" if chosen.label else ""),
        design_level=outside_level(section),
        points=seepage.points if seepage else None,
        where=calculation.where,
        slicing=calculation.slicing,
        values=Values.DETERMINISTIC if chosen.kind == "Deterministic" else Values.CHARACTERISTIC,
        model_factor=model_factor,
        warnings=tuple(warnings),
    )


def outside_level(section: Section) -> float | None:
    """The higher end of the phreatic line, as it is drawn or as a mesh has it."""
    if isinstance(section.water, PressureMesh):
        return float(phreatic_line(section.water, section.geometry)[[0, -1], 1].max())
    if not isinstance(section.water, WaterLines) or section.water.phreatic is None:
        return None
    return max(section.water.phreatic[0][1], section.water.phreatic[-1][1])


def _automatic(chosen: StixCalculation, method: Method) -> Calculation:
    """A file says which slope it is about only through its plane, or else through its water."""
    search = AutomaticSearch(method, chosen.constraints())
    calculation = chosen.load(search)
    try:
        own = replace(calculation, where=chosen.where()).stability()
        direction = 1 if own.exit[0] > own.entry[0] else -1
    except TaludError:
        line = getattr(calculation.section.water, "phreatic", None)
        if not line or line[0][1] == line[-1][1]:
            return replace(calculation, slicing=Slicing())
        direction = 1 if line[0][1] > line[-1][1] else -1
    search = replace(search, constraints=replace(search.constraints, direction=direction))
    return replace(calculation, where=search, slicing=Slicing())


def _seepage(chosen: StixCalculation, section: Section, warnings: list[str]) -> Seepage | None:
    archive, stage = chosen.archive, chosen.stages[-1]
    if not isinstance(section.water, WaterLines):
        return None
    try:
        settings = archive.by_id(
            "waternetcreatorsettings", stage["WaternetCreatorSettingsId"], required=False
        )
        names = layer_names(archive.by_id("geometries", stage["GeometryId"])["Layers"])
        seepage = (
            read_creator(settings.value, names, section.water.unit_weight)
            if settings.keys()
            else None
        )
        if seepage:
            seepage.lines(section)
    except InputError as error:
        warnings.append(
            Notice("water-cannot-follow", f"The water cannot follow the outside level: {error}")
        )
        return None
    return seepage


def _following(section: Section, seepage: Seepage) -> Section:
    """A state keeps the yield stress that it has in the water that is drawn."""
    if section.gives_state:
        return section.next_stage(water=seepage)
    following = section.changed(water=seepage)
    strengths = [
        each.soil.strength_where(above) for each in section.layers for above in (False, True)
    ]
    if section.previous is None and any(isinstance(each, Shansep | SuTable) for each in strengths):
        # The file has no history, so a derived daily stage would add strength that it lacks.
        return following.next_stage(water=seepage)
    return following


def _at_levels(file: StixFile, section: Section) -> Iterator[tuple[float, Section]]:
    """The scenarios with the same ground and loads, by their outside level; this one last."""

    def ground(each: Section) -> object:
        loads = [replace(load, consolidation={}) for load in each.loads]
        layers = [(layer.soil, layer.polygon) for layer in each.layers]
        return layers, each.excavations, each.forbidden_lines, loads

    firsts = {each.scenario: each for each in reversed(file.calculations)}
    for each in firsts.values():
        try:
            other = each.load(AutomaticSearch()).section
        except TaludError:
            continue
        if ground(other) == ground(section) and (level := outside_level(other)) is not None:
            yield level, other
    if (level := outside_level(section)) is not None:
        yield level, section
