"""From a project to a .stix file, with a check that it gives the same factor of safety."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from talud.errors import CalculationError
from talud.groundwater import Seepage
from talud.io.access.output import as_inputs, check_output, write_bytes
from talud.io.access.text import PathLike
from talud.io.stix.file import stix_from_bytes
from talud.io.stix.writer_archive import ArchiveWriter
from talud.io.stix.writer_settings import drawn_around
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS, default_model_factor
from talud.notices import Notice
from talud.section import Section
from talud.stability import AutomaticSearch, Slicing, SlopeStability, slope_stability
from talud.stability.settings import D_STABILITY_SLICING
from talud.standards import Analysis, safety_rule
from talud.studies.calculation import Calculation
from talud.studies.project import Project, Scenario, as_project

_SAME_FACTOR = 1e-3


def write_stix(
    path: PathLike, project: Project, *, inputs: Iterable[PathLike] = ()
) -> tuple[str, ...]:
    """Write each scenario as one of D-Stability, and return what the file cannot hold."""
    project, inputs = as_project(project), as_inputs(inputs)
    check_output(path, inputs=inputs)
    cases = list(_cases(project))
    found = [_critical(project, scenario, section) for _, scenario, section in cases]
    calculations = [
        (label, _calculation(project, scenario, section, result))
        for (label, scenario, section), result in zip(cases, found, strict=True)
    ]
    losses = list(_losses(project))
    archive = ArchiveWriter(project.name, calculations)
    content = archive.content()
    losses += [*archive.losses, *_changes(content, found)]
    for (label, scenario, section), result in zip(cases, found, strict=True):
        losses += _lower_in_a_check(project, scenario, section, result, label)
    write_bytes(path, content, inputs=inputs)
    return tuple(Notice("not-written", each) for each in dict.fromkeys(losses))


def _cases(project: Project) -> Iterator[tuple[str, Scenario, Section]]:
    for number, scenario in enumerate(project.scenarios, start=1):
        label = scenario.name or f"Scenario {number}"
        yield label, scenario, scenario.section
        for level, section in scenario.at_levels:
            yield f"{label}, level {level:g}", scenario, section


def _critical(
    project: Project, scenario: Scenario, section: Section, slicing: Slicing = D_STABILITY_SLICING
) -> SlopeStability | None:
    """None if what the user drew holds no valid plane. That can be mended in D-Stability."""
    where = project.where_in(scenario)
    try:
        return slope_stability(section, where, values=project.values, slicing=slicing)
    except CalculationError:
        if isinstance(where, AutomaticSearch):
            raise
        return None


def _calculation(
    project: Project, scenario: Scenario, section: Section, found: SlopeStability | None
) -> Calculation:
    where, factor = project.where_in(scenario), project.model_factor
    if found and isinstance(where, AutomaticSearch):
        where = drawn_around(found, where)
    if found and factor is None and found.method in MODEL_FACTORS:
        drained = Analysis(found.method, undrained_share=found.undrained_share).drained
        factor = default_model_factor(found.method, drained)
    return Calculation(section, where, values=project.values, model_factor=factor)


def _changes(content: bytes, found: list[SlopeStability | None]) -> Iterator[str]:
    """Read the file again, and compare the factors on the same planes."""
    for written, ours in zip(stix_from_bytes(content, "").calculations, found, strict=True):
        if ours is None:
            yield f"'{written.label}' has no valid slip plane, so it could not be checked."
            continue
        again = written.load(ours.plane)
        theirs = slope_stability(
            again.section, ours.plane, values=again.values, slicing=again.slicing
        )
        before, after = ours.factor_of_safety, theirs.factor_of_safety
        if abs(after - before) > _SAME_FACTOR * before:
            yield (
                f"By what is left out, the factor of safety of '{written.label}' changes from "
                f"{before:.3f} to {after:.3f} on the same plane."
            )


def _lower_in_a_check(
    project: Project, scenario: Scenario, section: Section, found: SlopeStability | None, label: str
) -> Iterator[str]:
    """A .stix file holds one water model, while the semi-probabilistic check tries several."""
    if found is None or not isinstance(section.water, Seepage):
        return
    models = [section.changed(water=each) for each in section.water.semi_probabilistic()]
    tried = [_critical(project, scenario, each) for each in models]
    lowest = min(each.factor_of_safety for each in (found, *tried) if each)
    if lowest < (1 - _SAME_FACTOR) * found.factor_of_safety:
        # Sliced alike, only the water differs. The number to quote has the check's own slicing.
        checked = [_critical(project, scenario, each, project.slicing) for each in models]
        lowest = min((each.factor_of_safety for each in checked if each), default=lowest)
        yield (
            "The semi-probabilistic check takes rupture as a step and the unfavourable intrusion "
            f"length. For '{label}' it finds {lowest:.3f} instead of {found.factor_of_safety:.3f}."
        )


def _losses(project: Project) -> Iterator[str]:
    held_by_talud = {
        "the requirement": project.requirement,
        "the safety rule and its factors": project.rule != safety_rule(),
        "the statistics of the water level": project.water_level,
        "the probabilities of the scenarios": len(project.weights) > 1,
        "survived levels": project.survived,
        "the settings for flooding": project.flooding,
        "overtopping": project.overtopping,
        "the cover": project.cover,
        "piping": project.piping,
        "the slicing": project.slicing
        not in (replace(D_STABILITY_SLICING, force_at_bar=False), Slicing()),
    }
    if lost := [name for name, present in held_by_talud.items() if present]:
        yield f"A .stix file has no place for: {', '.join(lost)}."
    if any(isinstance(project.where_in(each), AutomaticSearch) for each in project.scenarios):
        yield "The automatic search becomes one around the plane that it found."
