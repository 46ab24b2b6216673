"""The probability that a slope slides, in the conditions of its section."""

import math
from dataclasses import dataclass, field, replace

from talud.errors import CalculationError
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.levels import FULL, LevelSolver
from talud.mechanisms.inner_slope.limit_state import (
    MODEL_FACTOR,
    SlopeCase,
    UncertainSlope,
    default_model_factor,
)
from talud.mechanisms.inner_slope.over_water import MOST_SAMPLES
from talud.notices import Notice
from talud.probability import Reliability, failure_probability
from talud.probability.estimate import check_stopping_rule
from talud.probability.reliability import from_plane
from talud.results import Result
from talud.section import Section, Values
from talud.section.values import Value
from talud.stability import (
    AutomaticSearch,
    Method,
    Search,
    Slicing,
    SlopeStability,
    slope_stability,
)
from talud.stability.analysis import PlaneOrSearch
from talud.stability.kernels.margins import FARTHEST
from talud.stability.result import describe
from talud.standards import Analysis

_ANY_LEVEL = 0.0  # only a label, as the section's own level holds


@dataclass(frozen=True, eq=False, repr=False)
class SlopeReliability(Result):
    """`alphas` place each variable in its own distribution, as D-Stability's do.

    `influence` is each variable's share of the variance, and sums to 1 under correlation too.
    `critical` is the governing plane at the design point. Sampling adds the 95% interval of the
    failure probability.
    """

    reliability_index: float
    failure_probability: float
    method: str
    alphas: dict[str, float]
    influence: dict[str, float]
    design_point: dict[str, float]
    critical: SlopeStability
    confidence_interval: tuple[float, float] | None
    coefficient_of_variation: float | None
    seed: int
    planes_evaluated: int
    warnings: tuple[str, ...] = field(default=())

    def __repr__(self) -> str:
        notes = f", warnings={self.warnings}" if self.warnings else ""
        return (
            f"<SlopeReliability beta={self.reliability_index:.3f}, "
            f"P={self.failure_probability:.3g}, {self.method}{notes}>"
        )


def slope_reliability(
    section: Section,
    where: PlaneOrSearch | str = Method.UPLIFT_VAN,
    *,
    model_factor: Value | None = None,
    slicing: Slicing | None = None,
    target_cov: float = 0.1,
    seed: int = 0,
) -> SlopeReliability:
    """FORM on a given plane. With a search, importance sampling with the plane left free.

    The default model factor is that of CAL 3.3 for the method and the plane.
    """
    if isinstance(where, str):
        where = AutomaticSearch(Method.named(where), seed=seed)
    if isinstance(where, Search):
        check_stopping_rule(target_cov, MOST_SAMPLES)
        case = SlopeCase(section, where, model_factor, slicing or Slicing(), seed)
        return _on_any_plane(case, target_cov)
    if model_factor is None:
        model_factor = published_model_factor(section, where, slicing)
    slope, plane = UncertainSlope(section, where.method, model_factor, slicing), where.numbers()
    slope.solver.cut(plane)  # to say what is wrong with a plane, in its own words
    result = FixedPlane(slope, plane).form(seed=seed)
    slope.use(slope.vector(result.design_point))
    return _result(result, describe(slope.solver, plane), seed, result.evaluations)


def _on_any_plane(case: SlopeCase, target_cov: float) -> SlopeReliability:
    slope = case.uncertain()
    solver = LevelSolver(case, slope=slope)
    solver.sampler(_ANY_LEVEL)
    solver.reconsider(_ANY_LEVEL, cover=True)
    sampler = solver.sampler(_ANY_LEVEL)
    while sampler.scatter > target_cov and sampler.samples < MOST_SAMPLES:
        sampler.add_batch()
    found = solver.at(_ANY_LEVEL, 2 * FULL.error)
    beta = (
        sampler.index if abs(sampler.index) < FARTHEST else math.copysign(math.inf, sampler.index)
    )
    warnings = [each for each in found.warnings if each not in found.critical.warnings]
    if sampler.scatter > target_cov:
        warnings.append(
            Notice(
                "sampling-error",
                f"Sampling stopped at its limit with a coefficient of variation of "
                f"{sampler.scatter:.2g}, above the target of {target_cov:g}.",
            )
        )
    result = from_plane(slope.variables, beta, sampler.alphas, "importance_sampling", 0)
    low, high = (failure_probability(beta + side * 1.96 * sampler.error) for side in (1, -1))
    result = replace(
        result,
        design_point=design_point_on(slope, result.design_point, found.drained),
        confidence_interval=(low, high),
        coefficient_of_variation=sampler.scatter,
        warnings=tuple(warnings),
    )
    return _result(result, found.critical, case.seed, slope.solver.planes_evaluated)


def design_point_on(
    slope: UncertainSlope, point: dict[str, float], drained: bool
) -> dict[str, float]:
    """The point with the model factor of the governing plane."""
    return point | {MODEL_FACTOR: slope.if_drained(point[MODEL_FACTOR])} if drained else point


def published_model_factor(
    section: Section, where: PlaneOrSearch, slicing: Slicing | None
) -> Value:
    """Whether an analysis is drained shows on its critical plane."""
    critical = slope_stability(section, where, values=Values.CHARACTERISTIC, slicing=slicing)
    drained = Analysis(where.method, undrained_share=critical.undrained_share).drained
    return default_model_factor(where.method, drained)


def _result(
    result: Reliability, critical: SlopeStability, seed: int, evaluated: int
) -> SlopeReliability:
    if abs(result.reliability_index) == float("inf"):
        raise CalculationError(
            f"The factor of safety of {critical.factor_of_safety:.3f} does not cross the limit for "
            "any value of the variables. Give the soils on the slip plane a distribution."
        )
    return SlopeReliability(
        reliability_index=result.reliability_index,
        failure_probability=result.failure_probability,
        method=result.method,
        alphas=result.correlated_alphas,
        influence={name: alpha**2 for name, alpha in result.alphas.items()},
        design_point=result.design_point,
        critical=critical,
        confidence_interval=result.confidence_interval,
        coefficient_of_variation=result.coefficient_of_variation,
        seed=seed,
        planes_evaluated=evaluated,
        warnings=(*result.warnings, *critical.warnings),
    )
