"""What is unusual in the soils, states, loads and water of a section."""

from collections.abc import Iterator

from talud.errors import InputError
from talud.groundwater import Seepage
from talud.mechanisms.inner_slope.annual import crest_level
from talud.notices import Notice
from talud.ranges import RANGES, refuse_no_data
from talud.section import LineLoad, Section, Soil, WaterLines
from talud.section.dry import water_misses_soil
from talud.section.plausible import DRY_MARGIN, check_level, value_doubts
from talud.section.survey.sides import WET_GROUND, ground_levels
from talud.section.survey.stray import stray_doubts
from talud.section.values import Kind, Parameter, mean_of

_QUANTITIES = {
    Kind.STRENGTH_RATIO: "strength_ratio",
    Kind.STRENGTH_EXPONENT: "strength_exponent",
    Kind.COHESION: "cohesion",
    Kind.FRICTION_ANGLE: "friction_angle",
    Kind.DILATANCY: "dilatancy",
    Kind.STRENGTH_TABLE: "table_factor",
}
_EXCHANGED = (("strength_ratio", "strength_exponent"), ("cohesion", "friction_angle"))
_OF_SEEPAGE = (
    "intrusion_length",
    "phreatic_offset",
    "phreatic_fall",
    "berm_offset",
    "toe_offset",
    "entry_height",
    "exit_height",
    "daily_level_std",
    "daily_head_std",
    "rupture_start",
    "rupture_end",
)
DAILY_LEVELS = (
    "mean_level",
    "polder_level",
    "daily_outer_level",
    "daily_inner_level",
    "daily_outer_head",
    "daily_inner_head",
)
HIGHEST_DIKE = 100.0  # m
_DEEPEST_POLDER_LEVEL = 4.0  # m under the land
_UNDER_POLDER = 2.5  # m, of a daily level or head on the land side
_DEEPEST_DAILY_LEVEL = 8.0  # m under the lower side; a river may run deep in its summer bed


def section_doubts(section: Section) -> list[Notice]:
    """Of all its stages, each warning once. Raises InputError on what cannot be."""
    found = list(_surface_doubts(section))
    soils = {id(each.soil): each.soil for stage in section.stages for each in stage.layers}
    # A soil's twin below the dike mostly repeats its numbers, so the shorter name comes first.
    told: list[tuple[str, str]] = []
    for soil in sorted(soils.values(), key=lambda soil: len(soil.name)):
        for doubt in _soil_doubts(soil):
            text = doubt.replace(soil.name, "")
            if not any(text == same and soil.name.startswith(f"{name} ") for name, same in told):
                told.append((soil.name, text))
                found.append(doubt)
    for parameter in section.parameters.values():
        if parameter.kind is Kind.YIELD_STRESS:
            found += value_doubts(parameter.name, parameter.value, parameter.name.split(".")[-1])
    for number, stage in enumerate(section.stages):
        if water_misses_soil(stage):
            place = f" of stage '{stage.name or number}'" if len(section.stages) > 1 else ""
            text = f"the water{place} lies under all soil, so that is dry. Check its level."
            found.append(Notice("dry-soil", text))
        for load in stage.loads:
            quantity = "line_load" if isinstance(load, LineLoad) else "uniform_load"
            found += value_doubts(load.parameter().name, load.magnitude, quantity)
    floor = "minimum_effective_stress"
    found += value_doubts(floor, section.minimum_effective_stress, floor)
    return list(dict.fromkeys([*found, *water_doubts(section)]))


def water_doubts(section: Section) -> Iterator[Notice]:
    """Of the last stage."""
    water = section.water
    yield from value_doubts(
        "water.unit_weight", getattr(water, "unit_weight", None), "water_unit_weight"
    )
    if isinstance(water, WaterLines):
        key = "pore_pressure_ratio"
        yield from value_doubts(f"water.{key}", water.pore_pressure_ratio, key)
        yield from _drawn_doubts(water, section)
    elif isinstance(water, Seepage):
        for key in _OF_SEEPAGE:
            yield from value_doubts(f"water.{key}", getattr(water, key), key)
        for name in ("aquifer", "intermediate_aquifer"):
            for key in ("outer_leakage_length", "inner_leakage_length"):
                length = getattr(getattr(water, name), key, None)
                yield from value_doubts(f"water.{name}.{key}", length, key)
        if water.dupuit:
            key, ratio = "water.dupuit.recharge", water.dupuit.recharge / water.dupuit.conductivity
            yield from value_doubts(f"{key} over the conductivity", ratio, "recharge_ratio")
        yield from _daily_doubts(water, section)


def _surface_doubts(section: Section) -> Iterator[Notice]:
    x, z = section.surface.T
    for extreme in (z.argmin(), z.argmax()):
        refuse_no_data(f"the level of the surface at x = {x[extreme]:g}", float(z[extreme]))
    yield from stray_doubts(section.surface)
    if (height := z.max() - z.min()) > HIGHEST_DIKE:
        text = f"the surface is {height:g} m high. Give it in metres, not centimetres."
        yield Notice("unusual-level", text)


def _soil_doubts(soil: Soil) -> Iterator[Notice]:
    for above in (False, True):
        weight = soil.weight_parameter(above)
        yield from value_doubts(weight.name, weight.value, weight.name.split(".")[-1])
        given = {_QUANTITIES[each.kind]: each for each in soil.strength_parameters(above)}
        if "friction_angle" in given and mean_of(given["friction_angle"].value) == 0:
            given["undrained_strength"] = given.pop("cohesion")
        for one, other in _EXCHANGED:
            if _fit_exchanged(given, one, other):
                first, second = given.pop(one), given.pop(other)
                yield Notice(
                    "exchanged-values",
                    f"{first.name} is {mean_of(first.value):g} and {other} is "
                    f"{mean_of(second.value):g}. They look exchanged: {_usual(one)}, and "
                    f"{_usual(other)}. If so, swap them.",
                )
        for quantity, parameter in given.items():
            yield from value_doubts(parameter.name, parameter.value, quantity)
        if table := getattr(soil.strength_where(above), "points", None):
            key = f"the largest strength in the table of {soil.name}"
            yield from value_doubts(key, max(strength for _, strength in table), "table_strength")


def _fit_exchanged(given: dict[str, Parameter], one: str, other: str) -> bool:
    if one not in given or other not in given:
        return False
    first, second = mean_of(given[one].value), mean_of(given[other].value)
    fits_first, fits_second = RANGES[one].is_usual, RANGES[other].is_usual
    as_given = fits_first(first) and fits_second(second)
    return not as_given and first > second and fits_first(second) and fits_second(first)


def _usual(quantity: str) -> str:
    allowed = RANGES[quantity]
    return f"{quantity} is usually {allowed.shown(allowed.usual or allowed.possible, 'to')}"


def _drawn_doubts(water: WaterLines, section: Section) -> Iterator[Notice]:
    """Only warnings, as another program may have drawn a line far away to switch it off."""
    heads = [line for each in water.reference_lines for line in (each.head, each.head_below)]
    for key, lines in (("the phreatic line", [water.phreatic]), ("a head line", heads)):
        levels = [z for line in lines for _, z in line or ()]
        try:
            for level in (min(levels), max(levels)) if levels else ():
                check_level(f"a level of {key}", level, section, DRY_MARGIN)
        except InputError as error:
            yield Notice("unusual-level", str(error))


def _daily_doubts(water: Seepage, section: Section) -> Iterator[Notice]:
    crest = crest_level(section)
    outside, land = ground_levels(section.surface, water.points)
    for name in DAILY_LEVELS:
        if (value := getattr(water, name)) is None:
            continue
        key, level, of_polder = f"water.{name}", mean_of(value), name == "polder_level"
        check_level(key, level, section, under=DRY_MARGIN)
        place, top = ("the ground on the land side", land) if of_polder else ("the crest", crest)
        ground = land if of_polder else min(outside, land)
        if level > top + WET_GROUND:
            doubt = f"{level - top:.1f} m above {place}"
        elif level < ground - (_DEEPEST_POLDER_LEVEL if of_polder else _DEEPEST_DAILY_LEVEL):
            doubt = f"{ground - level:.1f} m under the ground"
        elif "inner" in name and (drop := mean_of(water.polder_level) - level) > _UNDER_POLDER:
            doubt = f"{drop:.1f} m under the polder level"
        else:
            yield from value_doubts(key, value, "level")
            continue
        yield Notice(
            "unusual-level",
            f"{key} is {level:g}, which is {doubt}. Give it as a level, not as a depth, in "
            "metres and with its sign.",
        )
