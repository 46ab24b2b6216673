"""The probability that a slope slides, in the conditions of its section."""

from dataclasses import dataclass, field

from talud.errors import CalculationError, InputError
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.free_plane import FreePlane
from talud.mechanisms.inner_slope.limit_state import (
    UncertainSlope,
    default_model_factor,
)
from talud.mechanisms.inner_slope.modes import ModeFinder
from talud.probability import Reliability, importance_sampling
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
from talud.stability.result import describe
from talud.standards import Analysis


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

    The default model factor is that of CAL 3.3 for the method.
    """
    if isinstance(where, str):
        where = AutomaticSearch(Method.named(where), seed=seed)
    if model_factor is None:
        model_factor = published_model_factor(section, where, slicing)
    slope = UncertainSlope(section, where.method, model_factor, slicing)
    require_uncertainty(slope)
    if isinstance(where, Search):
        finder = ModeFinder(slope, where, seed)
        modes = finder.modes()
        state = FreePlane(slope, where, [*(mode.plane for mode in modes), *finder.candidates])
        starts = [mode.reliability.design_point for mode in modes]
        result = importance_sampling(
            state, slope.variables, start=starts, target_cov=target_cov, seed=seed
        )
        slope.use(result.design_point)
        plane, evaluated = where.find(slope.solver).planes[0], slope.solver.planes_evaluated
    else:
        plane = where.numbers()
        slope.solver.cut(plane)  # to say what is wrong with a plane, in its own words
        result = FixedPlane(slope, plane).form(seed=seed)
        slope.use(result.design_point)
        evaluated = result.evaluations
    return _result(result, describe(slope.solver, plane), seed, evaluated)


def published_model_factor(
    section: Section, where: PlaneOrSearch, slicing: Slicing | None
) -> Value:
    """Whether an analysis is drained shows on its critical plane."""
    critical = slope_stability(section, where, values=Values.CHARACTERISTIC, slicing=slicing)
    drained = Analysis(where.method, undrained_share=critical.undrained_share).drained
    return default_model_factor(where.method, drained)


def require_uncertainty(slope: UncertainSlope) -> None:
    if slope.is_certain:
        raise InputError(
            "Nothing is uncertain, so there is no probability to calculate. "
            "Give the strengths a mean and a standard deviation."
        )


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
