"""A section in which each characteristic strength and state has become a distribution."""

import math
from dataclasses import fields, replace
from itertools import combinations
from typing import Any

import numpy as np

from talud.probability import Lognormal, Normal
from talud.section import Layer, MohrCoulomb, Section, Shansep, Soil, State, StateLine, Values
from talud.section.lines import Point, level_at
from talud.section.soils import Strength
from talud.section.values import (
    CHARACTERISTIC_PROBABILITY,
    Kind,
    Parameter,
    Uncertain,
    Value,
    distribution_of,
    mean_of,
)
from talud.stability import stresses_at
from talud.studies.estimate.spreads import SoilSpreads

_DEVIATIONS = -float(Normal(0, 1).quantile(CHARACTERISTIC_PROBABILITY))
_BESIDE_LINE = 0.05  # m, past the gap that a line drawn by hand leaves to its layer


def with_characteristic(value: float, cov: float, shift: float = 0.0) -> Lognormal:
    """The distribution with this 5% value, in which `cov` is that of the part above the shift."""
    spread = math.sqrt(math.log1p(cov**2))
    mean = (value - shift) * math.exp(_DEVIATIONS * spread + spread**2 / 2)
    return Lognormal(shift + mean, cov * mean, shift)


class Randomiser:
    """`values` are those that the check takes. Under them, all numbers stay what they were."""

    def __init__(self, spreads: SoilSpreads, values: Values, keep_deterministic: bool) -> None:
        self._spreads, self._values, self._keep = spreads, values, keep_deterministic

    def section(self, section: Section) -> Section:
        """The states of one soil move together, so that cutting a layer in two changes nothing."""
        self._soils: dict[Soil, Soil] = {}
        self._states: dict[str, Value] = {}
        self._together: dict[str, set[str]] = {}
        result = self._stage(section)
        pairs = (
            pair for names in self._together.values() for pair in combinations(sorted(names), 2)
        )
        return result.changed(correlations={**dict.fromkeys(pairs, 1.0), **section.correlations})

    def _stage(self, stage: Section) -> Section:
        return stage.changed(
            layers=[self._layer(stage, each) for each in stage.layers],
            state_lines=[self._line(stage, each) for each in stage.state_lines],
            previous=stage.previous and self._stage(stage.previous),
        )

    def _layer(self, stage: Section, layer: Layer) -> Layer:
        soil, state = layer.soil, layer.state
        if state and any(isinstance(soil.strength_where(it), Shansep) for it in (False, True)):
            inside = layer.shape.representative_point()
            name, at = state.parameter(soil.name).name, state.at or (inside.x, inside.y)
            state = self._state(stage, state, name, soil, at)
        return replace(layer, soil=self._soil(soil), state=state)

    def _line(self, stage: Section, line: StateLine) -> StateLine:
        values = []
        for each, (upper, lower) in zip(line.values, line.parameters(), strict=True):
            x, z = at = each.x, float(level_at(line.points, each.x))
            above, below = (_soil_at(stage, x, z + side * _BESIDE_LINE) for side in (1, -1))
            values.append(
                replace(
                    each,
                    above=self._state(stage, each.above, upper.name, above, at),
                    below=self._state(stage, each.below, lower.name, below, at),
                )
            )
        return replace(line, values=values)

    def _state(self, stage: Section, state: State, name: str, soil: Soil, at: Point) -> State:
        """Of an OCR or a yield stress, it is the POP in it that has the spread."""
        if name not in self._states:
            shift = float(state.measure == "ocr")
            if state.measure == "yield_stress":
                total, pore = stresses_at(stage, [at], values=self._values)
                shift = float(total[0] - pore[0])
            self._states[name] = self._value(soil, "pop", state.value, shift)
            if self._states[name] is not state.value:
                self._together.setdefault(soil.family, set()).add(name)
        return replace(state, value=self._states[name])

    def _soil(self, soil: Soil) -> Soil:
        if soil not in self._soils:
            self._soils[soil] = replace(
                soil,
                strength=self._strength(soil, soil.strength),
                strength_above=soil.strength_above and self._strength(soil, soil.strength_above),
                variant_of=soil.variant_of and self._soil(soil.variant_of),
            )
        return self._soils[soil]

    def _strength(self, soil: Soil, strength: Strength) -> Strength:
        changes: dict[str, Any] = {
            name: self._value(soil, {"factor": "strength_table"}.get(name, name), value)
            for name in (each.name for each in fields(strength))
            if name not in ("points", "dilatancy") and (value := getattr(strength, name))
        }
        if isinstance(strength, MohrCoulomb) and isinstance(strength.dilatancy, float):
            tied = strength.dilatancy == strength.friction_angle  # and it stays so
            changes["dilatancy"] = None if tied else strength.dilatancy
        return replace(strength, **changes)

    def _value(self, soil: Soil, key: str, value: Value, shift: float = 0.0) -> Value:
        """A distribution stays as it is, and so does a number that has no room for a spread."""
        number = Parameter(key, Kind.YIELD_STRESS, value).number(self._values)
        full = key == "strength_exponent" and number >= 1
        if distribution_of(value) or number <= shift or full:
            return value
        cov = self._spreads.of(soil, key, number, mean_of((soil.variant_of or soil).unit_weight))
        if key == "strength_exponent":  # whose 95% value may not pass 1
            cov = min(cov, -math.log(number) / (2 * _DEVIATIONS))
        if not cov:
            return number
        distribution = with_characteristic(number, cov, shift)
        return Uncertain(distribution, number) if self._keep else distribution


def _soil_at(stage: Section, x: float, z: float) -> Soil:
    """Or the nearest on that vertical."""
    levels, layers = stage.geometry.column(float(np.clip(x, *stage.geometry.x[[0, -1]])))
    distance = np.abs(z - np.clip(z, levels[1:], levels[:-1]))
    return stage.layers[int(layers[np.where(layers < 0, np.inf, distance).argmin()])].soil
