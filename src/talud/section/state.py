"""The state of the soil: how far its yield stress lies above its effective stress."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from talud.errors import InputError, suggest
from talud.expected import expect, expect_each
from talud.section.lines import MAX_X, Point, Points, as_line, as_point
from talud.section.soils import MAX_STRESS
from talud.section.values import Kind, Parameter, Value, check_range

Measure = Literal["pop", "ocr", "yield_stress"]
STATE_REMEDY = "Give a State, such as State('pop', 20)."
_RANGES = {
    "pop": (0.0, MAX_STRESS, "kPa"),
    "ocr": (1.0, 1000.0, ""),
    "yield_stress": (0.0, MAX_STRESS, "kPa"),
}


@dataclass(frozen=True)
class State:
    """A POP, an OCR or a yield stress, in the conditions of the stage that gives it.

    On a layer it holds throughout. Measured `at` a point, it becomes the POP of that point, which
    then holds throughout. States with the same `name` are one variable; the default is the name
    of the layer's soil.
    """

    measure: Measure
    value: Value
    _: KW_ONLY
    at: Point | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        expect("The measure of a state", self.measure, str, "Give it as State('pop', 20).")
        if self.measure not in _RANGES:
            raise InputError(f"Unknown state '{self.measure}'. {suggest(self.measure, _RANGES)}")
        check_range(self.measure, self.value, *_RANGES[self.measure])
        if self.at is not None:
            object.__setattr__(self, "at", as_point(self.at, "The state point"))

    def parameter(self, default_name: str) -> Parameter:
        name = f"{self.name or default_name}.{self.measure}"
        return Parameter(name, Kind.YIELD_STRESS, self.value)


@dataclass(frozen=True)
class StateLineValue:
    """The state just above and just below a state line, at one x."""

    x: float
    above: State
    below: State

    def __post_init__(self) -> None:
        check_range("x on a state line", self.x, -MAX_X, MAX_X, "m")
        for side in ("above", "below"):
            expect(side, getattr(self, side), State, STATE_REMEDY)
        if self.above.at or self.below.at:
            raise InputError("A state on a state line lies at its x. Leave out its own point.")


@dataclass(frozen=True)
class StateLine:
    """States along a line, for the layers that it bounds or crosses.

    POP is linear between the values of a line, and constant beyond the outer ones. Within a layer
    it is linear from top to bottom. Where there is no line on one side, the layer's own state
    holds at that boundary, or else POP is constant. A POP of zero gives way to the layer's own.
    """

    points: Points
    values: Sequence[StateLineValue]

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", as_line(self.points, "A state line", 2))
        values = expect_each("values", self.values, StateLineValue, "Give a StateLineValue.")
        object.__setattr__(self, "values", tuple(sorted(values, key=lambda each: each.x)))
        if not self.values:
            raise InputError("A state line has no value. Give it at least one, or remove it.")

    def parameters(self) -> list[tuple[Parameter, Parameter]]:
        """The parameters above and below the line, for each of its values."""
        x, z = self.points[0]
        return [
            (
                each.above.parameter(f"above line from ({x:g}, {z:g}) at {each.x:g}"),
                each.below.parameter(f"below line from ({x:g}, {z:g}) at {each.x:g}"),
            )
            for each in self.values
        ]
