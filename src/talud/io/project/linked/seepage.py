"""The blanket and the aquifer of each subsoil of a .soil file, for piping."""

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from talud.assumptions import Assumption, listed
from talud.errors import InputError, at
from talud.io.project.linked.soils import MappedSoils
from talud.io.project.piping import PipingTable, Subsoil
from talud.io.project.values import DistributionTable, value_of
from talud.io.soil_model import Profile
from talud.io.values.validation import validate
from talud.section.values import distribution_of, mean_of

_THICKNESS_STD = 0.5  # m
_FROM_LAYERS = {
    "blanket_thickness": "the blanket runs from the exit level to the first aquifer",
    "aquifer_thickness": "the aquifer is all of its layers that touch",
    "blanket_unit_weight": "the blanket's weight is the mean of its layers by thickness",
    "permeability": "the permeability is the mean of the aquifer's layers by thickness",
    "d70": "d70 is that of the aquifer's top layer",
}


class _Part(NamedTuple):
    soil: str
    thickness: float
    aquifer: bool


def seepage_subsoils(
    profiles: Sequence[Profile], common: PipingTable, soils: MappedSoils
) -> tuple[list[Subsoil], list[Assumption]]:
    """What [piping] gives holds for all subsoils. The rest comes from their layers."""
    wanted = [key for key in _FROM_LAYERS if not common.given([key])]
    if not wanted:
        return [], []
    with at("piping"):
        common.need("exit_level", why="a blanket from a .soil file")
    level = common.exit_level
    exit_level = level.mean if isinstance(level, DistributionTable) else level or 0.0
    found, missing = [], []
    for profile in profiles:
        with at(f"profile '{profile.name}'"):
            keys, lacks = _of_profile(_under(profile, exit_level), wanted, soils)
            found.append(Subsoil(profile.name, profile.probability, validate(keys, PipingTable)))
        missing += lacks
    if missing:
        raise InputError(
            f"piping needs {listed(dict.fromkeys(missing))}, which the .soil file does not hold. "
            "Add them there, or give one value for all subsoils in [piping]."
        )
    said = listed(_FROM_LAYERS[key] for key in wanted)
    message = f"In each subsoil of the .soil file, {said}."
    if any(key.endswith("thickness") for key in wanted):
        message += (
            f" A thickness has a standard deviation of {_THICKNESS_STD:g} m, at most half of it."
        )
    return found, [Assumption("piping.subsoils", message, brief="layers from the .soil file")]


def _under(profile: Profile, exit_level: float) -> list[_Part]:
    """The first layer reaches up to the exit, wherever its top is."""
    tops = [exit_level, *(min(each.top, exit_level) for each in profile.layers[1:])]
    bases = [*tops[1:], -math.inf if profile.bottom is None else profile.bottom]
    return [
        _Part(each.soil, round(top - base, 6), each.aquifer)
        for each, top, base in zip(profile.layers, tops, bases, strict=True)
        if top > base
    ]


def _of_profile(
    parts: Sequence[_Part], wanted: Sequence[str], soils: MappedSoils
) -> tuple[dict[str, Any], list[str]]:
    """The keys that are found, and what is missing for the others."""
    blanket = list(takewhile(lambda each: not each.aquifer, parts))
    aquifer = list(takewhile(lambda each: each.aquifer, parts[len(blanket) :]))
    if not aquifer:
        raise InputError(
            "no layer under the exit_level is an aquifer. Mark one, or check that level."
        )
    if math.isinf(aquifer[-1].thickness):
        raise InputError("it has no bottom, so its aquifer has no thickness. Give it one.")
    keys: dict[str, Any] = {
        "blanket_thickness": _thickness(blanket),
        "aquifer_thickness": _thickness(aquifer),
    }
    missing = []
    for key, layers in (
        ("blanket_unit_weight", blanket),
        ("permeability", aquifer),
        ("d70", aquifer[:1]),
    ):
        if key in wanted and layers:
            weight = key == "blanket_unit_weight"
            held = [
                soils.unit_weight(it.soil) if weight else soils.value(it.soil, key) for it in layers
            ]
            name = key.removeprefix("blanket_")
            lacks = [it.soil for it, value in zip(layers, held, strict=True) if value is None]
            missing += [f"the {name} of '{soil}'" for soil in lacks]
            keys |= {} if lacks else {key: _mean(key, held, [it.thickness for it in layers])}
    return {key: keys[key] for key in wanted if key in keys}, missing


def _thickness(parts: Sequence[_Part]) -> float | dict[str, float]:
    total = round(sum(each.thickness for each in parts), 6)
    return {"mean": total, "std": min(_THICKNESS_STD, total / 2)} if parts else 0.0


def _mean(key: str, held: Sequence[Any], thicknesses: Sequence[float]) -> Any:
    """The layers vary together, so their spreads are averaged as their means are."""
    tables = [validate({key: each}, PipingTable) for each in held]
    if len(tables) == 1:
        return held[0]
    values = [value_of(key, getattr(each, key)) for each in tables]
    spreads = list(map(distribution_of, values))

    def averaged(numbers: Sequence[float]) -> float:
        return sum(n * t for n, t in zip(numbers, thicknesses, strict=True)) / sum(thicknesses)

    mean = averaged(list(map(mean_of, values)))
    if not any(spreads):
        return mean
    shift = min(getattr(each, "shift", 0.0) for each in spreads if each)
    table = {"mean": mean, "std": averaged([each.std if each else 0.0 for each in spreads])}
    return table | ({"shift": shift} if 0 < shift < mean else {})
