"""`--project` and `--at`: the section and the cone factor for a cone, and the lines of its POP."""

from dataclasses import replace
from pathlib import Path

from talud.cli.common import kernels
from talud.cli.common.changes import project_changes
from talud.cli.common.numbers import option_number
from talud.cli.site.kinds import Options
from talud.cli.site.lines import comment, quantity, soil_heading
from talud.errors import InputError, at
from talud.io.project import read_project
from talud.io.site.pairs import read_cone_pairs
from talud.io.values.numbers import looks_typed
from talud.section.material import name_below
from talud.studies.project import Scenario
from talud.studies.site.cone import Cone
from talud.studies.site.pop import ConePop, LayerPop, cone_pop


def pop_in_project(cone: Cone, path: Path, options: Options) -> ConePop:
    if options.at is None:
        raise InputError("--project needs the place of the cone along its surface. Add --at X.")
    if path.suffix.casefold() == ".stix":
        raise InputError("--project takes a project file. Make one with 'talud convert'.")
    factor, variation, doubts = _cone_factor(options)
    project = read_project(path, changes=project_changes(options.set, path))
    kernels.prepare()
    with at(path):
        scenarios = _chosen(list(project.scenarios), options.subsoil)
        first, *others = (
            cone_pop(cone, each.section, options.at, cone_factor=factor, variation=variation)
            for each in scenarios
        )
        if any(each.to_dict()["layers"] != first.to_dict()["layers"] for each in others):
            raise InputError(
                f"the scenarios differ at x = {options.at:g}. Say which the cone stands in, with "
                f"--subsoil: {_listed(scenarios)}."
            )
    return replace(first, warnings=(*project.warnings, *doubts, *first.warnings))


def pop_lines(found: ConePop) -> str:
    by_soil: dict[tuple[str, bool], list[LayerPop]] = {}
    own = []
    for each in found.layers:
        if each.pop and _has_own_state(each):
            own.append(comment(f"In the layer of {each.soil} {_extent(each)}: {_pop(each)}"))
        elif each.pop:
            by_soil.setdefault(_soil_table(each), []).append(each)
    if not by_soil and not own:
        return ""
    lines = [comment("For the project file, in place of any pop, ocr or yield_stress."), *own]
    if any(not below for _, below in by_soil):
        lines.append(comment("A pop holds below and beside the dike, unless below_dike has one."))
    if found.section.state_lines:
        lines.append(comment("Where state_lines hold, they go before these."))
    for name in dict.fromkeys(name for name, _ in by_soil):
        lines.append(soil_heading(name))
        for below in (False, True):
            lines += _soil_lines(by_soil[name, below], below) if (name, below) in by_soil else []
    return "\n".join(lines)


def _soil_lines(layers: list[LayerPop], below: bool) -> list[str]:
    lowest = min(layers, key=lambda each: each.pop.characteristic if each.pop else 0)
    line = f"below_dike = {{ {_pop(lowest)} }}" if below else _pop(lowest)
    if len(layers) == 1:
        return [line]
    return [
        f"{line}  {comment(f'the lowest of its {len(layers)} layers')}",
        *(comment(f"or in the layer {_extent(each)}: {_pop(each)}") for each in layers),
    ]


def _pop(layer: LayerPop) -> str:
    assert layer.pop is not None
    return f"pop = {quantity(layer.pop)}"


def _extent(layer: LayerPop) -> str:
    return f"from {layer.top:z.2f} to {layer.bottom:z.2f}"


def _soil_table(found: LayerPop) -> tuple[str, bool]:
    """Its name in the file, and whether the layer takes what that gives for below the dike."""
    soil, state = found.layer.soil, found.layer.state
    if soil.variant_of and soil.name == name_below(soil.variant_of.name):
        return soil.variant_of.name, True
    return soil.name, state is not None and state.name == name_below(soil.name)


def _has_own_state(found: LayerPop) -> bool:
    """Then a POP of its soil would have no effect."""
    name, state = _soil_table(found)[0], found.layer.state
    of_soil = (None, name, name_below(name), found.layer.soil.family)
    return state is not None and state.name not in of_soil


def _cone_factor(options: Options) -> tuple[float | None, float | None, tuple[str, ...]]:
    given, variation = options.cone_factor, options.cone_variation
    with at("--cone-factor"):
        if given is None or looks_typed(given):
            return None if given is None else option_number(given), variation, ()
        pairs = read_cone_pairs(given)
        if not pairs.is_one_soil:
            raise InputError(
                f"{given} has several soils. Run 'talud site' on it, and give the numbers of one."
            )
    fit = pairs.soils[0].cone_factor
    return fit.mean, fit.layer_variation if variation is None else variation, pairs.warnings


def _chosen(scenarios: list[Scenario], wanted: str | None) -> list[Scenario]:
    if not scenarios:
        raise InputError("this project has no layers. Add a surface, soils and layers.")
    if wanted is None:
        return scenarios
    named = [each for each in scenarios if each.name.casefold() == wanted.casefold()]
    numbered = [each for number, each in enumerate(scenarios, start=1) if str(number) == wanted]
    if not named and not numbered:
        raise InputError(f"there is no scenario '{wanted}'. Choose from: {_listed(scenarios)}.")
    return named or numbered


def _listed(scenarios: list[Scenario]) -> str:
    return ", ".join(
        f"{number} ({each.name})" if each.name else str(number)
        for number, each in enumerate(scenarios, start=1)
    )
