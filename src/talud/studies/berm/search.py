"""The shortest length at which a margin is met, in few trials. Lengths are whole steps."""

import math
from collections.abc import Callable

# A margin can rise and fall again, so the search never looks further ahead than this.
_LONGEST_STRIDE = 20
_FIRST_STRIDE = 10


def first_to_meet(
    margin: Callable[[int], float], last: int, *, guess: int | None = None, jump: int | None = None
) -> int | None:
    """A step up to `last` whose margin is 0 or more while that of the step before is not.

    It walks outward and then narrows in, so every shorter step that it tried has failed. The
    margin may jump after the step `jump`, which is therefore never passed untried.
    """
    low, below = 0, margin(0)
    if below >= 0:
        return 0
    stride = min(guess or _FIRST_STRIDE, 2 * _LONGEST_STRIDE)
    while low < last:
        step = min(low + stride, last)
        if jump is not None and low < jump < step:
            step = jump
        if (value := margin(step)) >= 0:
            return _narrowed(margin, low, below, step, value)
        rise = (value - below) / (step - low)
        ahead = -value / rise if rise > 0 and math.isfinite(rise) else _LONGEST_STRIDE
        stride = math.ceil(min(max(ahead, 1), _LONGEST_STRIDE))
        low, below = step, value
    return None


def _narrowed(
    margin: Callable[[int], float], low: int, below: float, high: int, above: float
) -> int:
    """False position, with a bisection whenever two trials have not halved the bracket."""
    widths = [math.inf, math.inf]
    while (width := high - low) > 1:
        slow = width > widths[-2] / 2 or not math.isfinite(above - below)
        share = 0.5 if slow else below / (below - above)
        widths.append(width)
        step = min(max(low + math.ceil(share * width), low + 1), high - 1)
        if (value := margin(step)) >= 0:
            high, above = step, value
        else:
            low, below = step, value
    return high
