"""The loads of a project file, and the traffic preset."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Annotated

from pydantic import Field

from talud.errors import InputError, at, suggest
from talud.io.project.soils import name_below
from talud.io.project.table import Name, Point, Table, numbered
from talud.io.project.values import Quantity, value_of
from talud.io.values.validation import Number, possible
from talud.section import CharacteristicPoints, LineLoad, Soil, UniformLoad
from talud.section.loads import TRAFFIC, TRAFFIC_WIDTH, Load, traffic_load


class LoadTable(Table):
    magnitude: Quantity
    name: Name | None = None
    start: Number = 0.0
    end: Number = 0.0
    at: Point | None = None
    angle: Number = 0.0
    spread: Number = 0.0
    consolidation: dict[str, Number] = Field(default_factory=dict)

    def load(self) -> Load:
        magnitude = value_of("magnitude", self.magnitude)
        shared = self.given(("spread", "name"))
        shared["consolidation"] = with_soils_below(self.consolidation)
        if self.at is not None:
            self.refuse(("start", "end"), "in a line load, which acts 'at' a point")
            return LineLoad(self.at, magnitude, angle=self.angle, **shared)
        self.need("start", "end", why="a load that is not 'at' a point")
        self.refuse(["angle"], "in a uniform load")
        return UniformLoad(self.start, self.end, magnitude, **shared)


class TrafficTable(Table):
    magnitude: Quantity = TRAFFIC
    width: Annotated[Number, Field(gt=0), possible("traffic_width")] = TRAFFIC_WIDTH
    start: Number | None = None
    spread: Number = 0.0
    consolidation: dict[str, Number] = Field(default_factory=dict)

    def load(self, points: CharacteristicPoints | None, soils: Iterable[Soil]) -> Load:
        if points is None:
            raise InputError("there is no crest to put it on. Give the points, or use 'loads'.")
        preset = traffic_load(points.inner_crest, points.direction, soils, width=self.width)
        start = preset.start if self.start is None else self.start
        return UniformLoad(
            start,
            start + self.width,
            value_of("magnitude", self.magnitude),
            spread=self.spread,
            consolidation={**preset.consolidation, **with_soils_below(self.consolidation)},
            name=preset.name,
        )


def read_loads(key: str, tables: Sequence[LoadTable], known: Collection[str]) -> list[Load]:
    """`known` are the names of the soils and layers of the whole file."""
    loads = []
    for place, table in numbered(key, tables):
        with at(place):
            check_names(table.consolidation, known)
            loads.append(table.load())
    return loads


def read_traffic(
    traffic: bool | TrafficTable,
    points: CharacteristicPoints | None,
    soils: Iterable[Soil],
    known: Collection[str],
) -> list[Load]:
    if traffic is False:
        return []
    table = TrafficTable.model_construct() if traffic is True else traffic
    check_names(table.consolidation, known)
    return [table.load(points, soils)]


def check_names(consolidation: Iterable[str], known: Collection[str]) -> None:
    for name in consolidation:
        if name not in known:
            raise InputError(
                f"consolidation: there is no soil or layer '{name}'. {suggest(name, known)}"
            )


def with_soils_below(consolidation: Mapping[str, float]) -> dict[str, float]:
    """What holds for a soil holds for its part below the dike too."""
    return {name_below(name): degree for name, degree in consolidation.items()} | {**consolidation}
