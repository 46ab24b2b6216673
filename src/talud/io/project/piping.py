"""The [piping] of a project file, and that of each subsoil."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from talud.errors import at
from talud.io.project.table import Table
from talud.io.project.values import DistributionTable, Quantity, resolved
from talud.io.values.validation import Number
from talud.mechanisms.piping import Piping
from talud.standards import scenario_weights

_NEEDED = (
    "seepage_length",
    "aquifer_thickness",
    "permeability",
    "d70",
    "exit_level",
    "blanket_thickness",
)
_LEVELS = ("exit_level", "polder_level")
# A subsoil that gives the head at the exit in one way drops the other way.
_REPLACES = {"damping": ("leakage_length", "exit_distance"), "leakage_length": ("damping",)}


class PipingTable(Table):
    seepage_length: Quantity | None = None
    aquifer_thickness: Quantity | None = None
    permeability: Quantity | None = None
    d70: Quantity | None = None
    exit_level: Quantity | None = None
    blanket_thickness: Quantity | None = None
    blanket_unit_weight: Quantity | None = None
    polder_level: Quantity | None = None
    damping: Quantity | None = None
    leakage_length: Quantity | None = None
    exit_distance: Number | None = None
    critical_gradient: Quantity | None = None
    uplift_model_factor: Quantity | None = None
    sellmeijer_model_factor: Quantity | None = None
    white_coefficient: Quantity | None = None
    bedding_angle: Quantity | None = None
    particle_unit_weight: Quantity | None = None
    water_unit_weight: Number | None = None
    viscosity: Number | None = None
    schematisation_factor: Number | None = None


class Subsoil(NamedTuple):
    name: str
    probability: float
    piping: PipingTable | None


def read_piping(
    common: PipingTable | None, subsoils: Sequence[Subsoil], defaults: dict[str, Any]
) -> list[Piping]:
    """A seepage path for each subsoil, or a single one if no subsoil has a table of its own."""
    if not any(each.piping for each in subsoils):
        with at("piping"):
            return [_path(common, defaults)] if common else []
    with at("subsoils.probability"):
        weights = scenario_weights([each.probability for each in subsoils])
    common, paths = common or PipingTable.model_construct(), []
    for number, (subsoil, weight) in enumerate(zip(subsoils, weights, strict=True), start=1):
        own = subsoil.piping.given() if subsoil.piping else {}
        dropped = [other for key in own for other in _REPLACES.get(key, ())]
        identity = {"name": subsoil.name or f"subsoil {number}", "probability": weight}
        with at(f"piping of subsoils[{number}]"):
            paths.append(_path(common.under(own, without=dropped), defaults | identity))
    return paths


def _path(table: PipingTable, defaults: dict[str, Any]) -> Piping:
    table.need(*_NEEDED, why="piping")
    given = table.given()
    for key, level in table.given(_LEVELS).items():
        # A level has no natural zero, so it cannot be lognormal by default.
        if isinstance(level, DistributionTable) and not level.given(["distribution"]):
            given[key] = level.under({"distribution": "normal"})
    return Piping(**defaults | resolved(given))
