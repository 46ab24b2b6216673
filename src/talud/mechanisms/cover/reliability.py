"""The reliability of covers, given overtopping: Z = M F − 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from talud.arrays import Floats
from talud.mechanisms.cover.formula import Slab
from talud.mechanisms.cover.layer import VARIATIONS, Cover
from talud.notices import Notice, code_of
from talud.probability import (
    LimitState,
    Normal,
    RandomVector,
    Reliability,
    form,
    importance_sampling,
)
from talud.probability.reliability import from_plane
from talud.standards.normal import probability_of

_NAMES = (*VARIATIONS, "model_factor")
_STEP = 1e-7  # standard deviations
_STENCIL = np.vstack([np.zeros(len(_NAMES)), _STEP * np.eye(len(_NAMES))])[:, None, :]
_TOLERANCE = 1e-5
_ITERATIONS = 100
_LONGEST_MOVE = 1.5
_SAMPLING_COV = 0.03

_NEGATIVE = Notice(
    "negative-strength",
    "FORM's design point has a negative strength, which its normal distribution allows. "
    "The reliability index is too low for that; a lognormal distribution avoids it.",
)


def cover_reliabilities(covers: Sequence[Cover]) -> list[Reliability]:
    """FORM for each cover. Those with normal variables are solved together, which is far faster.

    The toe correction counts only if its conditions hold at the means and at the design point.
    """
    objections = [
        cover.slab().toe_objection() if cover.toe_correction else None for cover in covers
    ]
    results = _solve(
        [_without_toe(each) if why else each for each, why in zip(covers, objections, strict=True)]
    )
    again = []
    for number, (cover, result) in enumerate(zip(covers, results, strict=True)):
        if cover.toe_correction and not objections[number] and (why := _objection(cover, result)):
            objections[number] = f"at the design point, {why}"
            again.append(number)
    for number, result in zip(again, _solve([_without_toe(covers[i]) for i in again]), strict=True):
        results[number] = result
    return [_with_doubts(each, why) for each, why in zip(results, objections, strict=True)]


def sampled_reliability(cover: Cover, first_order: Reliability, *, seed: int = 0) -> Reliability:
    """Monte Carlo on the limit state that FORM solved, with its samples around the design point."""
    if "toe-correction-not-applied" in map(code_of, first_order.warnings):
        cover = _without_toe(cover)
    return importance_sampling(
        limit_state(cover),
        RandomVector(cover.variables()),
        start=first_order.design_point,
        target_cov=_SAMPLING_COV,
        seed=seed,
    )


def limit_state(cover: Cover) -> LimitState:
    """Z for rows of the cover's variables. It takes the toe correction as the cover asks."""
    constants = np.array(_constants(cover))
    return lambda x: _margin(x, constants)


def _margin(x: Floats, constants: Floats) -> Floats:
    """M R − S has the sign of M F − 1, and stays finite on flat ground."""
    friction, cohesion, unit_weight, thickness, model_factor = np.moveaxis(x, -1, 0)
    slab = Slab(friction, cohesion, unit_weight, thickness, *constants.T)
    return np.asarray(model_factor * slab.resistance() - slab.load())


def _constants(cover: Cover) -> tuple[float, float, float]:
    length = cover.slope_length if cover.toe_correction else None
    return math.radians(cover.slope_angle), cover.water_unit_weight, length or math.inf


def _without_toe(cover: Cover) -> Cover:
    return replace(cover, toe_correction=False)


def _objection(cover: Cover, result: Reliability) -> str | None:
    point = {name: result.design_point[name] for name in VARIATIONS}
    return cover.slab()._replace(**point).toe_objection()


def _with_doubts(result: Reliability, toe_objection: str | None) -> Reliability:
    doubts = []
    if toe_objection:
        doubts.append(
            Notice(
                "toe-correction-not-applied",
                f"The toe correction is not applied in FORM: {toe_objection}.",
            )
        )
    if min(result.design_point["cohesion"], result.design_point["friction"]) < 0:
        doubts.append(_NEGATIVE)
    return replace(result, warnings=(*result.warnings, *doubts)) if doubts else result


def _solve(covers: Sequence[Cover]) -> list[Reliability]:
    moments = {}
    for number, cover in enumerate(covers):
        variables = cover.variables().values()
        if cover.slope_angle and all(isinstance(each, Normal) for each in variables):
            moments[number] = [(each.mean, each.std) for each in variables]
    solved: dict[int, Reliability | None] = {}
    if moments:
        means, stds = np.array(list(moments.values())).transpose(2, 0, 1)
        constants = np.array([_constants(covers[number]) for number in moments])
        solved = dict(zip(moments, _together(means, stds, constants), strict=True))
    return [solved.get(number) or _alone(cover) for number, cover in enumerate(covers)]


def _alone(cover: Cover) -> Reliability:
    variables = RandomVector(cover.variables())
    if cover.slope_angle == 0:
        return from_plane(variables, math.inf, np.zeros(len(variables)), "form", 0)
    return form(limit_state(cover), variables)


def _together(means: Floats, stds: Floats, constants: Floats) -> list[Reliability | None]:
    """A result for each row, or None where the general search has to take over."""
    betas, alphas, evaluations = _design_points(
        lambda u, rows: _margin(means[rows] + stds[rows] * u, constants[rows]), len(means)
    )
    points = means - stds * betas[:, None] * alphas
    rows = zip(betas.tolist(), alphas.tolist(), points.tolist(), evaluations.tolist(), strict=True)
    return [
        Reliability(
            reliability_index=beta,
            failure_probability=probability_of(beta),
            method="form",
            alphas=dict(zip(_NAMES, alpha, strict=True)),
            correlated_alphas=dict(zip(_NAMES, alpha, strict=True)),
            design_point=dict(zip(_NAMES, point, strict=True)),
            evaluations=count,
        )
        if math.isfinite(beta)
        else None
        for beta, alpha, point, count in rows
    ]


def _design_points(
    margin: Callable[[Floats, np.ndarray], Floats], count: int
) -> tuple[Floats, Floats, np.ndarray]:
    """Hasofer and Lind's iteration on all rows at once. β is NaN where it does not settle."""
    u, alphas = np.zeros((2, count, len(_NAMES)))
    betas, evaluations, rows = np.full(count, np.nan), np.zeros(count, int), np.arange(count)
    for _ in range(_ITERATIONS):
        values = margin(u[rows] + _STENCIL, rows)
        gradient = (values[1:] - values[0]).T / _STEP
        with np.errstate(divide="ignore", invalid="ignore"):
            length = np.linalg.norm(gradient, axis=1)
            alphas[rows] = gradient / length[:, None]
            beta = values[0] / length - np.sum(alphas[rows] * u[rows], axis=1)
            move = -beta[:, None] * alphas[rows] - u[rows]
            distance = np.linalg.norm(move, axis=1)
            u[rows] += move * np.minimum(_LONGEST_MOVE / distance, 1)[:, None]
        evaluations[rows] += len(_STENCIL)
        settled = distance < _TOLERANCE
        betas[rows[settled]] = beta[settled]
        rows = rows[~settled & np.isfinite(distance)]
        if not rows.size:
            break
    return betas, alphas, evaluations
