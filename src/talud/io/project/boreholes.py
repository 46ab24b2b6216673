"""Layers by their depth in boreholes, as layers by their tops."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from talud.assumptions import Assumption, listed
from talud.errors import InputError, at
from talud.io.project.layers import LayerTable, check_depth
from talud.io.project.soils import MEASURES, StateTable
from talud.io.project.table import Name, Point, Table, numbered
from talud.io.values.validation import Number
from talud.notices import Notice, placed
from talud.ranges import refuse_no_data
from talud.section import CharacteristicPoints
from talud.section.lines import Points, level_at
from talud.section.section import MAX_LAYERS
from talud.section.survey.boreholes import JoinedLayer, Kind, Log, Unsure, joined_layers

_DEEPEST = 100.0  # m; more is centimetres
_ROUNDING = 0.005  # m
_OFF_THE_GROUND = 0.5  # m


class BoreholeLayerTable(StateTable):
    soil: Name
    name: Name | None = None
    start: Number | None = Field(None, alias="from")
    end: Number | None = Field(None, alias="to")


class BoreholeTable(Table):
    name: str = ""
    x: Number | None = None
    position: Point | None = None
    ground_level: Number | None = None
    layers: Annotated[tuple[BoreholeLayerTable, ...], Field(min_length=1, max_length=100)]


@dataclass(frozen=True)
class _Borehole:
    """`layers` are the places and tables of each layer of the log: equal ones in a row are one."""

    title: str
    log: Log
    layers: Sequence[Sequence[tuple[str, BoreholeLayerTable]]]
    in_dike: bool


class Boreholes:
    """`layers` are those of the section, each with the place where the file first gives it."""

    def __init__(
        self,
        key: str,
        tables: Sequence[BoreholeTable],
        surface: Points,
        points: CharacteristicPoints,
        dike_soil: str,
    ) -> None:
        self._surface, self._dike_soil = surface, dike_soil
        self._toes = sorted((points.outer_toe, points.inner_toe))
        self._above_the_toes = max(float(level_at(surface, x)) for x in self._toes)
        self._above_the_toes += _OFF_THE_GROUND
        self.warnings: list[str] = []
        holes = [self._borehole(*each) for each in numbered(key, tables)]
        holes.sort(key=lambda each: each.log.x)
        for one, other in pairwise(holes):
            if other.log.x - one.log.x < 0.1:
                raise InputError(
                    f"{one.title} and {other.title} both lie at x = {one.log.x:g}. Keep one, or "
                    "give each a subsoil of its own."
                )
        joined, unsure = joined_layers([each.log for each in holes], surface, points)
        self.warnings += [placed(key, _ends_early(each, holes[each.log])) for each in unsure]
        if len(joined) > MAX_LAYERS:
            raise InputError(f"{key}: they give over {MAX_LAYERS} layers. Merge thin ones.")
        self.layers = [_layer(each, holes) for each in joined]
        self.assumption = _assumption(joined, holes)
        if all(each.in_dike for each in holes):
            text = (
                "none lies beside the dike. Soft layers are pressed together under it, so they "
                "are thicker at the toe than is drawn. Add a borehole there."
            )
            self.warnings.append(placed(key, Notice("boreholes-in-dike", text)))

    def _borehole(self, place: str, table: BoreholeTable) -> _Borehole:
        with at(place):
            x = self._x(table)
            ground = self._ground(place, table, x)
        depths = _depths(place, table.layers)
        rows = list(zip(numbered(f"{place}.layers", table.layers), depths, strict=False))
        between_toes, in_dike = self._toes[0] < x < self._toes[1], False
        while between_toes and rows and rows[0][0][1].soil == self._dike_soil:
            (where, layer), _ = rows.pop(0)
            with at(where):
                layer.refuse(("name", *MEASURES), "in the dike body, which is all of the dike_soil")
            in_dike = True
        if not rows:
            raise InputError(
                f"{place}: it ends in the dike body. Add the layers under it, or leave it out."
            )
        kinds: list[Kind] = []
        levels: list[float] = []
        layers: list[list[tuple[str, BoreholeLayerTable]]] = []
        for (where, layer), depth in rows:
            if kinds[-1:] != [kind := (layer.soil, layer.name or "")]:
                kinds.append(kind)
                levels.append(round(ground - depth, 6))
                layers.append([])
            layers[-1].append((where, layer))
        if between_toes and levels[0] > self._above_the_toes:
            self._above_the_ground(layers[0][0][0], kinds[0][0], in_dike)
        log = Log(x, tuple(kinds), (*levels, round(ground - depths[-1], 6)))
        return _Borehole(f"'{table.name}'" if table.name else place, log, layers, in_dike)

    def _x(self, table: BoreholeTable) -> float:
        if table.position is not None:
            raise InputError(
                "a position needs a surface from a survey in the national grid. Give x instead."
            )
        table.need("x", why="the place of a borehole in the cross-section")
        x, (left, _), (right, _) = table.x or 0.0, self._surface[0], self._surface[-1]
        if not left <= x <= right:
            raise InputError(
                f"it lies at x = {x:g}, but the surface runs from {left:g} to {right:g}. "
                "Give the x at which it counts."
            )
        return x

    def _ground(self, place: str, table: BoreholeTable, x: float) -> float:
        surface = float(level_at(self._surface, x))
        if table.ground_level is None:
            return surface
        refuse_no_data("ground_level", table.ground_level)
        check_depth("ground_level", table.ground_level, [z for _, z in self._surface])
        if abs(table.ground_level - surface) > _OFF_THE_GROUND:
            text = (
                f"its ground_level is {table.ground_level:g}, but the surface at x = {x:g} lies at "
                f"{surface:.2f}. The depths count from {table.ground_level:g}. Check its sign, "
                "and x."
            )
            self.warnings.append(placed(place, Notice("borehole-off-surface", text)))
        return table.ground_level

    def _above_the_ground(self, place: str, soil: str, under_dike_soil: bool) -> None:
        if not under_dike_soil:
            raise InputError(
                f"{place}: the borehole lies in the dike, but starts with '{soil}' and not with "
                f"the dike_soil, '{self._dike_soil}'. Start it with that, or draw the layers as "
                "polygons."
            )
        text = (
            f"'{soil}' lies higher than both toes, but is taken as a layer of the ground, which "
            "runs on beside the dike. If it is a core, draw the layers as polygons."
        )
        self.warnings.append(placed(place, Notice("layer-in-dike", text)))


def _depths(place: str, layers: Sequence[BoreholeLayerTable]) -> list[float]:
    """Of each top, and of the end. A last layer without an end has the depth of its top."""
    depths: list[float] = []
    reached: float | None = 0.0
    for where, layer in numbered(f"{place}.layers", layers):
        with at(where):
            for key, depth in (("from", layer.start), ("to", layer.end)):
                _check_depth(key, depth)
            if (start := reached if layer.start is None else layer.start) is None:
                raise InputError("it has no 'from', and the layer above no 'to'. Give one of both.")
            if reached is not None and abs(start - reached) > _ROUNDING:
                above = f"the layer above ends at {reached:g}" if depths else "it is the first"
                raise InputError(f"it starts at a depth of {start:g}, but {above}. Make them meet.")
            if (depths and start <= depths[-1]) or (layer.end is not None and layer.end <= start):
                raise InputError(
                    "a layer has no thickness here. List them from the top down, by their depth "
                    "under the ground and not by their thickness."
                )
        depths.append(start)
        reached = layer.end
    return [*depths, depths[-1] if reached is None else reached]


def _check_depth(key: str, depth: float | None) -> None:
    if depth is not None and depth < 0:
        raise InputError(
            f"'{key}' is {depth:g}, but a depth counts down from the ground level, and is "
            "positive. For levels, give 'layers' with their tops in place of boreholes."
        )
    if depth is not None and depth > _DEEPEST:
        raise InputError(f"'{key}' is {depth:g}. Give the depth in metres, not centimetres.")


def _layer(joined: JoinedLayer, holes: Sequence[_Borehole]) -> tuple[str, LayerTable]:
    parts = [part for log, layer in joined.found.items() for part in holes[log].layers[layer]]
    states = [(place, state) for place, table in parts if (state := table.given(MEASURES))]
    for (first, state), (place, other) in pairwise(states):
        if other != state:
            raise InputError(
                f"{place}: this is one layer with {first}, but they differ in their state. "
                "Give it once, or give the layers different names."
            )
    soil, name = joined.kind
    keys: dict[str, Any] = {"soil": soil, "top": list(joined.top)} | (
        {"name": name} if name else {}
    )
    place, state = states[0] if states else (parts[0][0] if parts else "boreholes", {})
    return place, LayerTable.model_construct(**keys | state)


def _ends_early(unsure: Unsure, hole: _Borehole) -> Notice:
    soil, other = (name or soil for soil, name in (hole.log.kinds[-1], unsure.between))
    taken = (
        f"It is taken as a lens, with their '{other}' under it"
        if unsure.is_lens
        else f"It is taken to be that layer, so their '{other}' thins out there"
    )
    text = (
        f"{hole.title} ends at {hole.log.levels[-1]:g} m in '{soil}', which the deeper ones have "
        f"from {unsure.deeper:.1f} m down. {taken}. If you know better, add the layers under it."
    )
    return Notice("borehole-ends-early", text)


def _assumption(joined: Sequence[JoinedLayer], holes: Sequence[_Borehole]) -> Assumption:
    if len(holes) == 1:
        how = f"The layers of {holes[0].title} run on level across the section."
    else:
        how = "Layers run straight from one borehole to the next, and level past the outer ones."
    ends = list(_thinning_out(joined, holes))
    message = " ".join([how, *ends, "The first layer reaches the ground."])
    brief = f"layers from {len(holes)} borehole{'s' * (len(holes) > 1)}"
    brief += f", of which {len(ends)} thin{'s' * (len(ends) == 1)} out" if ends else ""
    return Assumption("boreholes", message, brief=brief)


def _thinning_out(joined: Sequence[JoinedLayer], holes: Sequence[_Borehole]) -> Iterator[str]:
    for layer in joined:
        near = [log for log in layer.absent if {log - 1, log + 1} & layer.found.keys()]
        if near:
            log, number = min(layer.found.items())
            yield (
                f"The '{layer.kind[1] or layer.kind[0]}' from {holes[log].log.levels[number]:g} m "
                f"in {holes[log].title} ends at {listed(holes[each].title for each in near)}."
            )
