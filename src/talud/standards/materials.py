"""The default soils, ready for a section."""

from collections.abc import Mapping

from talud.errors import InputError, at
from talud.expected import expect
from talud.probability import Lognormal
from talud.section.material import Material
from talud.section.soils import Shansep, Soil, Strength
from talud.section.state import State
from talud.section.values import Value
from talud.standards import default_soils


def default_soil(
    default: str,
    unit_weight: Value,
    *,
    name: str | None = None,
    unit_weight_above: Value | None = None,
    strength: Strength | None = None,
    strength_above: Strength | None = None,
) -> Material:
    """A soil of CAL tables C.1 and C.2 with its POP, for a `Stratum` or as the `dike_soil`.

    `name` is by default that in the tables. `strength` replaces their S and m.
    """
    expect("default", default, str, "Give the name of a default soil, such as 'veen kleiig'.")
    found = default_soils.default_soil(default)

    def part(moments: Mapping[str, default_soils.Moments]) -> tuple[Soil, State]:
        values = {key: Lognormal(*each) for key, each in moments.items()}
        pop = values.pop("pop")
        if strength is None and not values:
            with at(f"default soil '{default}'"):
                raise InputError("the tables give it a POP only. Give strength=Shansep(S, m).")
        soil = Soil(
            name or default,
            unit_weight,
            strength or Shansep(**values),
            unit_weight_above=unit_weight_above,
            strength_above=strength_above,
            category=found.category,
        )
        return soil, State("pop", pop)

    return Material.of(*part(found.beside_dike), *part(found.below_dike))
