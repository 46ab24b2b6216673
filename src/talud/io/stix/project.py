"""A calculation of a .stix file as a project to assess."""

from collections.abc import Iterator
from dataclasses import replace

from talud.errors import InputError, TaludError
from talud.expected import expect
from talud.groundwater import Seepage
from talud.io.stix.file import StixCalculation, StixFile
from talud.io.stix.following import following_section
from talud.io.stix.inner_slope import searched_inner_slope
from talud.io.stix.model_factor import authors_model_factor
from talud.notices import Notice
from talud.section import Section, Values
from talud.section.values import distribution_of
from talud.stability import Method, Search
from talud.studies.calculation import Calculation
from talud.studies.plausible.outside_level import outside_level
from talud.studies.project import Project, Scenario


def stix_project(
    file: StixFile,
    chosen: StixCalculation | None = None,
    *,
    automatic: Method | None = None,
    water_side: str | None = None,
) -> Project:
    """The project of one calculation, by default `file.default()`; it has no requirement yet.

    `automatic` replaces the file's plane or search by the automatic search of that method, on the
    inner slope and under the same constraints. `water_side` is left or right, for a file that does
    not show which slope that is.
    """
    expect("file", file, StixFile, "Open it first: stix_project(read_stix(path)).")
    expect("chosen", chosen, StixCalculation | None, "Give one of file.calculations.")
    chosen = chosen or file.default()
    if automatic is not None:
        calculation, points = searched_inner_slope(chosen, Method.named(automatic), water_side)
    elif water_side is None:
        calculation, points = chosen.load(), None
    else:
        raise InputError("The side of the water is for an automatic search. Add --search.")
    section = calculation.section
    values = Values.DETERMINISTIC if chosen.kind == "Deterministic" else Values.CHARACTERISTIC
    following, on_water = following_section(chosen, replace(calculation, values=values))
    if points is None and following and isinstance(following.water, Seepage):
        points = following.water.points
    model_factor, on_factor = authors_model_factor(file, chosen, calculation.where.method)
    at_levels = () if following else list(dict(_at_levels(file, calculation)).items())
    return Project(
        [Scenario(section, name=chosen.label, following=following, at_levels=at_levels)],
        name=f"{file.name}, scenario {chosen.scenario}, calculation {chosen.calculation}"
        + (f" ({chosen.label})" if chosen.label else ""),
        design_level=outside_level(section),
        points=points,
        where=calculation.where,
        slicing=calculation.slicing,
        values=values,
        model_factor=model_factor,
        warnings=(*calculation.warnings, *_doubts(chosen, calculation), *on_water, *on_factor),
    )


def _doubts(chosen: StixCalculation, calculation: Calculation) -> Iterator[str]:
    parameters = calculation.section.parameters.values()
    if chosen.kind == "Deterministic" and any(distribution_of(p.value) for p in parameters):
        yield Notice(
            "deterministic-as-design",
            "The file's deterministic values are taken as the design values.",
        )
    if not isinstance(calculation.where, Search):
        yield Notice(
            "given-plane", "The slip plane is given, not searched for, so a worse one may exist."
        )


def _at_levels(file: StixFile, own: Calculation) -> Iterator[tuple[float, Section]]:
    """The scenarios with the same ground and loads, by their outside level; this one last."""

    def ground(each: Section) -> object:
        loads = [replace(load, consolidation={}) for load in each.loads]
        layers = [(layer.soil, layer.polygon) for layer in each.layers]
        return layers, each.excavations, each.forbidden_lines, loads

    section = own.section
    firsts = {each.scenario: each for each in reversed(file.calculations)}
    for each in firsts.values():
        try:
            other = each.load(own.where).section
        except TaludError:
            continue
        if ground(other) == ground(section) and (level := outside_level(other)) is not None:
            yield level, other
    if (level := outside_level(section)) is not None:
        yield level, section
