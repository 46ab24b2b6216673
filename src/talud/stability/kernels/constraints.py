"""Which planes count."""

import math

from talud.arrays import Floats
from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import LENGTH, RISE, TOP, WIDTH, Record, Rules, Work, X, Z

_SLACK = 1e-6


@inline
def within_bounds(rules: Rules, plane: Floats) -> bool:
    """Bounds are those of the two centres and the bar of Uplift-Van."""
    inside, exchanged = True, rules.either_way
    for n in range(len(rules.bounds)):
        low, high = rules.bounds[n, 0] - _SLACK, rules.bounds[n, 1] + _SLACK
        inside &= low <= plane[n] <= high
        exchanged &= low <= plane[n ^ 2 if n < 4 else n] <= high
    return inside or exchanged


@inline
def within_zones(rules: Rules, summary: Record, direction: float) -> bool:
    """Whether a plane that slides this way enters and exits where it may."""
    entry, exit_ = summary["left"], summary["right"]
    if direction < 0:
        entry, exit_ = exit_, entry
    fits = _ends_fit(rules, entry, exit_) or (rules.either_way and _ends_fit(rules, exit_, entry))
    return rules.direction * direction >= 0 and fits


@inline
def _ends_fit(rules: Rules, entry: float, exit_: float) -> bool:
    return (
        rules.entry_from - _SLACK <= entry <= rules.entry_to + _SLACK
        and rules.exit_from - _SLACK <= exit_ <= rules.exit_to + _SLACK
    )


@kernel
def well_shaped(rules: Rules, work: Work) -> bool:
    """Deep and long enough, and without a kink that is too sharp."""
    slices, count = work.slices, work.summary[0]["count"]
    depth = length = 0.0
    for i in range(count):
        depth = max(depth, slices[TOP, i] - slices[Z, i])
        length += slices[LENGTH, i]
    if depth < rules.min_depth or length < rules.min_length:
        return False
    if rules.min_angle > 0:
        for p in range(1, work.summary[0]["pieces"]):
            before, after = work.pieces[p - 1], work.pieces[p]
            turn = abs(math.atan(after["slope"]) - math.atan(before["slope"]))
            inside = work.summary[0]["left"] < after["left"] < work.summary[0]["right"]
            if inside and math.pi - turn < rules.min_angle:
                return False
    return True


@kernel
def crosses_forbidden(rules: Rules, work: Work) -> bool:
    slices, lines = work.slices, rules.forbidden
    for n in range(len(lines)):
        run, rise = lines[n, 2] - lines[n, 0], lines[n, 3] - lines[n, 1]
        for i in range(work.summary[0]["count"]):
            x, z = lines[n, 0] - slices[X, i], lines[n, 1] - slices[Z, i]
            cross = slices[WIDTH, i] * rise - slices[RISE, i] * run
            along_base = (x * rise - z * run) / cross
            along_line = (x * slices[RISE, i] - z * slices[WIDTH, i]) / cross
            if abs(along_base) <= 0.5 + _SLACK and 0 <= along_line <= 1:
                return True
    return False
