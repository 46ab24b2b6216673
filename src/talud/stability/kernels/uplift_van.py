"""Uplift-Van: two arcs that pass their moments to a horizontal bar."""

import math

from talud.arrays import Floats
from talud.stability.kernels.jit import kernel
from talud.stability.kernels.layout import (
    ALWAYS,
    EFFECTIVE,
    LEFT_OUT,
    LENGTH,
    LEVER,
    PUSH,
    SHEAR,
    TOTAL,
    Record,
    Work,
    X,
    Z,
)
from talud.stability.kernels.moments import moment_about, resolve_moments, solve_moments

# D-Stability's searches end right at the switch, and the two programs differ by up to 0.1% in F.
# In that doubt the consistent factor holds.
_CLEARLY = 1.002


@kernel
def uplift_van_driving(work: Work, verticals: tuple[int, int, int]) -> float:
    """Write the levers and the arcs, and return the driving force towards +x.

    `verticals` are the columns where the points on the left and right vertical start, and end.
    """
    slices, count = work.slices, work.summary[0]["count"]
    bar_start = 0
    while bar_start < count and slices[X, bar_start] < work.pieces[1]["left"]:
        bar_start += 1
    bar_end, driving = bar_start, 0.0
    while bar_end < count and slices[X, bar_end] < work.pieces[1]["right"]:
        slices[LEVER, bar_end] = slices[LENGTH, bar_end]
        driving += slices[PUSH, bar_end]
        bar_end += 1
    for p, start, end, side in ((0, 0, bar_start, 1.0), (1, bar_end, count, -1.0)):
        circle, bar, arc = work.pieces[2 * p], work.pieces[1]["z"], work.arcs[p]
        height, force, moment = _water_on_vertical(slices, verticals[p], verticals[p + 1], bar)
        radius = circle["radius"]
        arm = radius - height / 3
        if arm < radius / 2:  # with its centre that deep, the arm means nothing
            return 0.0
        turning = moment_about(slices, start, end, circle) - side * (force * radius - moment)
        arc["start"], arc["end"], arc["gain"] = start, end, radius / arm
        arc["effective"] = turning / arm
        driving += arc["effective"] + side * force
        _set_levers(slices, arc, arc["gain"])
    return driving


@kernel
def _water_on_vertical(
    slices: Floats, start: int, end: int, bar: float
) -> tuple[float, float, float]:
    """The height of soil above the bar, the water's force on it, and its moment about the bar."""
    height = force = moment = 0.0
    for n in range(start, end):
        part = (slices[TOTAL, n] - slices[EFFECTIVE, n]) * slices[LEVER, n]
        height, force = height + slices[LEVER, n], force + part
        moment += part * (slices[Z, n] - bar)
    return height, force, moment


@kernel
def _set_levers(slices: Floats, arc: Record, gain: float) -> None:
    for i in range(arc["start"], arc["end"]):
        slices[LEVER, i] = slices[LENGTH, i] * gain


@kernel
def solve_with_switch(work: Work, when: int) -> float:
    """F as D-Stability has it: where the passive arc's strength is less than the moment of its
    weight, the effective force on the active side acts at the bar."""
    _place_active_force(work, False)
    consistent = solve_moments(work, True)
    if not (0 < consistent < math.inf and _passive_arc_is_weak(work, consistent)):
        return consistent
    if when == LEFT_OUT:
        return math.inf
    _place_active_force(work, True)
    switched = solve_moments(work, True) if work.summary[0]["driving"] > 0 else math.inf
    if switched < (math.inf if when == ALWAYS else consistent):
        return switched
    _place_active_force(work, False)
    return consistent


@kernel
def _place_active_force(work: Work, at_bar: bool) -> None:
    summary = work.summary[0]
    arc = work.arcs[int(summary["direction"] < 0)]
    lost = summary["direction"] * arc["effective"] * (1 - 1 / arc["gain"])
    summary["driving"] = summary["consistent_driving"] - lost * at_bar
    _set_levers(work.slices, arc, 1.0 if at_bar else arc["gain"])


@kernel
def _passive_arc_is_weak(work: Work, factor: float) -> bool:
    slices, arc = work.slices, work.arcs[int(work.summary[0]["direction"] > 0)]
    resolve_moments(work, factor, True)
    strength = 0.0
    for i in range(arc["start"], arc["end"]):
        strength += slices[LEVER, i] * slices[SHEAR, i]
    return bool(abs(arc["effective"]) * factor > _CLEARLY * strength)
