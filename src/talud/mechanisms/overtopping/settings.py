"""What the user knows of overtopping."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real

from talud.errors import InputError, at
from talud.expected import expect
from talud.notices import Notice
from talud.probability import ExceedanceTable
from talud.ranges import check_probability, refuse_impossible, refuse_no_data, unusual

_WAVES = ("wave_height", "wave_period", "roughness", "angle", "outer_slope")
_KINDS = ("wave_height", "curve", "load_levels")


@dataclass(frozen=True, kw_only=True)
class Overtopping:
    """Overtopping of 1 l/s/m or more, from one of three sources.

    Waves have a `wave_height` Hm0 in m and a `wave_period` Tm-1,0 in s. `roughness` is the factor
    γf, `angle` that with the normal on the dike in degrees, and an `outer_slope` of 3 is 1:3.
    A `curve` has pairs of a water level and the probability at that level. `load_levels` is the
    annual maximum of the crest level that 1 l/s/m calls for.

    The `outer_slope` and the `crest_level` are by default those of the section.
    """

    wave_height: float | None = None
    wave_period: float | None = None
    roughness: float | None = None
    angle: float | None = None
    outer_slope: float | None = None
    curve: Sequence[tuple[float, float]] | None = None
    load_levels: ExceedanceTable | None = None
    crest_level: float | None = None

    def __post_init__(self) -> None:
        for key in (*_WAVES, "crest_level"):
            expect(key, getattr(self, key), Real | None, "Give a plain number.")
        remedy = "Give read_level_statistics(path).table."
        expect("load_levels", self.load_levels, ExceedanceTable | None, remedy)
        self._check_source()
        for key, number in self._waves():
            refuse_impossible(key, number, f"overtopping.{key}")
        if self.crest_level is not None:
            refuse_no_data("crest_level", self.crest_level)
            refuse_impossible("crest_level", self.crest_level, "level")
        if self.curve is not None:
            with at("curve"):
                object.__setattr__(self, "curve", checked_curve(self.curve))

    def doubts(self) -> Iterator[Notice]:
        """What is unusual in the numbers."""
        for key, number in self._waves():
            yield from unusual(f"overtopping.{key}", number, f"overtopping.{key}")

    def _waves(self) -> list[tuple[str, float]]:
        return [(key, number) for key in _WAVES if (number := getattr(self, key)) is not None]

    def _check_source(self) -> None:
        given = [key for key in _KINDS if getattr(self, key) is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} exclude each other. Keep one.")
        if not given:
            raise InputError(
                "nothing says how likely overtopping is. Give a wave_height and a wave_period, "
                "a curve, or load_levels."
            )
        if self.wave_height is None:
            for key, _ in self._waves():
                raise InputError(f"{key} has no effect beside {given[0]}. Remove it.")
        elif self.wave_period is None:
            raise InputError("the waves have no wave_period. Give it in s.")


def checked_curve(curve: Sequence[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """In order of level."""
    try:
        points = sorted((float(level), float(chance)) for level, chance in curve)
    except (TypeError, ValueError):
        raise InputError("give pairs of a level and a probability: [[4.0, 0], [5.0, 1]].") from None
    if len(points) < 2:
        raise InputError("give two or more levels, each with its probability.")
    for level, chance in points:
        refuse_no_data("a level", level)
        refuse_impossible("a level", level, "level")
        with at(f"at {level:g} m"):
            check_probability(chance)
    for (level, chance), (higher, then) in pairwise(points):
        if higher == level:
            raise InputError(f"the level {level:g} is there twice. Keep one.")
        if then < chance:
            raise InputError(
                f"the probability falls from {chance:g} at {level:g} m to {then:g} at {higher:g} "
                "m. Give that of overtopping if the water reaches a level, not one per year. A "
                "table of load levels goes in load_levels."
            )
    return tuple(points)
