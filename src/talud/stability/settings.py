"""How planes are sliced, and which planes a search may take."""

import math
from dataclasses import dataclass
from numbers import Real

from talud.errors import InputError
from talud.expected import expect_each
from talud.section.lines import MAX_X
from talud.section.values import check_range

Zone = tuple[float, float]
LEAST_SLIDE = 1.0  # m deep, by default. Less is the cover sliding, which is judged apart.


@dataclass(frozen=True, kw_only=True)
class Slicing:
    """Slices break wherever a line does, and are divided further to meet both limits.

    `like_d_stability` follows the conventions in which D-Stability differs from the textbook.
    One of those moves the active force of Uplift-Van down to the bar on some planes, which has no
    mechanical ground. That is followed where it lowers the factor of safety, and with
    `force_at_bar` also where it raises it.
    """

    max_width: float = 1.0
    min_count: int = 30
    like_d_stability: bool = False
    force_at_bar: bool = False

    def __post_init__(self) -> None:
        check_range("The widest slice", self.max_width, 0.01, 1000, "m")
        check_range("The least number of slices", self.min_count, 1, 10_000)
        if self.force_at_bar and not self.like_d_stability:
            raise InputError("force_at_bar is one of D-Stability's ways. Set like_d_stability too.")


D_STABILITY_SLICING = Slicing(min_count=1, like_d_stability=True, force_at_bar=True)


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Which planes count.

    A plane enters the ground at its upper, active end. The zones are ranges of x, and may be open
    by an infinity. `direction` is 1 for sliding towards +x and -1 for the other way. Depth is
    vertical, and length is along the plane. For Spencer only: `min_angle` is the sharpest kink in
    degrees, where 180 is straight, and `min_thrust_share` the share of the slices whose line of
    thrust must lie in the soil.
    """

    entry_zone: Zone | None = None
    exit_zone: Zone | None = None
    direction: int | None = None
    min_depth: float = 0.0
    min_length: float = 0.0
    min_angle: float = 0.0
    min_thrust_share: float = 0.0

    def __post_init__(self) -> None:
        for name in ("entry_zone", "exit_zone"):
            if (zone := getattr(self, name)) is not None:
                zone = expect_each(name, zone, Real, "Give two values of x.")
                if len(zone) != 2 or any(map(math.isnan, zone)):
                    raise InputError(f"{name} must be two values of x.")
                object.__setattr__(self, name, (float(min(zone)), float(max(zone))))
        if self.direction not in (None, 1, -1):
            raise InputError("direction must be 1, for sliding towards +x, or -1.")
        check_range("min_depth", self.min_depth, 0, 1000, "m")
        check_range("min_length", self.min_length, 0, MAX_X, "m")
        check_range("min_angle", self.min_angle, 0, 180, "degrees")
        check_range("min_thrust_share", self.min_thrust_share, 0, 1)
