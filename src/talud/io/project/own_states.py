"""Touching layers of one soil that give the same state have one variable, not one each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from talud.section import Layer, Section


def joined_states(stages: Sequence[Section]) -> tuple[list[Section], dict[str, str]]:
    """The stages with such states under one name, and the parameter for each name that went."""
    names: dict[str, str] = {}
    for stage in stages:
        for one, other in combinations(filter(_is_unnamed, stage.layers), 2):
            assert one.state
            assert other.state
            alike = replace(one.state, name=other.state.name) == other.state
            if alike and one.soil.family == other.soil.family and _touch(one, other):
                kept, gone = (names.get(name, name) for name in (_name(one), _name(other)))
                names = {old: kept if new == gone else new for old, new in names.items()}
                names[gone] = kept
    names = {old: new for old, new in names.items() if old != new}
    if not names:
        return list(stages), {}
    aliases = {}

    def renamed(layer: Layer) -> Layer:
        if layer.state is None or _name(layer) not in names:
            return layer
        state = replace(layer.state, name=names[_name(layer)])
        aliases[layer.state.parameter("").name] = state.parameter("").name
        return replace(layer, state=state)

    joined: list[Section] = []
    for stage in stages:
        layers = [renamed(layer) for layer in stage.layers]
        joined.append(stage.changed(layers=layers, previous=joined[-1] if joined else None))
    return joined, aliases


def _name(layer: Layer) -> str:
    return (layer.state and layer.state.name) or ""


def _is_unnamed(layer: Layer) -> bool:
    """Whether its state has the name that `LayerTable.own_state` makes up."""
    return bool(re.fullmatch(rf"{re.escape(layer.soil.family)}, layer \d+", _name(layer)))


def _touch(one: Layer, other: Layer) -> bool:
    return bool(one.shape.buffer(1e-6).intersection(other.shape).length > 1e-3)
