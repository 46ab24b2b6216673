"""The [soils] of a project file, and the states that soils, layers and state lines give."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from talud.errors import InputError, at, suggest
from talud.io.project.table import Name, Point, Table
from talud.io.project.values import DistributionTable, Quantity, resolved, value_of
from talud.io.values.validation import ANY_CASE
from talud.notices import Notice, placed
from talud.section import MohrCoulomb, Shansep, SigmaTauTable, Soil, State, SuTable
from talud.section.material import Material as Material
from talud.section.material import name_below as name_below
from talud.section.soils import Strength
from talud.standards.default_soils import Moments, default_soil

MEASURES = ("pop", "ocr", "yield_stress")
# By the key that selects a model: the model, the keys that it needs, and those that it may have.
MODELS: dict[str, tuple[Any, tuple[str, ...], tuple[str, ...]]] = {
    "friction_angle": (MohrCoulomb, ("cohesion", "friction_angle"), ("dilatancy",)),
    "strength_ratio": (Shansep, ("strength_ratio", "strength_exponent"), ()),
    "su_table": (SuTable, ("su_table",), ("strength_exponent", "table_factor")),
    "sigma_tau_table": (SigmaTauTable, ("sigma_tau_table",), ("table_factor",)),
}
FIELDS = {"su_table": "points", "sigma_tau_table": "points", "table_factor": "factor"}


class StateTable(Table):
    pop: Quantity | None = None
    ocr: Quantity | None = None
    yield_stress: Quantity | None = None

    def state(self, name: str | None = None, point: Point | None = None) -> State | None:
        measure: Any = self.one_of(MEASURES)
        if measure is None:
            return None
        return State(measure, value_of(measure, getattr(self, measure)), at=point, name=name)


class StrengthTable(Table):
    cohesion: Quantity | None = None
    friction_angle: Quantity | None = None
    dilatancy: Quantity | None = None
    strength_ratio: Quantity | None = None
    strength_exponent: Quantity | None = None
    su_table: list[Point] | None = None
    sigma_tau_table: list[Point] | None = None
    table_factor: Quantity | None = None

    def strength(self) -> Strength:
        found = list(self.given(MODELS))
        if len(found) != 1:
            raise InputError(
                f"{' and '.join(found)} belong to different strength models. Keep one, or put "
                "the strength above the phreatic line in 'above'."
                if found
                else "there is no strength. Give cohesion and friction_angle, strength_ratio and "
                "strength_exponent, su_table, sigma_tau_table, or a default soil."
            )
        model, needed, optional = MODELS[found[0]]
        keys = (*needed, *optional)
        self.need(*needed, why=found[0])
        self.refuse([k for k in StrengthTable.model_fields if k not in keys], f"with {found[0]}")
        given = resolved(self.given(keys))
        strength: Strength = model(**{FIELDS.get(key, key): each for key, each in given.items()})
        return strength


class Properties(StrengthTable, StateTable):
    unit_weight: Quantity | None = None
    unit_weight_above: Quantity | None = None
    above: StrengthTable | None = None

    def overridden(self, changes: dict[str, Any]) -> Self:
        """Another strength model or measure of state replaces the one that was there."""
        gone = list(MEASURES) if changes.keys() & MEASURES else []
        if changes.keys() & MODELS.keys() - self.model_fields_set:
            gone += StrengthTable.model_fields
        return self.under(changes, without=gone)

    def soil(self, name: str, category: str | None) -> Soil:
        self.need("unit_weight", why="every soil")
        with at("above"):
            above = self.above.strength() if self.above else None
        return Soil(
            name,
            strength=self.strength(),
            strength_above=above,
            category=category,
            **resolved(self.given(("unit_weight", "unit_weight_above"))),
        )


class SoilTable(Properties):
    default: str | None = None
    category: Annotated[Literal["clay", "peat", "sand"], ANY_CASE] | None = None
    below_dike: Properties | None = None
    variant_of: Name | None = None


class Soils:
    """The soils of a file by name. Remembers which are used."""

    def __init__(self, tables: Mapping[str, SoilTable]) -> None:
        self._materials: dict[str, Material] = {}
        self._used: set[str] = set()
        self._tables = tables
        for name, table in tables.items():
            with at(f"soils.{name}"):
                self._materials[name] = _material(name, table)
        for name, table in tables.items():
            if table.variant_of:
                with at(f"soils.{name}.variant_of"):
                    self._materials[name] = self._variant(name, table.variant_of, tables)

    def _variant(self, name: str, other: str, tables: Mapping[str, SoilTable]) -> Material:
        base, own = self.use(other), self._materials[name]
        if tables[other].variant_of:
            raise InputError(f"'{other}' is a variant itself. Name the soil that both vary on.")
        if own.differs_below:
            raise InputError("a variant cannot differ below the dike too. Make that a variant.")
        soil = replace(own.soil, variant_of=base.soil)
        state = Material.of(base.soil, base.state, soil, own.state).state_below
        return Material(soil, state, soil, state)

    def use(self, name: str) -> Material:
        if name not in self._materials:
            raise InputError(f"there is no soil '{name}'. {suggest(name, self._materials)}")
        self._used.add(name)
        return self._materials[name]

    def all(self) -> list[Soil]:
        return [soil for each in self._materials.values() for soil in (each.soil, each.soil_below)]

    def warnings(self) -> Iterator[str]:
        for name, material in self._materials.items():
            if name not in self._used:
                yield unused_soil(name)
                continue
            for soil, state in map(material.where, (False, True)):
                yield from (placed(f"soils.{name}", each) for each in _doubts(soil, state))

    def replaced_states(self, parameters: Collection[str]) -> Iterator[str]:
        """Those that the file gives for a soil, and that are no variable of any scenario."""
        for name, table in self._tables.items():
            material = self._materials[name]
            places = [material.where(below) for below in (False, True)]
            names = [state.parameter(soil.name).name for soil, state in places if state]
            is_idle = name in self._used and not any(each in parameters for each in names)
            for key in table.given(MEASURES) if is_idle and uses_state(material.soil) else ():
                text = f"soils.{name}: {key} has no effect, as each of its layers gives its own."
                yield Notice("no-effect", text)


def unused_soil(name: str) -> Notice:
    return Notice("unused-soil", f"soils.{name}: no layer has this soil, so it has no effect.")


def uses_state(soil: Soil) -> bool:
    return any(isinstance(each, Shansep) for each in (soil.strength, soil.strength_above))


def _material(name: str, table: SoilTable) -> Material:
    beside = below = Properties.model_construct()
    category = table.category and str(table.category)
    if table.default is not None:
        with at("default"):
            default = default_soil(table.default)
        beside, below = _properties(default.beside_dike), _properties(default.below_dike)
        category = category or default.category
    own = table.given(Properties.model_fields)
    beside, below = beside.overridden(own), below.overridden(own)
    soil, state = beside.soil(name, category), beside.state()
    with at("below_dike"):
        below = below.overridden(table.below_dike.given() if table.below_dike else {})
        soil_below, state_below = below.soil(name, category), below.state()
    return Material.of(soil, state, soil_below, state_below)


def _properties(moments: Mapping[str, Moments]) -> Properties:
    tables: dict[str, Any] = {
        key: DistributionTable.model_construct(mean=mean, std=std)
        for key, (mean, std) in moments.items()
    }
    return Properties.model_construct(**tables)


def _doubts(soil: Soil, state: State | None) -> Iterator[str]:
    if state and not uses_state(soil):
        yield Notice(
            "no-effect", f"{state.measure} has no effect, as the soil has no strength_ratio."
        )
