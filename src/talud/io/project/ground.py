"""The ground of one subsoil in each of its stages, still without water and loads."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import pairwise

from talud.assumptions import Assumption
from talud.errors import InputError, at
from talud.io.project.boreholes import Boreholes
from talud.io.project.file import (
    LAYER_FORMS,
    FillTable,
    ModelledSubsoil,
    ProjectFile,
    SectionTable,
    StageTable,
    SubsoilTable,
)
from talud.io.project.layers import LayerTable, PointsTable, check_depth, read_state_lines
from talud.io.project.loads import check_names, with_soils_below
from talud.io.project.soils import Material, Soils, uses_state
from talud.io.project.standard_profile import fitted_to_ground, usable_bottom
from talud.io.project.table import numbered
from talud.notices import Notice
from talud.ranges import refuse_no_data
from talud.section import CharacteristicPoints, Layer, Section, State, layers_from_strata
from talud.section.lines import Points, as_line
from talud.section.loads import among
from talud.section.section import MAX_VERTICES, check_size
from talud.studies.plausible.section import HIGHEST_DIKE

_DEEPEST_CORNER = -1000.0  # m; down to here, a polygon may be drawn as a base without an end


class Ground:
    """`table` is the top of the file with the keys of the subsoil in place of its own."""

    def __init__(self, file: ProjectFile, subsoil: SubsoilTable, place: str, soils: Soils) -> None:
        keys = SectionTable.model_fields
        common = file.under({}, without=LAYER_FORMS) if subsoil.given(LAYER_FORMS) else file
        self.table = SectionTable.model_construct(**common.given(keys) | subsoil.given(keys))
        self._subsoil, self._place, self._soils = subsoil, place, soils
        self._seen: set[str] = set()
        self.known = known_names(file, soils)
        self.warnings: list[str] = []
        self.assumptions: list[Assumption] = []
        self.points: CharacteristicPoints | None = None
        self.stages: list[Section] = []
        for place, stage in self.stage_tables():
            self.stages.append(self._stage(place, stage))

    def key(self, key: str) -> str:
        """Where the file gives a key."""
        return f"{self._place}.{key}" if self._subsoil.given([key]) else key

    def stage_tables(self) -> list[tuple[str, StageTable]]:
        listed = list(numbered(self.key("stages"), self.table.stages))
        return listed or [(self._place or "layers", StageTable.model_construct())]

    def _no_effect(self, text: str) -> None:
        self.warnings.append(Notice("no-effect", text))

    def _stage(self, place: str, stage: StageTable) -> Section:
        lines = read_state_lines(f"{place}.state_lines", stage.state_lines)
        cuts = _lines(f"{place}.excavations", stage.excavations)
        if not self.stages:
            section = self._first(place, stage)
        elif stage.layers:
            key = f"{place}.layers"
            layers = self._layers(key, list(numbered(key, stage.layers)))
            with at(place):
                section = Section(layers, previous=self.stages[-1])
        else:
            section = self.stages[-1].next_stage()
        with at(place):
            if cuts:
                section = section.changed(excavations=[*section.excavations, *cuts])
            if stage.fill:
                section = self._filled(section, stage.fill)
            _ = section.geometry
            return section.changed(state_lines=[*section.state_lines, *lines], name=stage.name)

    def _first(self, place: str, stage: StageTable) -> Section:
        table = self.table
        with at(self._place) if self._place else nullcontext():
            form = table.one_of(LAYER_FORMS)
        if bool(form) == bool(stage.layers):
            raise InputError(
                f"{place}: layers are given here and for the subsoil. Keep one of both."
                if stage.layers
                else f"{self._place or 'the file'} has no layers. Give 'layers', from the top down."
            )
        if stage.fill:
            raise InputError(f"{place}: fill needs a stage before it. Add one, if only a name.")
        key = self.key(form) if form else f"{place}.layers"
        layers = self._layers(key, self._first_layers(key, stage.layers or table.layers))
        lines = read_state_lines(self.key("state_lines"), table.state_lines)
        cuts = _lines(self.key("excavations"), table.excavations)
        with at(key):
            section = Section(layers, state_lines=lines, excavations=cuts)
            surface = [(x, z) for x, z in section.surface]
        if self.points is None:
            self.points = self._points(surface, needed=False)
        return section

    def _first_layers(self, key: str, typed: Sequence[LayerTable]) -> list[tuple[str, LayerTable]]:
        """With their places. Boreholes and a .soil file need the dike, to give layers by tops."""
        if self.table.boreholes:
            surface, points = self._dike("a borehole")
            dike_soil = self.table.dike_soil or ""
            for place, borehole in numbered(key, self.table.boreholes):
                for inner, layer in numbered(f"{place}.layers", borehole.layers):
                    with at(f"{inner}.soil"):
                        self._soils.use(layer.soil)
            drawn = Boreholes(key, self.table.boreholes, surface, points, dike_soil)
            self.warnings += drawn.warnings
            self.assumptions.append(drawn.assumption)
            return drawn.layers
        if isinstance(self._subsoil, ModelledSubsoil):
            surface, points = self._dike("a .soil file")
            typed = fitted_to_ground(typed, surface, points)
            if self._subsoil.given(["bottom"]) and not usable_bottom(
                self.table.bottom, typed, surface
            ):
                self.table = self.table.under({}, without=["bottom"])
            return [(f"{self._place}, {each.soil}", each) for each in typed]
        return list(numbered(key, typed))

    def _dike(self, why: str) -> tuple[Points, CharacteristicPoints]:
        self.table.need("surface", "dike_soil", why=why)
        with at(self.key("surface")):
            surface = surface_line(self.table.surface or [])
        self.points = self.points or self._points(surface, needed=True)
        assert self.points is not None
        return surface, self.points

    def _filled(self, section: Section, fill: FillTable) -> Section:
        with at("fill"):
            material = self._material(fill.soil)
            check_names(fill.consolidation, self.known)
            degrees = among(with_soils_below(fill.consolidation), section.layer_names)
            filled = section.with_elevation(fill.line, material.soil, consolidation=degrees)
        self._seen.add(fill.soil)
        layers = [
            replace(each, state=material.state) if each.soil is material.soil else each
            for each in filled.layers
        ]
        return filled.changed(layers=layers, previous=section.previous)

    def _material(self, name: str) -> Material:
        """A soil brings its state once. After that it keeps the yield stress that it has."""
        material = self._soils.use(name)
        return replace(material, state=None, state_below=None) if name in self._seen else material

    def _layers(self, key: str, tables: Sequence[tuple[str, LayerTable]]) -> list[Layer]:
        parts = []
        for number, (place, table) in enumerate(tables, start=1):
            with at(f"{place}.soil"):
                material = self._material(table.soil)
            with at(place):
                own = table.own_state(number)
            if own and not uses_state(material.soil) and not self.table.stages:
                self._no_effect(f"{place}: {own.measure} has no effect in this soil.")
            parts.append((place, table, material, own))
        layers = self._polygons(parts) if tables[0][1].polygon else self._strata(key, parts)
        self._seen |= {table.soil for _, table in tables}
        return layers

    def _polygons(self, parts: list[tuple[str, LayerTable, Material, State | None]]) -> list[Layer]:
        if not self.stages:
            for key in self.table.given(("surface", "dike_soil", "bottom")):
                self._no_effect(f"{self.key(key)} has no effect on layers that are polygons.")
        present = {name for _, table, _, _ in parts for name in (table.soil, table.name) if name}
        below = {table.soil for _, table, _, _ in parts if table.below_dike}
        layers = []
        for place, table, material, own in parts:
            if material.differs_below and table.soil not in below:
                self._no_effect(
                    f"soils.{table.soil}: its values below the dike have no effect. "
                    "Give a polygon below_dike = true."
                )
            with at(place):
                for number, (_, z) in enumerate(table.polygon or (), start=1):
                    if not _DEEPEST_CORNER < z < 0:
                        refuse_no_data(f"polygon: the level of point {number}", z)
                check_names(table.consolidation, self.known)
                layers.append(table.layer(material, own, among(table.consolidation, present)))
        return layers

    def _strata(
        self, key: str, parts: list[tuple[str, LayerTable, Material, State | None]]
    ) -> list[Layer]:
        table = self.table
        with at(key):
            parts[0][1].need("top", why="a first layer without a polygon")
        surface, points = self._dike("a list of layers by their tops")
        levels = [z for _, z in surface]
        with at(self.key("dike_soil")):
            soil, state = self._material(table.dike_soil or "").where(below_dike=True)
        self._seen.add(table.dike_soil or "")
        strata = []
        for place, layer, material, own in parts:
            with at(place):
                if isinstance(layer.top, list):
                    _refuse_gaps("top: ", layer.top)
                else:
                    refuse_no_data("top", layer.top or 0.0)
                strata.append(layer.stratum(material, own, levels))
        if table.bottom is not None:
            refuse_no_data(self.key("bottom"), table.bottom)
            check_depth(self.key("bottom"), table.bottom, levels)
        disorder = _rising_top([(place, layer) for place, layer, _, _ in parts])
        try:
            with at(key):
                layers = layers_from_strata(
                    surface,
                    strata,
                    points=points,
                    dike_soil=soil,
                    dike_state=state,
                    bottom=table.bottom,
                )
        except InputError:
            if disorder:
                raise InputError(disorder) from None
            raise
        if disorder:  # the first layer is still there, where the ground is higher than both tops
            self.warnings.append(Notice("layer-order", disorder))
        return layers

    def _points(self, surface: Points, *, needed: bool) -> CharacteristicPoints | None:
        given, direction = self.table.points, self.table.direction
        with at(self.key("points")):
            if isinstance(given, PointsTable):
                points = CharacteristicPoints(**given.given())
                points.check_on(surface)
                if direction not in (None, points.direction):
                    raise InputError("they have the water on the other side. Remove water_side.")
                return points
            if not given and needed:
                raise InputError("layers by their tops need the points. Remove 'points = false'.")
        try:
            with at(self.key("surface")):
                return CharacteristicPoints.detect(surface, direction=direction) if given else None
        except InputError:
            if needed:
                raise
        text = (
            "No dike is found in the layers, so planes may slide either way. "
            "Give 'points', or 'points = false'."
        )
        self.warnings.append(Notice("no-dike-found", text))
        return None


def surface_line(points: Points) -> Points:
    check_size("vertices", len(points), MAX_VERTICES)
    _refuse_gaps("", points)
    surface = as_line(points, "The surface", 2)
    levels = [z for _, z in surface]
    if (height := max(levels) - min(levels)) > HIGHEST_DIKE:
        raise InputError(f"it is {height:g} m high. Give it in metres, not centimetres.")
    return surface


def _refuse_gaps(key: str, line: Points) -> None:
    for number, (x, z) in enumerate(line, start=1):
        refuse_no_data(f"{key}the level of point {number}, at x = {x:g},", z)


def _rising_top(layers: Sequence[tuple[str, LayerTable]]) -> str | None:
    """The first top that is above the one before it. Lines may cross, so only levels count."""
    for (_, upper), (place, lower) in pairwise(layers):
        if isinstance(upper.top, float) and isinstance(lower.top, float) and lower.top > upper.top:
            sign = f"if its minus is missing, write {-lower.top:g}. Else" if lower.top > 0 else "so"
            return (
                f"{place}: the top of '{lower.soil}' is {lower.top:g}, which is above that of "
                f"'{upper.soil}' before it, at {upper.top:g}. A top is a level, not a depth: "
                f"{sign} list the layers from the top down."
            )
    return None


def known_names(file: ProjectFile, soils: Soils) -> set[str]:
    """The names of all soils and layers in a file."""
    sections: list[SectionTable] = [file, *file.subsoils]
    lists = [each.layers for each in sections]
    lists += [stage.layers for each in sections for stage in each.stages]
    logs = [borehole.layers for each in sections for borehole in each.boreholes]
    names = {layer.name for layers in lists for layer in layers if layer.name}
    names |= {layer.name for layers in logs for layer in layers if layer.name}
    return names | {soil.name for soil in soils.all()}


def _lines(key: str, lines: Sequence[Points]) -> list[Points]:
    return [as_line(line, place, 2) for place, line in numbered(key, lines)]
