"""A segment of a .soil file, as the subsoils of a project file."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from talud.assumptions import listed
from talud.errors import InputError, at
from talud.io.project.file import (
    LAYER_FORMS,
    MAX_SCENARIOS,
    ModelledSubsoil,
    ProjectFile,
    SubsoilTable,
)
from talud.io.project.layers import LayerTable
from talud.io.project.level import beside
from talud.io.project.linked.seepage import seepage_subsoils
from talud.io.project.linked.segments import chosen_segments
from talud.io.project.linked.soils import MappedSoils
from talud.io.project.linked.tables import SoilModelTable
from talud.io.project.piping import Subsoil
from talud.io.project.water import AquiferTable, SubsoilWater, WaterTable
from talud.io.soil_model import Profile, Segment, read_soil_model
from talud.io.surveys.axis import Profile as Survey
from talud.standards import scenario_weights

AQUIFER = "aquifer"  # the name of each layer that the file marks as one


def is_for_slope(file: ProjectFile) -> bool:
    return bool(file.dike_soil) or not (file.piping or file.cover)


class ModelledGround:
    """`file` is the project file with the subsoils, their soils and their aquifer filled in."""

    def __init__(
        self, table: SoilModelTable, file: ProjectFile, folder: Path, survey: Survey | None
    ) -> None:
        file.refuse(LAYER_FORMS, "beside a .soil file, which gives the layers")
        model = read_soil_model(beside(folder, table.file))
        for_slope = is_for_slope(file)
        if not (for_slope or file.piping):
            raise InputError("they have no effect without a dike_soil or [piping]. Remove them.")
        chosen = chosen_segments(model, table, survey, slope=for_slope, piping=bool(file.piping))
        self.warnings, self.assumptions = chosen.warnings, chosen.assumptions
        self.file = file
        self.piping_subsoils: Sequence[Subsoil] = ()
        soils = MappedSoils(model.materials, table.soils, file.soils)
        if chosen.slope:
            file.need("surface", "dike_soil", why="a .soil file")
            self._slope(_usable(chosen.slope), soils)
        else:
            self.file = file.under({}, without=["soils"])
        if chosen.piping and file.piping:
            self.piping_subsoils, assumed = seepage_subsoils(
                _usable(chosen.piping), file.piping, soils
            )
            self.assumptions += assumed
        self.warnings += soils.warnings

    def _slope(self, profiles: Sequence[Profile], soils: MappedSoils) -> None:
        layers = [layer for each in profiles for layer in each.layers]
        aquifers = {layer.soil for layer in layers if layer.aquifer}
        spare = [self.file.dike_soil, self.file.berm.soil if self.file.berm else None]
        tables = soils.completed([each.soil for each in layers], filter(None, spare), aquifers)
        self.assumptions += soils.assumptions()
        water, between = self._with_aquifer(profiles)
        subsoils = tuple(_subsoil(each, soils.names, self.file, between) for each in profiles)
        changes = {"subsoils": subsoils, "soils": tables} | ({"water": water} if water else {})
        self.file = self.file.under(changes)

    def _with_aquifer(
        self, profiles: Sequence[Profile]
    ) -> tuple[WaterTable | None, AquiferTable | None]:
        """The water with its aquifer named, and an intermediate one for subsoils that have two."""
        water = self.file.water
        if water is None or water.dike_type in (None, "sand-on-sand"):
            return water, None
        if water.dike_type == "clay-on-sand" and water.intrusion_length == 0:
            return water, None
        main = water.aquifer or AquiferTable.model_construct()
        between = water.intermediate_aquifer
        if between and not between.layer:
            between = between.under({"layer": AQUIFER})
            water = water.under({}, without=["intermediate_aquifer"])
        else:
            between = None
        if main.layer:
            return water, between
        if bare := [each.name for each in profiles if not any(it.aquifer for it in each.layers)]:
            raise InputError(
                f"no layer is marked as an aquifer in {listed(map(repr, bare))}. Mark one in "
                "D-Soil Model, or name a soil as the 'layer' of water.aquifer."
            )
        return water.under({"aquifer": main.under({"layer": AQUIFER})}), between


def _usable(segment: Segment) -> list[Profile]:
    """Those that may occur, each with a name of its own."""
    with at(f"segment '{segment.title}'"):
        found = [each for each in segment.subsoils if each.probability or each.fault]
        if faults := [f"the profile '{each.name}' {each.fault}." for each in found if each.fault]:
            raise InputError(" Also, ".join(faults[:10]))
        if not 0 < len(found) <= MAX_SCENARIOS:
            raise InputError(f"it has {len(found)} subsoils. Give it 1 to {MAX_SCENARIOS}.")
        scenario_weights([each.probability for each in found])
    return found


def _subsoil(
    profile: Profile, names: Mapping[str, str], file: ProjectFile, between: AquiferTable | None
) -> SubsoilTable:
    keys: dict[str, Any] = {"name": profile.name, "probability": profile.probability}
    keys["layers"] = tuple(_layers(profile, names))
    if profile.bottom is not None and not file.given(["bottom"]):
        keys["bottom"] = profile.bottom
    # An aquifer at the ground lies under no blanket.
    covered = [marked for marked, _ in groupby(each.aquifer for each in profile.layers)][1:]
    if between and sum(covered) > 1:
        keys["water"] = SubsoilWater.model_construct(intermediate_aquifer=between)
    return ModelledSubsoil.model_construct(**keys)


def _layers(profile: Profile, names: Mapping[str, str]) -> Iterator[LayerTable]:
    for each in profile.layers:
        keys: dict[str, Any] = {"name": AQUIFER} if each.aquifer else {}
        yield LayerTable.model_construct(soil=names[each.soil], top=each.top, **keys)
