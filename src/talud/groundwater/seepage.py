"""The water in and under a dike as a function of the outside level (PWP 2)."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields, replace
from enum import StrEnum
from typing import Self, TypeVar

from talud.errors import InputError, suggest
from talud.groundwater import defaults, names
from talud.groundwater.aquifer import Aquifer
from talud.groundwater.defaults import HIGH, LOW, at_quantile
from talud.groundwater.drawing import Drawing
from talud.groundwater.phreatic import COVER
from talud.groundwater.uplift import Uplift
from talud.section.lines import MAX_Z
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import Kind, Parameter, Uncertain, Value, Values, check_range, mean_of
from talud.section.water import (
    WATER_LEVEL,
    WATER_UNIT_WEIGHT,
    Numbers,
    WaterLines,
    WaterModel,
    check_water_weight,
)

# These differ from one high water to the next. Leakage lengths belong to the ground (PWP 5.1).
EVENT_PARAMETERS = frozenset(
    {WATER_LEVEL, names.INTRUSION, names.OFFSET, names.ENTRY, names.EXIT, names.RUPTURE}
)
_LEVELS = ("mean_level", "polder_level", "daily_outer_level", "daily_inner_level")
_HEADS = ("daily_outer_head", "daily_inner_head")
_CLAY_OFFSETS = ("phreatic_offset", "phreatic_fall", "berm_offset", "toe_offset")
_SAND_HEIGHTS = ("entry_height", "exit_height")


class DikeType(StrEnum):
    """The soil of the dike body, and that on which it stands."""

    CLAY_ON_CLAY = "clay-on-clay"
    CLAY_ON_SAND = "clay-on-sand"
    SAND_ON_CLAY = "sand-on-clay"
    SAND_ON_SAND = "sand-on-sand"


class RuptureModel(StrEnum):
    """How a thin blanket loses its strength as the uplift factor N falls (PWP 3.5)."""

    NONE = "none"
    STEP = "step"  # all of it at N = 1.2
    RAMP = "ramp"  # from none of it at N = 1.2 to all at N = 1
    RANDOM = "random"  # a ramp that ends at an uncertain factor


@dataclass(frozen=True)
class Seepage(WaterModel):
    """Draws the water lines of a dike. docs/theory/groundwater.md explains each number.

    `level` is the outside water level and `mean_level` its daily value. The daily levels are those
    of the phreatic line under the outer and inner crest, and the daily heads those of the aquifer
    at the two ends of the section.

    In a clay dike the phreatic line lies `phreatic_offset` under the outside level, and a further
    `phreatic_fall` lower at the inner crest. In a sand dike it runs from `entry_height` to
    `exit_height`, both as shares of the height of the water above the inner toe.
    """

    dike_type: DikeType | str
    points: CharacteristicPoints
    _: KW_ONLY
    level: Value
    mean_level: float
    polder_level: float
    daily_outer_level: float | None = None
    daily_inner_level: float | None = None
    daily_outer_head: float | None = None
    daily_inner_head: float | None = None
    aquifer: Aquifer | None = None
    intermediate_aquifer: Aquifer | None = None
    intrusion_length: Value = 0.0
    phreatic_offset: Value | None = None
    phreatic_fall: float = 0.5
    berm_offset: float = COVER
    toe_offset: float = COVER
    entry_height: Value | None = None
    exit_height: Value | None = None
    limit_head_to_uplift: bool = True
    rupture: RuptureModel | str = RuptureModel.RAMP
    rupture_factor: Value | None = None
    unit_weight: float = WATER_UNIT_WEIGHT

    def __post_init__(self) -> None:
        object.__setattr__(self, "dike_type", _member(DikeType, self.dike_type, "dike_type"))
        object.__setattr__(self, "rupture", _member(RuptureModel, self.rupture, "rupture"))
        check_water_weight(self.unit_weight)
        self._check_range(("level", *_LEVELS, *_HEADS), -MAX_Z, MAX_Z, "m")
        self._check_range(("intrusion_length", "berm_offset", "toe_offset"), 0, 30, "m")
        self._check_range(("phreatic_offset", "phreatic_fall"), -10, 30, "m")
        self._check_range((*_SAND_HEIGHTS, "rupture_factor"), 0, 1, "")
        self._check_aquifers()
        self._refuse_idle_input()

    @property
    def of_clay(self) -> bool:
        return self.dike_type in (DikeType.CLAY_ON_CLAY, DikeType.CLAY_ON_SAND)

    @property
    def on_clay(self) -> bool:
        return self.dike_type in (DikeType.CLAY_ON_CLAY, DikeType.SAND_ON_CLAY)

    @property
    def has_intrusion(self) -> bool:
        return mean_of(self.intrusion_length) > 0

    @property
    def has_aquifer_head(self) -> bool:
        """Whether the aquifer has a head of its own. If not, all follows the phreatic line."""
        return self.on_clay or (self.of_clay and self.has_intrusion)

    @property
    def daily_heads(self) -> tuple[float, float]:
        """At the outer and the inner end; by default the mean level and the polder level."""
        outer, inner = self.daily_outer_head, self.daily_inner_head
        return (
            self.mean_level if outer is None else outer,
            self.polder_level if inner is None else inner,
        )

    def parameters(self) -> list[Parameter]:
        found: dict[str, Value] = {}

        def add(name: str, given: Value | None, unfavourable: float, default: Value = 0.0) -> None:
            found[name] = at_quantile(default if given is None else given, unfavourable)

        if self.of_clay:
            add(names.OFFSET, self.phreatic_offset, LOW, defaults.PHREATIC_OFFSET)
        else:
            add(names.ENTRY, self.entry_height, HIGH, self._default_entry_height)
            add(names.EXIT, self.exit_height, HIGH, defaults.EXIT_HEIGHT)
        for aquifer, (outer, inner) in zip(self.aquifers, names.LEAKAGE, strict=False):
            if self.on_clay:
                add(outer, aquifer.outer_leakage_length, LOW)
                add(inner, aquifer.inner_leakage_length, HIGH)
        if self.has_intrusion:
            found[names.INTRUSION] = self.intrusion_length
        if self.rupture is RuptureModel.RANDOM and self.has_aquifer_head:
            add(names.RUPTURE, self.rupture_factor, LOW, defaults.RUPTURE_FACTOR)
        water = [Parameter(name, Kind.WATER, value) for name, value in found.items()]
        return [Parameter(WATER_LEVEL, Kind.WATER_LEVEL, self.level), *water]

    @property
    def aquifers(self) -> list[Aquifer]:
        """Those with a head of their own, from the deepest up."""
        given = (self.aquifer, self.intermediate_aquifer)
        return [each for each in given if each and self.has_aquifer_head]

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        return Drawing(self, section).lines

    def at_level(self, level: Value) -> Self:
        return replace(self, level=level)

    def with_points(self, points: CharacteristicPoints) -> Self:
        """The same model for a changed profile."""
        return replace(self, points=points)

    def with_default_spreads(self, *, measured: bool = False) -> Self:
        """Each plain length, offset and height as a mean, with the spread of PWP table 3.1."""

        def spread(aquifer: Aquifer | None) -> Aquifer | None:
            if aquifer is None:
                return None
            lengths = (aquifer.outer_leakage_length, aquifer.inner_leakage_length)
            outer, inner = (each and defaults.leakage_length(each, measured) for each in lengths)
            return Aquifer(aquifer.name, outer, inner)

        offset_std = defaults.PHREATIC_OFFSET.distribution.std
        return replace(
            self,
            aquifer=spread(self.aquifer),
            intermediate_aquifer=spread(self.intermediate_aquifer),
            intrusion_length=defaults.intrusion_length(self.intrusion_length, measured),
            phreatic_offset=defaults.spread(
                self.phreatic_offset, defaults.MEASURED_OFFSET_STD if measured else offset_std
            ),
            entry_height=defaults.spread(
                self.entry_height, self._default_entry_height.distribution.std
            ),
            exit_height=defaults.spread(self.exit_height, defaults.EXIT_HEIGHT.distribution.std),
        )

    def semi_probabilistic(self) -> list[Self]:
        """The models to try with characteristic values. The lowest factor of safety holds.

        Rupture is the guideline's step, and an uncertain intrusion length is low in one model
        and high in the other, since either may be the unfavourable side (PWP 3.3, 5.2).
        """
        rupture = RuptureModel.NONE if self.rupture is RuptureModel.NONE else RuptureModel.STEP
        low, high = (at_quantile(self.intrusion_length, side) for side in (LOW, HIGH))
        return [
            replace(self, intrusion_length=length, rupture=rupture, rupture_factor=None)
            for length in ([low] if low == high else [low, high])
        ]

    def lines(self, section: Section, values: Values = Values.DETERMINISTIC) -> WaterLines:
        """The lines in a section, at this model's outside level."""
        return self.bind(section)(self._numbers(section, values))

    def daily_lines(self, section: Section) -> WaterLines:
        """The lines at the mean outside level, for the stage that carries the yield stress."""
        return replace(self.at_level(self.mean_level).lines(section), rupture=None, warnings=())

    def staged(self, section: Section) -> Section:
        """A section's soil and state in daily conditions, and then its loads with this water."""
        daily = section.changed(water=self.daily_lines(section), loads=(), correlations={})
        return daily.next_stage(water=self, loads=section.loads, correlations=section.correlations)

    def uplift(self, section: Section, values: Values = Values.CHARACTERISTIC) -> Uplift | None:
        """Where the blanket is nearest to lifting; None if no aquifer presses on a blanket."""
        return Drawing(self, section).uplift(self._numbers(section, values))

    @property
    def _default_entry_height(self) -> Uncertain:
        return defaults.ENTRY_HEIGHT_ON_CLAY if self.on_clay else defaults.ENTRY_HEIGHT_ON_SAND

    def _numbers(self, section: Section, values: Values) -> Numbers:
        soils = [layer.soil for layer in section.layers]
        weights = [soil.weight_parameter(above) for soil in soils for above in (False, True)]
        return {each.name: each.number(values) for each in (*weights, *self.parameters())}

    def _check_range(self, keys: tuple[str, ...], low: float, high: float, unit: str) -> None:
        for key in keys:
            if (value := getattr(self, key)) is not None:
                check_range(key, value, low, high, unit)

    def _check_aquifers(self) -> None:
        if self.has_aquifer_head and self.aquifer is None:
            raise InputError(
                f"This {self.dike_type} dike has no aquifer. Name the sand layer under the blanket."
            )
        for aquifer in filter(None, (self.aquifer, self.intermediate_aquifer)):
            for key in ("outer_leakage_length", "inner_leakage_length"):
                if self.on_clay and getattr(aquifer, key) is None:
                    raise InputError(f"The aquifer '{aquifer.name}' has no {key}. Give it in m.")
                if not self.on_clay and getattr(aquifer, key) is not None:
                    raise InputError(f"{key} has no effect in a {self.dike_type} dike. Remove it.")

    def _refuse_idle_input(self) -> None:
        idle = list(_SAND_HEIGHTS if self.of_clay else _CLAY_OFFSETS)
        if not self.on_clay:
            idle.append("intermediate_aquifer")
        if not self.has_aquifer_head:
            idle += [*_HEADS, "rupture_factor"]
        if self.dike_type is DikeType.SAND_ON_SAND:
            idle.append("intrusion_length")
        for field in fields(self):
            if field.name in idle and getattr(self, field.name) != field.default:
                raise InputError(
                    f"{field.name} has no effect in this {self.dike_type} dike. "
                    "Remove it, or check the dike type."
                )
        if self.rupture_factor is not None and self.rupture is not RuptureModel.RANDOM:
            raise InputError("rupture_factor only acts when rupture is 'random'. Set that too.")


_Choice = TypeVar("_Choice", bound=StrEnum)


def _member(choices: type[_Choice], value: str, key: str) -> _Choice:
    try:
        return choices(value)
    except ValueError:
        raise InputError(f"Unknown {key} '{value}'. {suggest(str(value), choices)}") from None
