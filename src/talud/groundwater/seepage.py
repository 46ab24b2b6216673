"""The water in and under a dike as a function of the outside level (PWP 2)."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields, replace
from enum import StrEnum
from functools import cached_property
from numbers import Real
from typing import Any, Self, TypeVar

from talud.errors import InputError, suggest
from talud.expected import expect
from talud.groundwater import defaults, names
from talud.groundwater.aquifer import Aquifer, AquiferBody, locate
from talud.groundwater.daily import DailyLevels, DailyPair, Dupuit
from talud.groundwater.defaults import HIGH, LOW, at_quantile, single
from talud.groundwater.drawing import Drawing
from talud.groundwater.phreatic import COVER, PhreaticLine
from talud.groundwater.uplift import FULL_RUPTURE, RUPTURE_LIMIT, Uplift
from talud.probability import Distribution
from talud.section.lines import MAX_Z
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import Kind, Parameter, Uncertain, Value, Values, check_range, mean_of
from talud.section.water import (
    WATER_LEVEL,
    WATER_UNIT_WEIGHT,
    DailyModel,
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
CLAY_OFFSETS = ("phreatic_offset", "phreatic_fall", "berm_offset", "toe_offset")
_STDS = ("daily_level_std", "daily_head_std")
_LIMITS = ("rupture_start", "rupture_end")
SAND_HEIGHTS = ("entry_height", "exit_height")
OF_AQUIFER_HEAD = (*_HEADS, "daily_head_std", "rupture_factor", *_LIMITS)


class DikeType(StrEnum):
    """The soil of the dike body, and that on which it stands."""

    CLAY_ON_CLAY = "clay-on-clay"
    CLAY_ON_SAND = "clay-on-sand"
    SAND_ON_CLAY = "sand-on-clay"
    SAND_ON_SAND = "sand-on-sand"


class RuptureModel(StrEnum):
    """How a thin blanket loses its strength as the uplift factor N falls (PWP 3.5)."""

    NONE = "none"
    STEP = "step"  # all of it at rupture_start
    RAMP = "ramp"  # from none of it at rupture_start to all at rupture_end
    RANDOM = "random"  # a ramp that ends at an uncertain factor


@dataclass(frozen=True)
class Seepage(WaterModel):
    """Draws the water lines of a dike. docs/theory/groundwater.md explains each number.

    `level` is the outside water level and `mean_level` its daily value. The daily levels are those
    of the phreatic line under the outer and inner crest, and the daily heads those of the aquifer
    on the water side and far in the polder. Daily levels that are not given follow from `dupuit`,
    or else from a straight line between the toes. `daily_level_std` and `daily_head_std` give both
    of a pair one normal spread.

    In a clay dike the phreatic line lies `phreatic_offset` under the outside level, and a further
    `phreatic_fall` lower at the inner crest. In a sand dike it runs from `entry_height` to
    `exit_height`, both as shares of the height of the water above the inner toe.

    `like_d_stability` draws as the Waternet Creator does: from the ends of the drawing, by layer.
    """

    dike_type: DikeType | str
    points: CharacteristicPoints
    _: KW_ONLY
    level: Value
    mean_level: float
    polder_level: float
    daily_outer_level: Value | None = None
    daily_inner_level: Value | None = None
    dupuit: Dupuit | None = None
    daily_level_std: float = 0.0
    daily_outer_head: Value | None = None
    daily_inner_head: Value | None = None
    daily_head_std: float = 0.0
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
    rupture_start: float = RUPTURE_LIMIT
    rupture_end: float = FULL_RUPTURE
    unit_weight: float = WATER_UNIT_WEIGHT
    like_d_stability: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "dike_type", _member(DikeType, self.dike_type, "dike_type"))
        object.__setattr__(self, "rupture", _member(RuptureModel, self.rupture, "rupture"))
        self._check_kinds()
        check_water_weight(self.unit_weight)
        self._check_range(("level", *_LEVELS, *_HEADS), -MAX_Z, MAX_Z, "m")
        self._check_range(("intrusion_length", "berm_offset", "toe_offset"), 0, 30, "m")
        self._check_range(("phreatic_offset", "phreatic_fall"), -10, 30, "m")
        self._check_range((*SAND_HEIGHTS, "rupture_factor"), 0, 1, "")
        self._check_range(_STDS, 0, 3, "m")
        self._check_range(_LIMITS, 0, 2, "")
        self.level_pair.check()
        self.head_pair.check()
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
        """On the water side and in the polder; by default the mean level and the polder level."""
        outer, inner = self.daily_outer_head, self.daily_inner_head
        return (
            self.mean_level if outer is None else single(outer),
            self.polder_level if inner is None else single(inner),
        )

    @property
    def level_pair(self) -> DailyPair:
        levels = self.daily_outer_level, self.daily_inner_level
        return DailyPair("level", *levels, self.daily_level_std)

    @property
    def head_pair(self) -> DailyPair:
        return DailyPair("head", self.daily_outer_head, self.daily_inner_head, self.daily_head_std)

    def daily_levels(self, section: Section) -> DailyLevels:
        """The daily levels under the crest that the lines use, and whether they were given."""
        _check_section(section)
        self.points.check_on(section.surface)
        return PhreaticLine(self, section.surface).daily

    def aquifer_bodies(self, section: Section) -> list[AquiferBody]:
        """Where each of `aquifers` lies, and which other bodies have its name."""
        _check_section(section)
        if not self.aquifers:
            return []
        return [each.body for each in locate(section, self.aquifers, self.points, self.on_clay)]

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
        water += [*self.level_pair.parameters(), *self.head_pair.parameters()]
        return [Parameter(WATER_LEVEL, Kind.WATER_LEVEL, self.level), *water]

    @property
    def aquifers(self) -> list[Aquifer]:
        """Those with a head of their own, from the deepest up."""
        given = (self.aquifer, self.intermediate_aquifer)
        return [each for each in given if each and self.has_aquifer_head]

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        _check_section(section)
        return Drawing(self, section).lines

    def at_level(self, level: Value) -> Self:
        return replace(self, level=level)

    def with_points(self, points: CharacteristicPoints) -> Self:
        """The same model for a changed profile."""
        return replace(self, points=points)

    def with_rupture(self, rupture: RuptureModel | str) -> Self:
        """With another rupture model, and without the settings for which that has no use."""
        rupture = _member(RuptureModel, rupture, "rupture")
        unused = {
            each.name: each.default for each in fields(self) if each.name in idle_settings(rupture)
        }
        changes: dict[str, Any] = {"rupture": rupture, **unused}
        return replace(self, **changes)

    def with_daily_spreads(self, *, measured: bool = False) -> Self:
        """The daily level of a clay dike and the daily head with the spread of PWP table 3.1.

        One that has a spread keeps it. In a sand dike the entry and exit heights carry the spread.
        """
        level, head = self.daily_level_std, self.daily_head_std
        if self.of_clay and not self.level_pair.parameters():
            level = defaults.daily_level_std(measured)
        if self.has_aquifer_head and not self.head_pair.parameters():
            head = defaults.daily_head_std(measured, self.on_clay)
        return replace(self, daily_level_std=level, daily_head_std=head)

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
        model = self
        if self.rupture not in (RuptureModel.NONE, RuptureModel.STEP):
            # The safety rules rest on the guideline's step, so a later ramp does not move it.
            start = max(self.rupture_start, RUPTURE_LIMIT)
            model = replace(self.with_rupture(RuptureModel.STEP), rupture_start=start)
        low, high = (at_quantile(self.intrusion_length, side) for side in (LOW, HIGH))
        return [
            replace(model, intrusion_length=length)
            for length in ([low] if low == high else [low, high])
        ]

    def lines(self, section: Section, values: Values = Values.DETERMINISTIC) -> WaterLines:
        """The lines in a section, at this model's outside level."""
        return self.bind(section)(self._numbers(section, values))

    @cached_property
    def daily(self) -> DailyModel:
        """What belongs to one high water is at its deterministic value here."""
        intrusion = single(self.intrusion_length)
        model = self.with_rupture(RuptureModel.NONE)
        return _Daily(replace(model, level=self.mean_level, intrusion_length=intrusion))

    def daily_lines(self, section: Section) -> WaterLines:
        """The lines at the mean outside level, as drawn lines that no longer follow this model."""
        return self.daily.lines(section)

    def staged(self, section: Section) -> Section:
        """A section's soil and state in daily conditions, and then its loads with this water."""
        _check_section(section)
        return section.changed(water=self).after_daily(self.daily)

    def uplift(self, section: Section, values: Values = Values.CHARACTERISTIC) -> Uplift | None:
        """Where the blanket is nearest to lifting; None if no aquifer presses on a blanket."""
        _check_section(section)
        return Drawing(self, section).uplift(self._numbers(section, values))

    @property
    def _default_entry_height(self) -> Uncertain:
        return defaults.ENTRY_HEIGHT_ON_CLAY if self.on_clay else defaults.ENTRY_HEIGHT_ON_SAND

    def _numbers(self, section: Section, values: Values) -> Numbers:
        values = Values.named(values)
        soils = [layer.soil for layer in section.layers]
        weights = [soil.weight_parameter(above) for soil in soils for above in (False, True)]
        return {each.name: each.number(values) for each in (*weights, *self.parameters())}

    def _check_kinds(self) -> None:
        points = "Give CharacteristicPoints.detect(surface)."
        expect("points", self.points, CharacteristicPoints, points)
        for key in ("aquifer", "intermediate_aquifer"):
            remedy = "Give Aquifer(name, outer_leakage_length, inner_leakage_length)."
            expect(key, getattr(self, key), Aquifer | None, remedy)
        expect("dupuit", self.dupuit, Dupuit | None, "Give Dupuit(recharge, conductivity).")
        for key in ("level", "intrusion_length"):
            expect(key, getattr(self, key), Real | Distribution | Uncertain, "Give a number.")
        for key in (*_LEVELS[:2], *CLAY_OFFSETS[1:], *_STDS, *_LIMITS, "unit_weight"):
            expect(key, getattr(self, key), Real, "Give a plain number: it cannot be uncertain.")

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
        idle = list(SAND_HEIGHTS if self.of_clay else (*CLAY_OFFSETS, "dupuit"))
        if not self.on_clay:
            idle.append("intermediate_aquifer")
        if not self.has_aquifer_head:
            idle += OF_AQUIFER_HEAD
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
        for field in fields(self):
            if (
                field.name in idle_settings(self.rupture)
                and getattr(self, field.name) != field.default
            ):
                raise InputError(
                    f"{field.name} has no effect when rupture is '{self.rupture}'. Remove it."
                )
        if (
            "rupture_end" not in idle_settings(self.rupture)
            and self.rupture_end >= self.rupture_start
        ):
            raise InputError(
                f"rupture_end is {self.rupture_end:g}, but must lie under rupture_start, "
                f"{self.rupture_start:g}: the blanket weakens as the uplift factor falls."
            )


@dataclass(frozen=True)
class _Daily(DailyModel):
    """`model` is at its mean level, and only its daily levels and heads are uncertain."""

    model: Seepage

    def parameters(self) -> list[Parameter]:
        return [*self.model.level_pair.parameters(), *self.model.head_pair.parameters()]

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        draw, shared = self.model.bind(section), self.parameters()
        own = (each for each in self.model.parameters() if each not in shared)
        fixed = {each.name: each.number(Values.DETERMINISTIC) for each in own}
        return lambda numbers: draw({**numbers, **fixed})

    def lines(self, section: Section) -> WaterLines:
        return replace(self.model.lines(section), warnings=())

    def in_profile_of(self, other: DailyModel) -> DailyModel:
        return (
            _Daily(self.model.with_points(other.model.points))
            if isinstance(other, _Daily)
            else self
        )


def idle_settings(rupture: RuptureModel | str) -> tuple[str, ...]:
    """The settings for which a rupture model has no use."""
    settings = ("rupture_factor", "rupture_end", "rupture_start")
    return settings[: ("random", "ramp", "step", "none").index(rupture)]


def _check_section(section: Section) -> None:
    expect("section", section, Section, "Give a Section(layers).")


_Choice = TypeVar("_Choice", bound=StrEnum)


def _member(choices: type[_Choice], value: str, key: str) -> _Choice:
    try:
        return choices(value)
    except ValueError:
        raise InputError(f"Unknown {key} '{value}'. {suggest(str(value), choices)}") from None
