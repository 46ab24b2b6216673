"""Soils and their distributions, as D-Stability holds them."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

from talud.probability import Lognormal
from talud.section import MohrCoulomb, Section, Shansep, SigmaTauTable, Soil, SuTable, Values
from talud.section.soils import Strength
from talud.section.values import Kind, Parameter, Uncertain, Value, distribution_of, mean_of

Document = dict[str, Any]
# Whether the uncertain ones among some parameters are all fully correlated.
Tied = Callable[[list[str]], bool]

_CLASSIC, _ADVANCED = "MohrCoulombClassic", "MohrCoulombAdvanced"
_TYPES = {Shansep: "Su", SuTable: "SuTable", SigmaTauTable: "SigmaTauTable"}
_COLOURS = {"clay": "#8000A050", "peat": "#80A0522D", "sand": "#80FFE000", None: "#80A0A0A0"}


class Numbers:
    """Chooses the kind of calculation, and the numbers that give it the wanted values.

    D-Stability has plain lognormal strengths and POP, and takes their 5% quantile as the design
    value. If that is not enough, the wanted values are written as deterministic ones.
    """

    def __init__(self, sections: Iterable[Section], wanted: Values) -> None:
        self.wanted = wanted
        parameters = {each: None for section in sections for each in section.parameters.values()}
        self.fixed = _names(p for p in parameters if distribution_of(p.value) and not _may_vary(p))
        varying = [each for each in parameters if _may_vary(each)]
        self.reshaped = _names(each for each in varying if not _is_lognormal(each.value))
        exact = all(self._is_exact(each) for each in varying)
        self.written = wanted if exact else Values.DETERMINISTIC

    def single(self, parameter: Parameter) -> float:
        """For a number that cannot be uncertain in D-Stability."""
        return parameter.number(self.wanted)

    def pair(self, key: str, kind: Kind, value: Value) -> Document:
        """A number and its distribution."""
        parameter = Parameter(key, kind, value)
        distribution = distribution_of(value)
        varies = not isinstance(value, int | float) and (mean_of(value) > 0 or not distribution)
        takes_number = self.written is Values.DETERMINISTIC or not varies
        return {
            key: parameter.number(self.wanted if takes_number else Values.DETERMINISTIC),
            f"{key}StochasticParameter": {
                "IsProbabilistic": varies,
                "Mean": mean_of(value) if varies else 1.0,
                "StandardDeviation": distribution.std if varies and distribution else 0.0,
            },
        }

    def table_factor(self, value: Value) -> tuple[float, float]:
        """What to multiply a table by, and its coefficient of variation."""
        mean, distribution = mean_of(value), distribution_of(value)
        number = Parameter("", Kind.STRENGTH_TABLE, value).number(self.wanted)
        if distribution and (self.written is not Values.DETERMINISTIC or number == mean):
            return mean, distribution.std / mean
        return number, 0.0

    def losses(self) -> Iterator[str]:
        if self.fixed:
            yield f"These get one {self.wanted} value and no spread: {', '.join(self.fixed)}."
        if self.reshaped:
            yield f"These become lognormal with the same moments: {', '.join(self.reshaped)}."
        if self.written is not self.wanted:
            yield (
                f"D-Stability would take other {self.wanted} values, so ours are written as a "
                "deterministic calculation. A strength table then loses its spread."
            )

    def _is_exact(self, parameter: Parameter) -> bool:
        value = parameter.value
        own = isinstance(value, Uncertain) and value.characteristic is not None
        return self.wanted is not Values.CHARACTERISTIC or (_is_lognormal(value) and not own)


def soil_document(soil: Soil, numbers: Numbers, tied: Tied) -> tuple[Document, list[str]]:
    """A soil without its Id, and what it cannot hold."""
    below, above = soil.strength, soil.strength_where(above=True)
    losses = []
    if _type(above) == _type(below) == _CLASSIC and above != below:
        assert isinstance(above, MohrCoulomb)
        above = MohrCoulomb(above.cohesion, above.friction_angle, above.friction_angle)
    elif _type(above) == _type(below) and above != below:
        losses.append(f"Soil '{soil.name}' loses its own strength above the phreatic line.")
    names = names_by_kind(soil)
    drained = tied(names[Kind.COHESION] + names[Kind.FRICTION_ANGLE])
    undrained = tied(names[Kind.STRENGTH_RATIO] + names[Kind.STRENGTH_EXPONENT])
    no_exponent = numbers.pair("StrengthIncreaseExponent", Kind.STRENGTH_EXPONENT, 1.0)
    models = {
        "SigmaTauTable": _table("SigmaTauTable", [], 0.0),
        "SuTable": no_exponent | _table("SuTable", [], 0.0),
    }
    for strength in (*_UNUSED, above, below):
        models |= _model(strength, numbers, drained, undrained)
    parameters = [each for side in (False, True) for each in soil.strength_parameters(side)]
    return {
        "Name": soil.name,
        "Notes": None,
        "Code": soil.name,
        "IsProbabilistic": any(not isinstance(p.value, int | float) for p in parameters),
        "VolumetricWeightAbovePhreaticLevel": numbers.single(soil.weight_parameter(above=True)),
        "VolumetricWeightBelowPhreaticLevel": numbers.single(soil.weight_parameter(above=False)),
        "ShearStrengthModelTypeAbovePhreaticLevel": _type(above),
        "ShearStrengthModelTypeBelowPhreaticLevel": _type(below),
        **models,
    }, losses


def soil_ties(soils: dict[Soil, str], tied: Tied) -> tuple[list[list[str]], list[list[str]]]:
    """The Ids of soils to correlate, and all groups of parameters that D-Stability then ties."""
    names = {key: names_by_kind(soil) for soil, key in soils.items()}
    ids, groups = [], []
    for each in names.values():
        ratio, exponent = each[Kind.STRENGTH_RATIO], each[Kind.STRENGTH_EXPONENT]
        cohesion, angle = each[Kind.COHESION], each[Kind.FRICTION_ANGLE]
        groups += [angle + ratio, cohesion + exponent]
        groups += filter(tied, (cohesion + angle, ratio + exponent))
    for one, other in combinations(names, 2):
        shared = [kind for kind in Kind if names[one][kind] and names[other][kind]]
        both = [names[one][kind] + names[other][kind] for kind in shared]
        if both and all(map(tied, both)):
            ids.append([one, other])
            groups += both
    return ids, groups


def names_by_kind(soil: Soil) -> dict[Kind, list[str]]:
    """The uncertain strengths of a soil."""
    parameters = [each for above in (False, True) for each in soil.strength_parameters(above)]
    uncertain = [each for each in parameters if distribution_of(each.value)]
    return {kind: _names(each for each in uncertain if each.kind is kind) for kind in Kind}


def visualisation(soil: Soil) -> Document:
    shading = {"clay": "DiagonalA", "peat": "HorizontalA"}.get(soil.category or "", "DotA")
    return {"Color": _COLOURS.get(soil.category, _COLOURS[None]), "PersistableShadingType": shading}


# D-Stability keeps every model in every soil.
_UNUSED = (MohrCoulomb(0.0, 0.0), MohrCoulomb(0.0, 0.0, 0.0), Shansep(0.0, 1.0))


def _type(strength: Strength) -> str:
    if isinstance(strength, MohrCoulomb):
        return _CLASSIC if strength.dilatancy is None else _ADVANCED
    return _TYPES[type(strength)]


def _model(strength: Strength, numbers: Numbers, drained: bool, undrained: bool) -> Document:
    kind = _type(strength)
    if isinstance(strength, MohrCoulomb):
        model = numbers.pair("Cohesion", Kind.COHESION, strength.cohesion)
        model |= numbers.pair("FrictionAngle", Kind.FRICTION_ANGLE, strength.friction_angle)
        model["CohesionAndFrictionAngleCorrelated"] = drained
        if strength.dilatancy is not None:
            model |= numbers.pair("Dilatancy", Kind.DILATANCY, strength.dilatancy)
        return {f"{kind}ShearStrengthModel": model}
    model = {}
    if not isinstance(strength, SigmaTauTable):
        exponent = strength.strength_exponent
        model = numbers.pair("StrengthIncreaseExponent", Kind.STRENGTH_EXPONENT, exponent)
    if isinstance(strength, Shansep):
        model |= numbers.pair("ShearStrengthRatio", Kind.STRENGTH_RATIO, strength.strength_ratio)
        model["ShearStrengthRatioAndShearStrengthExponentCorrelated"] = undrained
        return {"SuShearStrengthModel": model}
    factor, variation = numbers.table_factor(strength.factor)
    column = "Su" if kind == "SuTable" else "ShearStrength"
    rows = [{"EffectiveStress": stress, column: factor * each} for stress, each in strength.points]
    return {kind: model | _table(kind, rows, variation)}


def _table(kind: str, rows: list[Document], variation: float) -> Document:
    return {
        f"{kind}Points": rows,
        f"Is{kind}Probabilistic": variation > 0,
        f"{kind}VariationCoefficient": variation,
    }


def _may_vary(parameter: Parameter) -> bool:
    if parameter.kind is Kind.YIELD_STRESS:
        return parameter.name.endswith(".pop")
    return parameter.kind.is_strength


def _is_lognormal(value: Value) -> bool:
    distribution = distribution_of(value)
    return distribution is None or (isinstance(distribution, Lognormal) and not distribution.shift)


def _names(parameters: Iterable[Parameter]) -> list[str]:
    return list(dict.fromkeys(each.name for each in parameters))
