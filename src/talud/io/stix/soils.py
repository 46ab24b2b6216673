"""Soils, with their distributions and correlations."""

from collections import Counter
from collections.abc import Iterator

from talud.errors import at
from talud.io.stix.no_soil import STAND_IN
from talud.io.stix.node import Node
from talud.io.stix.unsupported import UnsupportedError
from talud.probability import Lognormal, Normal
from talud.section import MohrCoulomb, Shansep, SigmaTauTable, Soil, SuTable, Uncertain
from talud.section.soils import Strength
from talud.section.values import Kind, Value

_CATEGORIES = {
    "peat": ("peat", "veen"),
    "clay": ("clay", "klei"),
    "sand": ("sand", "zand"),
}


def uncertain(mean: float, std: float, deterministic: float | None) -> Value:
    """D-Stability's variables are all lognormal."""
    distribution = Lognormal(mean, std) if std else Normal(mean, 0)
    return Uncertain(distribution, deterministic)


def value_of(owner: Node, key: str, stochastic: bool) -> Value:
    parameter = owner[f"{key}StochasticParameter"]
    if not (stochastic and parameter["IsProbabilistic"].flag()):
        return owner[key].number()
    mean, std = parameter["Mean"].number(), parameter["StandardDeviation"].number()
    with at(key):
        return uncertain(mean, std, owner[key].optional_number())


class SoilReader:
    """Reads a soil when a layer first uses it: unused ones are often left half filled in."""

    def __init__(self, soils: Node, stochastic: bool) -> None:
        self._nodes = {each["Id"].text(): each for each in soils["Soils"]}
        self._stochastic = stochastic
        self._names = _unique_names(self._nodes)
        self.used: dict[str, Soil] = {}

    def soil(self, reference: Node) -> Soil:
        key = reference.text()
        if key not in self._nodes:
            return STAND_IN
        if key not in self.used:
            self.used[key] = self._read(self._nodes[key], self._names[key])
        return self.used[key]

    def correlated(self, correlations: Node) -> Iterator[list[str]]:
        """Groups of parameters that are fully correlated."""
        for key, soil in self.used.items():
            node, by_kind = self._nodes[key], _names_by_kind(soil)
            ratio, exponent = by_kind[Kind.STRENGTH_RATIO], by_kind[Kind.STRENGTH_EXPONENT]
            cohesion, angle = by_kind[Kind.COHESION], by_kind[Kind.FRICTION_ANGLE]
            # D-Stability ties a soil's drained strength to its undrained strength like this.
            yield from (angle + ratio, cohesion + exponent)
            for side in ("Above", "Below"):
                model = _model(node, side)[1]
                if model["CohesionAndFrictionAngleCorrelated"].flag():
                    yield cohesion + angle
                if model["ShearStrengthRatioAndShearStrengthExponentCorrelated"].flag():
                    yield ratio + exponent
        for group in correlations["SoilCorrelations"]:
            keys = [each.text() for each in group["CorrelatedSoilIds"]]
            soils = [_names_by_kind(self.used[key]) for key in keys if key in self.used]
            yield from ([name for soil in soils for name in soil[kind]] for kind in Kind)

    def _read(self, node: Node, name: str) -> Soil:
        with at(f"soil '{name}'"):
            stochastic = self._stochastic and node["IsProbabilistic"].flag()
            below, above = (
                _strength(*_model(node, side), stochastic) for side in ("Below", "Above")
            )
            wet = node["VolumetricWeightBelowPhreaticLevel"].number()
            dry = node["VolumetricWeightAbovePhreaticLevel"].number()
        return Soil(
            name,
            wet,
            below,
            unit_weight_above=None if dry == wet else dry,
            strength_above=None if above == below else above,
            category=_category(name),
        )


def _model(soil: Node, side: str) -> tuple[str, Node]:
    """The kind of strength model, and where its numbers are. Up to 2022 the soil held them."""
    kind = soil[f"ShearStrengthModelType{side}PhreaticLevel"].text()
    if kind.endswith("Table"):
        return kind, soil[kind]
    kind = "MohrCoulombAdvanced" if kind == "CPhi" else kind
    own = soil[f"{kind}ShearStrengthModel"]
    return kind, soil if own.missing else own


def _strength(kind: str, model: Node, stochastic: bool) -> Strength:
    def value(key: str) -> Value:
        return value_of(model, key, stochastic)

    if kind == "MohrCoulombClassic":
        return MohrCoulomb(value("Cohesion"), value("FrictionAngle"))
    if kind == "MohrCoulombAdvanced":
        return MohrCoulomb(value("Cohesion"), value("FrictionAngle"), value("Dilatancy"))
    if kind == "Su":
        return Shansep(value("ShearStrengthRatio"), value("StrengthIncreaseExponent"))
    if kind not in ("SuTable", "SigmaTauTable"):
        raise UnsupportedError(f"talud does not know the strength model '{kind}'.")
    strength = "Su" if kind == "SuTable" else "ShearStrength"
    rows = [
        (row["EffectiveStress"].number(), row[strength].number()) for row in model[f"{kind}Points"]
    ]
    factor: Value = 1.0
    if stochastic and model[f"Is{kind}Probabilistic"].flag():
        factor = uncertain(1.0, model[f"{kind}VariationCoefficient"].number(), 1.0)
    if kind == "SuTable":
        return SuTable(sorted(rows), value("StrengthIncreaseExponent"), factor)
    return SigmaTauTable(sorted(rows), factor)


def _names_by_kind(soil: Soil) -> dict[Kind, list[str]]:
    parameters = [each for above in (False, True) for each in soil.strength_parameters(above)]
    return {kind: [each.name for each in parameters if each.kind is kind] for kind in Kind}


def _unique_names(nodes: dict[str, Node]) -> dict[str, str]:
    names = {
        key: each["Name"].text() or each["Code"].text() or "soil" for key, each in nodes.items()
    }
    counts = Counter(names.values())
    return {key: name if counts[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def _category(name: str) -> str | None:
    """Only where the name leaves no doubt."""
    found = [kind for kind, words in _CATEGORIES.items() if any(w in name.lower() for w in words)]
    return found[0] if len(found) == 1 else None
