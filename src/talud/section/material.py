"""A soil together with its state, and with what differs below the dike."""

from dataclasses import dataclass, replace
from typing import Self

from talud.section.soils import Soil
from talud.section.state import State


@dataclass(frozen=True)
class Material:
    """A soil with its state, beside the dike and below it. `default_soil` makes one."""

    soil: Soil
    state: State | None
    soil_below: Soil
    state_below: State | None

    @classmethod
    def of(
        cls, soil: Soil, state: State | None, soil_below: Soil, state_below: State | None
    ) -> Self:
        """Named so that only what differs below the dike is a variable of its own."""
        if soil_below != soil:
            name = name_below(soil.name) if soil_below.name == soil.name else soil_below.name
            soil_below = replace(soil_below, name=name, variant_of=soil_below.variant_of or soil)
        else:
            soil_below = soil
        if state_below and not state_below.name:
            if state_below != state and soil_below is soil:
                state_below = replace(state_below, name=name_below(soil.name))
            elif state_below == state and soil_below is not soil:
                state_below = replace(state_below, name=soil.name)
        return cls(soil, state, soil_below, state_below)

    @property
    def differs_below(self) -> bool:
        return (self.soil, self.state) != (self.soil_below, self.state_below)

    def where(self, below_dike: bool) -> tuple[Soil, State | None]:
        return (self.soil_below, self.state_below) if below_dike else (self.soil, self.state)


def name_below(name: str) -> str:
    return f"{name} below the dike"
