"""What a file knows of where its numbers came from, and the numbers themselves do not show."""

from dataclasses import dataclass

from talud.assumptions import Assumption
from talud.mechanisms.overtopping.outer_slope import OuterSlope
from talud.section import CharacteristicPoints


@dataclass(frozen=True)
class Origins:
    """A value that equals its default counts as assumed, unless its name is among the `stated`.

    `cover_angle` is the slope of the cover if that was measured on the surface, between the
    `cover_points`. `outer_slope` is that of the surface in a file that has no inner slope.
    `assumed` is what talud chose in reading boreholes or a .soil file.
    """

    stated: frozenset[str] = frozenset()
    cover_angle: float | None = None
    cover_points: CharacteristicPoints | None = None
    outer_slope: OuterSlope | None = None
    assumed: tuple[Assumption, ...] = ()

    def assumed_for(self, *, piping: bool) -> tuple[Assumption, ...]:
        """For piping, or else for the inner slope."""
        return tuple(each for each in self.assumed if each.key.startswith("piping.") == piping)
