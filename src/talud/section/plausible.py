"""Numbers, distributions and levels of a section, judged by the table of ranges."""

from collections.abc import Iterator

from talud.errors import InputError
from talud.notices import Notice
from talud.ranges import RANGES, Range, refuse_no_data, unusual
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import Uncertain, Value, check_range, distribution_of, mean_of

LEVEL_MARGIN = 10.0  # m above and under the surface, past which no water stands
DRY_MARGIN = 50.0  # m; water may be put this far under the surface, to keep the model dry


def check_value(key: str, value: Value, quantity: str) -> None:
    """Refuse what a quantity cannot be. `key` is what the user calls it."""
    allowed = RANGES[quantity]
    check_range(key, value, *allowed.possible, allowed.unit, quantity=quantity)


def value_doubts(key: str, value: Value | None, quantity: str) -> list[Notice]:
    """At most one warning: on the mean, or else on a value beside it, or else on the spread."""
    if value is None:
        return []
    found = unusual(key, mean_of(value), quantity)
    if isinstance(value, Uncertain):
        own = {"deterministic": value.deterministic, "characteristic": value.characteristic}
        for name, number in own.items():
            if number is not None:
                found += unusual(f"the {name} value of {key}", number, quantity)
    if spread := distribution_of(value):
        doubts = _spread_doubts(spread.mean, spread.std, RANGES[quantity])
        found += (Notice("unusual-spread", f"{key} has {each}") for each in doubts)
    return found[:1]


def _spread_doubts(mean: float, std: float, allowed: Range) -> Iterator[str]:
    if allowed.std is not None and std > allowed.std:
        usual = Range(allowed.unit, (0, allowed.std))
        yield (
            f"a standard deviation of {std:.3g}, outside the usual "
            f"{usual.shown(usual.possible, 'to')}. {usual.remedy(std)}"
        )
    if allowed.variation is None or mean <= 0:
        return
    (low, high), variation = allowed.variation, std / mean
    told = f"a standard deviation of {std:.3g} on a mean of {mean:.3g}"
    # A small spread may well be meant, so it is doubted only if it would do as a cov.
    if variation < low <= std <= high:
        yield f"{told}, which is very little. If {std:.3g} is a share of the mean, give it as cov."
    elif variation > high:
        if low <= variation / mean <= high:
            remedy = f"If {variation:.3g} is the standard deviation, give it as std, not as cov."
        elif low <= std <= high:
            remedy = f"If {std:.3g} is a share of the mean, give it as cov, not as std."
        else:
            remedy = "Check that std has the unit of the mean, and that cov is not in per cent."
        yield f"{told}, which is more than the usual {high:.0%} of it. {remedy}"


def check_level(
    key: str,
    level: float,
    section: Section,
    margin: float = LEVEL_MARGIN,
    *,
    under: float | None = None,
) -> None:
    """Refuse a level that is more than `margin` from the surface, or more than `under` under it."""
    low, high = section.surface[:, 1].min(), section.surface[:, 1].max()
    if not low - (under or margin) <= level <= high + margin:
        refuse_no_data(key, level)
        raise InputError(
            f"{key} is {level:g}, but the surface lies between {low:g} and {high:g}. "
            "Give it in metres, not centimetres, above the same datum."
        )


def unsure_points(points: CharacteristicPoints | None) -> list[Notice]:
    """A warning if another reading of the surface fits nearly as well as the detected one."""
    if points is None or not points.rivals:
        return []
    named = points.named()
    doubts = [_rival(name, named.get(name), other) for name, other in points.rivals]
    text = (
        f"The detected points are unsure: {'; '.join(doubts)}. Check them in the drawing, and "
        "give 'points'."
    )
    return [Notice("points-unsure", text)]


def _rival(name: str, x: float | None, other: float | None) -> str:
    if x is None:
        return f"there may be a berm from x = {other:z.1f}"
    if other is None:
        return f"the berm from x = {x:z.1f} may be a part of the slope"
    return f"{name} is at x = {x:z.1f}, but may be at {other:z.1f}"
