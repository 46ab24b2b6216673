"""The margin g = ln(F/md) of a plane against its uncertain strengths, with the stresses held.

Each strength, and last the model factor, has a standard normal image y. The images follow from
independent variables v as y = centre + L v. In those, g is almost linear.
"""

import math
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats, Ints
from talud.stability.kernels.equilibrium import cut, factor_of, resolve
from talud.stability.kernels.jit import entry, index, inline, kernel, pasted
from talud.stability.kernels.layout import Materials, Model, Rules, Work, Z
from talud.stability.kernels.strength import chain, is_drained, prepare

FARTHEST = 16.0  # standard deviations; a table runs from minus this to plus this
PER_DEVIATION = 16  # entries of a table
# The rows of `Goal.rows`.
CENTRE, START, IMAGES, SLOPES, NORMAL, VALUES, GRADIENT = range(7)
# The columns of what `linearise` says of a plane.
INDEX, STEEPNESS, DRAINED, LEFT, RIGHT, LOWEST = range(6)

# A step this short, in standard deviations, leaves an error of about 0.01 in the index.
_SHORT_STEP = 0.7
_FLAT = 1e-6  # a slope of g at which no strength matters
# The linear margin is seldom this much too far, so a plane further behind cannot be first.
_SLACK = 0.15
_CLOSE = 0.05  # a secant step after which the next would be under 0.003


class Goal(NamedTuple):
    """What walkers minimise: F, times `drained_gain` on a drained plane, or else `ranking`."""

    by_index: bool
    drained_gain: float
    columns: Ints  # the parameter of each strength
    tables: Floats  # by image: each strength, then ln md, then ln md of a drained plane
    links: Floats  # (n, 3): the row, column and value of each entry of L that is not zero
    rows: Floats  # (7, the most of the parameters, images and variables)


LOWEST_FACTOR = Goal(
    False, 1.0, np.empty(0, np.int64), np.empty((0, 0)), np.empty((0, 3)), np.empty((0, 0))
)


@pasted
def ranking(
    materials: Materials, rules: Rules, parameters: Floats, work: Work, goal: Goal
) -> float:
    """A positive number that rises with the first-order index, about as F does."""
    _copy(parameters, goal.rows[VALUES])
    beta = _first_order(materials, rules, work, goal, goal.rows[START], 2)[0] / 10
    return beta + math.sqrt(1 + beta**2) if beta >= 0 else 1 / (math.sqrt(1 + beta**2) - beta)


@entry
def linearise(
    model: Model,
    materials: Materials,
    rules: Rules,
    parameters: Floats,
    work: Work,
    goal: Goal,
    planes: Floats,
    starts: Floats,
    facts: Floats,
    alphas: Floats,
) -> int:
    """FORM on each plane, from the images in `starts`. One without equilibrium gets infinity."""
    _copy(parameters, goal.rows[VALUES])
    summary = work.summary[0]
    for k in range(len(planes)):
        facts[k, INDEX] = math.inf
        if not cut(model, materials, rules, planes[k], work):
            continue
        beta, steepness = _first_order(materials, rules, work, goal, starts[k], 4)
        facts[k, INDEX], facts[k, STEEPNESS] = beta, steepness
        facts[k, DRAINED] = is_drained(materials, work)
        facts[k, LEFT], facts[k, RIGHT] = summary["left"], summary["right"]
        lowest = math.inf
        for i in range(summary["count"]):
            lowest = min(lowest, work.slices[Z, i])
        facts[k, LOWEST] = lowest
        for n in range(alphas.shape[1]):
            alphas[k, n] = goal.rows[NORMAL, n] / steepness
    return len(planes)


@entry
def first_failures(
    model: Model,
    materials: Materials,
    rules: Rules,
    parameters: Floats,
    work: Work,
    goal: Goal,
    planes: Floats,
    guesses: Floats,
    falls: Floats,
    lines: Floats,
    roots: Floats,
    winners: Ints,
) -> int:
    """Lower `roots` to where the first plane fails on each line, and note which plane that is.

    `lines` holds the images at t = 0 of each line, and last their change with t. `guesses`
    (planes, lines) and `falls` are the roots and −dg/dt of the linear margins.
    """
    _copy(parameters, goal.rows[VALUES])
    tried = 0
    for k in range(len(planes)):
        sliced = False
        for j in range(len(roots)):
            if guesses[k, j] > roots[j] + _SLACK:
                continue
            if not sliced:
                tried, sliced = tried + 1, True
                if not cut(model, materials, rules, planes[k], work):
                    break
            t = max(min(guesses[k, j], roots[j]), -FARTHEST)
            t = _root(materials, rules, work, goal, lines, j, t, falls[k], roots[j])
            if t < roots[j]:
                roots[j], winners[j] = t, k
    return tried


@pasted
def _root(
    materials: Materials,
    rules: Rules,
    work: Work,
    goal: Goal,
    lines: Floats,
    j: int,
    t: float,
    fall: float,
    to_beat: float,
) -> float:
    """The secant method. Infinity if the plane loses its equilibrium or cannot be first."""
    before = step = 0.0
    for turn in range(8):
        for n in range(lines.shape[1]):
            goal.rows[IMAGES, n] = lines[j, n] + t * lines[len(lines) - 1, n]
        margin = _margin(materials, rules, work, goal, False)
        if margin == math.inf or (margin > 0 and t >= to_beat):
            return math.inf
        if turn and (before - margin) * step > 0:
            fall = (before - margin) / step
        step = max(min(t + margin / max(fall, _FLAT), FARTHEST), -FARTHEST) - t
        t, before = t + step, margin
        if abs(step) < _CLOSE:
            break
    return t


@pasted
def _first_order(
    materials: Materials, rules: Rules, work: Work, goal: Goal, start: Floats, most: int
) -> tuple[float, float]:
    """β and |dg/dv| by the steps of Hasofer and Lind. Leaves dg/dv in the row NORMAL."""
    rows, links, count = goal.rows, goal.links, len(goal.columns) + 1
    images, slopes, normal, moved = rows[IMAGES], rows[SLOPES], rows[NORMAL], rows[GRADIENT]
    for n in range(count):
        images[n] = start[n]
    beta = steepness = math.inf
    for _ in range(most):
        margin = _margin(materials, rules, work, goal, True)
        if margin == math.inf:
            return math.inf, 1.0
        for n in range(len(normal)):
            normal[n] = 0.0
        for link in range(len(links)):
            normal[int(links[link, 1])] += links[link, 2] * slopes[int(links[link, 0])]
        square = _FLAT**2
        for n in range(len(normal)):
            square += normal[n] ** 2
        for n in range(count):
            margin += slopes[n] * (rows[CENTRE, n] - images[n])
            moved[n] = rows[CENTRE, n]
        steepness = math.sqrt(square)
        beta = margin / steepness
        reach = max(min(beta, FARTHEST / 2), -FARTHEST / 2) / steepness
        for link in range(len(links)):
            moved[int(links[link, 0])] -= reach * links[link, 2] * normal[int(links[link, 1])]
        step = 0.0
        for n in range(count):
            step += (moved[n] - images[n]) ** 2 * (slopes[n] != 0)
            images[n] = moved[n]
        if step < _SHORT_STEP**2:
            break
    return beta, steepness


@kernel
def _margin(materials: Materials, rules: Rules, work: Work, goal: Goal, sloped: bool) -> float:
    """g at the row IMAGES. With `sloped`, it writes dg/dy in the row SLOPES."""
    rows, count = goal.rows, len(goal.columns)
    values, slopes, gradient = rows[VALUES], rows[SLOPES], rows[GRADIENT]
    for n in range(count):
        values[goal.columns[n]], slopes[n] = _look_up(goal.tables, n, rows[IMAGES, n])
    prepare(materials, values, work)
    factor = factor_of(materials, rules, values, work)
    if factor == math.inf:
        return math.inf
    table = count + is_drained(materials, work)
    model_factor, slope = _look_up(goal.tables, table, rows[IMAGES, count])
    factor, slopes[count] = max(factor, _FLAT), -slope
    if sloped:
        for n in range(len(gradient)):
            gradient[n] = 0.0
        resolve(rules, work, factor)
        chain(materials, values, work, gradient)
        for n in range(count):
            slopes[n] *= gradient[goal.columns[n]] / factor
    return math.log(factor) - model_factor


@inline
def _look_up(tables: Floats, row: int, image: float) -> tuple[float, float]:
    """The value at an image, and its slope."""
    place = (max(min(image, FARTHEST), -FARTHEST) + FARTHEST) * PER_DEVIATION
    i = index(min(int(place), tables.shape[1] - 2))
    rise = tables[row, i + 1] - tables[row, i]
    return tables[row, i] + rise * (place - i), rise * PER_DEVIATION


@inline
def _copy(source: Floats, target: Floats) -> None:
    for n in range(len(source)):
        target[n] = source[n]
