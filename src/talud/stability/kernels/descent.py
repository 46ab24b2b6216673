"""The loop over planes: walkers that each descend to a minimum.

Each is a (1+1) evolution strategy with mirrored steps, which learns the shape of its valley
(Igel, Suttorp and Hansen 2006; Arnold and Hansen 2010). It needs no derivative, and takes jumps
and invalid planes in its stride.
"""

import math
from typing import NamedTuple

from talud.arrays import Floats
from talud.stability.kernels.equilibrium import cut, factor_of
from talud.stability.kernels.jit import entry, kernel, pasted
from talud.stability.kernels.layout import Materials, Model, Rules, Work
from talud.stability.kernels.margins import Goal, ranking
from talud.stability.kernels.spaces import Space, decode
from talud.stability.kernels.strength import is_drained, prepare

UNKNOWN = -1.0  # the factor of a walker that has not been evaluated
_TARGET_SUCCESS = 0.22


class Walkers(NamedTuple):
    points: Floats  # (n, d)
    factors: Floats  # (n,)
    planes: Floats  # (n, numbers of a plane)
    shapes: Floats  # (n, d, d): a step is sizes * shapes @ noise
    sizes: Floats  # (n,)
    noise: Floats  # (m, d), gone through in a circle
    trial: Floats  # (3, longest of d and a plane), scratch: the step, its point, its plane


@entry
def descend(
    model: Model,
    materials: Materials,
    rules: Rules,
    parameters: Floats,
    work: Work,
    goal: Goal,
    space: Space,
    walkers: Walkers,
    steps: int,
    smallest: float,
) -> int:
    """Evaluate new walkers, and let each take steps until they run out or become too small.

    Returns the number of planes tried. With no steps, `shapes`, `sizes` and `noise` go unused.
    """
    prepare(materials, parameters, work)
    dimension = walkers.points.shape[1]
    step, point = walkers.trial[0, :dimension], walkers.trial[1, :dimension]
    plane = walkers.trial[2, : walkers.planes.shape[1]]
    rate, damping = 2 / (dimension**2 + 6), 1 + dimension / 2
    tried = draw = 0
    for w in range(len(walkers.points)):
        sign, usual_loss = 1.0, math.inf
        for turn in range(-1 if walkers.factors[w] == UNKNOWN else 0, steps):
            if turn >= 0 and walkers.sizes[w] < smallest:
                break
            if turn >= 0 and sign > 0:
                draw = (draw + 1) % len(walkers.noise)
                _shape_step(walkers.shapes[w], walkers.noise[draw], step)
            for n in range(dimension):
                moved = walkers.points[w, n] + (
                    sign * walkers.sizes[w] * step[n] if turn >= 0 else 0
                )
                point[n] = min(max(moved, space.lower[n]), space.upper[n])
            factor = math.inf
            if decode(model, space, point, plane):
                tried += 1
                if cut(model, materials, rules, plane, work):
                    factor = _height(materials, rules, parameters, work, goal)
            loss = factor - walkers.factors[w]
            if turn < 0 or loss < 0:
                _accept(walkers, w, point, plane, factor)
            if turn < 0:
                continue
            walkers.sizes[w] *= math.exp(((loss < 0) - _TARGET_SUCCESS) / damping)
            if loss < 0:
                _learn(walkers.shapes[w], walkers.noise[draw], step, rate)
            elif sign > 0 and loss > 2 * usual_loss:
                _learn(walkers.shapes[w], walkers.noise[draw], step, -rate / 2)
            if 0 <= loss < math.inf:
                usual_loss = min(loss, 2 * usual_loss) if usual_loss > 0 else loss
            sign = 1.0 if loss < 0 else -sign
    return tried


@pasted
def _height(
    materials: Materials, rules: Rules, parameters: Floats, work: Work, goal: Goal
) -> float:
    if goal.by_index:
        return ranking(materials, rules, parameters, work, goal)
    factor = factor_of(materials, rules, parameters, work)
    if goal.drained_gain != 1 and is_drained(materials, work):
        return factor * goal.drained_gain
    return factor


@kernel
def _shape_step(shape: Floats, noise: Floats, step: Floats) -> None:
    for n in range(len(step)):
        total = 0.0
        for m in range(len(step)):
            total += shape[n, m] * noise[m]
        step[n] = total


@kernel
def _accept(walkers: Walkers, w: int, point: Floats, plane: Floats, factor: float) -> None:
    walkers.factors[w] = factor
    for n in range(len(point)):
        walkers.points[w, n] = point[n]
    for n in range(len(plane)):
        walkers.planes[w, n] = plane[n]


@kernel
def _learn(shape: Floats, noise: Floats, step: Floats, rate: float) -> None:
    """The covariance becomes (1 − rate) C + rate step stepᵀ, by an update of its factor."""
    square = 1e-30
    for n in range(len(noise)):
        square += noise[n] ** 2
    keep = math.sqrt(1 - rate)
    gain = keep * (math.sqrt(max(1 + rate * square / (1 - rate), 0.25)) - 1) / square
    for n in range(len(step)):
        for m in range(len(step)):
            shape[n, m] = keep * shape[n, m] + gain * step[n] * noise[m]
