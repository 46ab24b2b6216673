"""From the numbers of a slip plane to its pieces, and to where it enters and leaves the ground.

A Bishop plane is (x, z, radius). An Uplift-Van plane is (x, z) of the active centre, (x, z) of
the passive one and the level of the bar. A Spencer plane is x and z of each point, left to right.
"""

import math

from talud.arrays import Floats
from talud.stability.kernels.jit import index, inline, kernel
from talud.stability.kernels.layout import (
    BAR_IN_AIR,
    BISHOP,
    ENDS_UNDERGROUND,
    LEAVES_SIDE,
    MISSES_GROUND,
    UPLIFT_VAN,
    VALID,
    Record,
    Records,
    Rules,
    Work,
)

# A drawn plane may stop this far short of the surface.
_LOOSE_END = 0.05
_NO_LENGTH = 1e-9
# The centres of Uplift-Van may cross as long as the arcs miss each other by no more than this.
_STEP = 0.005


@inline
def level_of(piece: Record, x: float) -> float:
    offset: float = x - piece["x"]
    if piece["radius"] > 0:
        return float(piece["z"] - math.sqrt(max(piece["radius"] ** 2 - offset**2, 0.0)))
    return float(piece["z"] + piece["slope"] * offset)


@inline
def under_line(piece: Record, x: float, z: float, slope: float) -> tuple[float, float]:
    """From where to where a piece, extended, lies under the line through (x, z)."""
    height = z + slope * (piece["x"] - x) - piece["z"]
    radius = piece["radius"]
    if radius == 0:
        closing = piece["slope"] - slope
        if abs(closing) < 1e-12:
            return (-math.inf, math.inf) if height > 1e-9 else (math.inf, -math.inf)
        meets = piece["x"] + height / closing
        return (-math.inf, meets) if closing > 0 else (meets, math.inf)
    steep = 1 + slope**2
    square = radius**2 * steep - height**2
    if square <= 0:
        return (-math.inf, math.inf) if height > 0 else (math.inf, -math.inf)
    low = (-slope * height - math.sqrt(square)) / steep
    high = (-slope * height + math.sqrt(square)) / steep
    # A crossing with the upper half of the circle is none.
    return (
        piece["x"] + low if height + slope * low <= 0 else -math.inf,
        piece["x"] + high if height + slope * high <= 0 else math.inf,
    )


@kernel
def surface_segment(surface: Floats, x: float) -> int:
    low, high = 0, len(surface) - 2
    while low < high:
        middle = (low + high) // 2
        if surface[middle + 1, 0] <= x:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def surface_level(surface: Floats, x: float) -> float:
    i = surface_segment(surface, x)
    share = (x - surface[i, 0]) / max(surface[i + 1, 0] - surface[i, 0], _NO_LENGTH)
    return float(surface[i, 1] + share * (surface[i + 1, 1] - surface[i, 1]))


@kernel
def trace(surface: Floats, rules: Rules, plane: Floats, work: Work) -> int:
    """Write the pieces and the ends of the sliding mass, and return the status.

    Centres of Uplift-Van that nearly coincide have crossed, if the plane drops further that way.
    """
    summary, best = work.summary[0], -math.inf
    forward = 1.0 if rules.method != UPLIFT_VAN or plane[0] <= plane[2] else -1.0
    turns, chosen = 3 if rules.either_way and _may_cross(rules, plane) else 1, forward
    for turn in range(turns):
        summary["forward"] = -forward if turn == 1 else chosen
        status = _trace(surface, rules, plane, work)
        drop = summary["forward"] * (summary["left_level"] - summary["right_level"])
        if status == VALID and drop > best:
            best, chosen = drop, summary["forward"]
    return status


@inline
def _may_cross(rules: Rules, plane: Floats) -> bool:
    if rules.method != UPLIFT_VAN:
        return False
    return bool(
        plane[1] > plane[3] and (plane[0] - plane[2]) ** 2 < 2 * _STEP * (plane[1] - plane[4])
    )


@kernel
def _trace(surface: Floats, rules: Rules, plane: Floats, work: Work) -> int:
    """A plane that dips under the ground more than once cuts off several masses. The one that
    counts holds the bar of Uplift-Van, or else is the widest or reaches highest, as the rules say.
    """
    summary, pieces, method = work.summary[0], work.pieces, rules.method
    count = summary["pieces"] = _make_pieces(method, plane, summary["forward"], pieces)
    if count == 0:
        return MISSES_GROUND
    best = end = -math.inf
    start, first, last = 0.0, pieces[0], pieces[0]
    i = surface_segment(surface, pieces[0]["left"])
    for p in range(count):
        piece = pieces[p]
        while True:
            low, high = _underground(piece, surface, index(i))
            if high > low:
                if low > end + _NO_LENGTH:
                    best = _consider(rules, plane, summary, best, start, end, first, last)
                    start, first = low, piece
                end, last = high, piece
            if i + 2 == len(surface) or surface[index(i) + 1, 0] >= piece["right"]:
                break
            i += 1
    best = _consider(rules, plane, summary, best, start, end, first, last)
    if best == -math.inf or summary["right"] - summary["left"] < 1e-4:
        return MISSES_GROUND
    return _check_ends(surface, method, summary, pieces[0], pieces[count - 1])


@inline
def _consider(
    rules: Rules,
    plane: Floats,
    summary: Record,
    best: float,
    start: float,
    end: float,
    first: Record,
    last: Record,
) -> float:
    """Take the mass from `start` to `end` if it beats the best so far. Returns the best score."""
    if end < start:
        return best
    start_level, end_level = level_of(first, start), level_of(last, end)
    score = end - start if rules.like_d_stability else max(start_level, end_level)
    if rules.method == UPLIFT_VAN:
        score = 1.0 if start < plane[2] < end else 0.0
    if score > best:
        summary["left"], summary["left_level"] = start, start_level
        summary["right"], summary["right_level"] = end, end_level
    return max(score, best)


@inline
def _underground(piece: Record, surface: Floats, i: int) -> tuple[float, float]:
    """The stretch of a piece under segment i of the surface."""
    x0, z0, x1, z1 = surface[i, 0], surface[i, 1], surface[i + 1, 0], surface[i + 1, 1]
    left, right = max(x0, piece["left"]), min(x1, piece["right"])
    x, z = piece["x"], piece["z"]
    farthest = max((x0 - x) ** 2 + (z0 - z) ** 2, (x1 - x) ** 2 + (z1 - z) ** 2)
    if right <= left or farthest < piece["radius"] ** 2:
        return left, right
    low, high = under_line(piece, x0, z0, (z1 - z0) / (x1 - x0))
    return max(low, left), min(high, right)


@kernel
def _check_ends(surface: Floats, method: int, summary: Record, first: Record, last: Record) -> int:
    left, right = summary["left"], summary["right"]
    if left <= surface[0, 0] and surface[0, 1] - summary["left_level"] > 1e-3:
        return LEAVES_SIDE
    if right >= surface[-1, 0] and surface[-1, 1] - summary["right_level"] > 1e-3:
        return LEAVES_SIDE
    if method == UPLIFT_VAN and not (left < first["right"] and right > last["left"]):
        return BAR_IN_AIR
    if left <= first["left"] and _buried(surface, left, summary["left_level"]):
        return ENDS_UNDERGROUND
    if right >= last["right"] and _buried(surface, right, summary["right_level"]):
        return ENDS_UNDERGROUND
    return VALID


@kernel
def _buried(surface: Floats, x: float, z: float) -> bool:
    """A point on a vertical face is in the open, so both sides are looked at."""
    lowest = min(surface_level(surface, x - 1e-6), surface_level(surface, x + 1e-6))
    return lowest - z > _LOOSE_END


@kernel
def _make_pieces(method: int, plane: Floats, forward: float, pieces: Records) -> int:
    if method == BISHOP:
        x, z, radius = plane[0], plane[1], plane[2]
        _set(pieces[0], x - radius, x, x, z, radius, 0.0)
        _set(pieces[1], x, x + radius, x, z, radius, 0.0)
        return 2 if radius > 0 else 0
    if method == UPLIFT_VAN:
        first, second = (0, 2) if forward > 0 else (2, 0)
        x0, z0, x1, z1 = plane[first], plane[first + 1], plane[second], plane[second + 1]
        bar = plane[4]
        # Where the centres cross, the arcs meet under the passive one.
        start, end = (x0, x1) if x0 <= x1 else (plane[2], plane[2])
        _set(pieces[0], x0 - (z0 - bar), start, x0, z0, z0 - bar, 0.0)
        _set(pieces[1], start, end, start, bar, 0.0, 0.0)
        _set(pieces[2], end, x1 + (z1 - bar), x1, z1, z1 - bar, 0.0)
        return 3 if min(z0, z1) > bar else 0
    count = 0
    for n in range(0, len(plane) - 2, 2):
        x0, z0, x1, z1 = plane[n], plane[n + 1], plane[n + 2], plane[n + 3]
        if x1 < x0:
            return 0
        if x1 > x0:
            _set(pieces[count], x0, x1, x0, z0, 0.0, (z1 - z0) / (x1 - x0))
            count += 1
    return count


@kernel
def _set(
    piece: Record, left: float, right: float, x: float, z: float, radius: float, slope: float
) -> None:
    piece["left"], piece["right"], piece["x"], piece["z"] = left, right, x, z
    piece["radius"], piece["slope"] = radius, slope
