"""FORM, the first-order reliability method."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from talud.errors import CalculationError
from talud.notices import Notice
from talud.probability.design_point import HORIZON, DesignPoint, Search
from talud.probability.exploration import probe
from talud.probability.importance import sample_adaptively
from talud.probability.random_vector import RandomVector
from talud.probability.reliability import Reliability, from_plane
from talud.probability.standard_space import Gradient, LimitState, StandardSpace

# Differences this narrow see one side of a kink at a time.
_NARROW_STEP = 1e-6
# Differences this wide, in standard deviations, average out the noise of a limit state.
_WIDE_STEP = 0.3
_WIDE_SLACK = 10.0

_ROUGH = Notice(
    "form-rough",
    "The limit state is rough near the design point, so FORM took its slope over "
    f"±{_WIDE_STEP} standard deviations.",
)
_RESTARTED = Notice(
    "form-restarted",
    "FORM found no way from the median values and started from a sampled failure. "
    "There may be more design points: check by sampling.",
)
_KINKED = Notice(
    "form-kinked",
    "The design point lies on a sharp edge of the limit state, where FORM puts the reliability "
    "index too near to zero. Check by sampling.",
)
_SAMPLED = Notice(
    "form-not-converged", "FORM did not converge, so this result is from importance sampling."
)


def form(
    limit_state: LimitState,
    variables: RandomVector,
    *,
    gradient: Gradient | None = None,
    start: Mapping[str, float] | None = None,
    seed: int = 0,
    fallback: bool = True,
) -> Reliability:
    """The reliability index of the nearest point of the limit state.

    `limit_state` takes physical values (n, m), ordered as `variables.names`, and returns Z (n,).
    Failure is Z < 0. `gradient` takes one point (m,) and returns Z and dZ/dx; without it, finite
    differences are used. `start` is an earlier design point; names that are not variables here
    are passed over, as the set may differ from one analysis to the next.

    If the search does not converge, the result is from importance sampling with `seed`, or with
    `fallback=False` a CalculationError.
    """
    space = StandardSpace(limit_state, variables, gradient)
    search, found = Search(space), None
    if start:
        known = {name: value for name, value in start.items() if name in variables.variables}
        found = search.run(variables.to_standard_normal(known))
    if found is None or math.isinf(found.distance):
        found = search.run(space.origin)
    if found:
        return _result(space, found)
    rng = np.random.default_rng(seed)
    if result := _recover(space, search, rng):
        return replace(result, seed=seed)
    if not fallback:
        raise CalculationError(
            f"FORM did not converge in {space.evaluations} evaluations. Use importance sampling."
        )
    try:
        sampled = sample_adaptively(space, None, seed)
    except CalculationError as error:
        raise CalculationError(f"FORM did not converge, and in sampling {error}") from error
    return replace(sampled, warnings=(_SAMPLED, *sampled.warnings))


def _recover(space: StandardSpace, search: Search, rng: np.random.Generator) -> Reliability | None:
    """Try other differences if the search got anywhere, and another start if it did not."""
    if search.last is not space.origin:
        narrow = Search(space, partial(space.differences, step=_NARROW_STEP))
        if found := narrow.run(search.last):
            return _result(space, found)
        wide = Search(space, partial(space.differences, step=_WIDE_STEP), _WIDE_SLACK)
        if found := wide.run(search.last):
            return _result(space, found, _ROUGH)
    edge = probe(space, rng)
    if edge is None:
        note = "The limit state is the same wherever it was tried: the outcome is taken as certain."
        return from_plane(
            space.variables, space.side * math.inf, space.origin, "form", space.evaluations, (note,)
        )
    if len(edge) and (found := search.run(edge[0])) and math.isfinite(found.distance):
        return _result(space, found, _RESTARTED)
    return None


def _result(space: StandardSpace, found: DesignPoint, *warnings: str) -> Reliability:
    if found.kinked:
        warnings += (_KINKED,)
    if math.isinf(found.distance):
        warnings += (
            Notice(
                "form-no-limit-state",
                f"FORM met no limit state within {HORIZON:g} standard deviations.",
            ),
        )
    beta, alphas = space.side * found.distance, space.side * found.normal + 0.0
    return from_plane(space.variables, beta, alphas, "form", space.evaluations, warnings)
