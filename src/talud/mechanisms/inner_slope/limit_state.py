"""Z = F/md − 1 for a slope with uncertain parameters (CAL 3.3)."""

from collections.abc import Collection, Mapping

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError, InputError
from talud.probability import Lognormal, Normal, RandomVector, Reliability, form
from talud.section import Section, Values
from talud.section.values import Kind, Value, check_range, distribution_of, mean_of
from talud.stability import Method, Slicing
from talud.stability.kernels.layout import NOT_DRIVEN
from talud.stability.solver import CutPlane, Solver

MODEL_FACTOR = "model_factor"
MODEL_FACTORS = {
    Method.UPLIFT_VAN: Lognormal(1.005, 0.033),
    Method.SPENCER: Lognormal(1.008, 0.035),
}
DRAINED_MODEL_FACTOR = Lognormal(0.95, 0.08)

# Water and weights move the edges of slices, which puts tiny jumps in F. Differences this wide,
# in standard deviations, do not see those.
_STEP = 0.1
# Those differences are dear, and are kept until the point has moved this far.
_KEEP_WITHIN = 0.4


def default_model_factor(method: Method, drained: bool) -> Lognormal:
    if method not in MODEL_FACTORS:
        raise InputError(
            "There is no published model uncertainty for Bishop. "
            "Give a model_factor with a mean and std, or use Uplift-Van or Spencer."
        )
    return DRAINED_MODEL_FACTOR if drained else MODEL_FACTORS[method]


class UncertainSlope:
    """The variables of a section, with the model factor last. Those `held` are set by `hold`."""

    def __init__(
        self,
        section: Section,
        method: Method,
        model_factor: Value,
        slicing: Slicing | None = None,
        held: Collection[str] = (),
    ) -> None:
        check_range(MODEL_FACTOR, model_factor, 0.1, 10)
        self.solver = Solver(section, method, slicing)
        found = {
            name: distribution
            for name, each in section.parameters.items()
            if name not in held and (distribution := distribution_of(each.value))
        }
        correlations = {
            pair: value for pair, value in section.correlations.items() if set(pair) <= found.keys()
        }
        model = distribution_of(model_factor) or Normal(mean_of(model_factor), 0)
        self.variables = RandomVector({**found, MODEL_FACTOR: model}, correlations)
        self.kinds = {name: each.kind for name, each in section.parameters.items()}
        self.kinds[MODEL_FACTOR] = Kind.MODEL
        self.columns = np.array([self.solver.names.index(name) for name in found], dtype=np.int64)
        self.stds = np.array([each.std for each in self.variables.variables.values()])
        self.stress = np.flatnonzero([not self.kinds[name].is_strength for name in found])
        self._means = self.solver.vector(Values.MEAN)
        self._characteristic = self.solver.vector(Values.CHARACTERISTIC)

    @property
    def is_certain(self) -> bool:
        return not self.stds.any()

    def hold(self, name: str, number: float) -> None:
        index = self.solver.names.index(name)
        self._means[index] = self._characteristic[index] = number

    def parameters(self, x: Floats) -> Floats:
        """The solver's parameters for samples of shape (n, variables)."""
        parameters = np.empty((len(x), len(self._means)))
        parameters[:] = self._means
        parameters[:, self.columns] = x[:, :-1]
        return parameters

    def use(self, point: Mapping[str, float] | None) -> None:
        """Set the solver to a design point, or without one to the characteristic values."""
        parameters = self._characteristic.copy()
        if point is not None:
            parameters[self.columns] = [point[name] for name in self.variables.names[:-1]]
        self.solver.use(parameters)


class FixedPlane:
    """The limit state on one plane. It is cut again only when a sample changes the stresses.

    With `frozen`, the stresses stay as the solver has them now: a quick first estimate.
    """

    def __init__(self, slope: UncertainSlope, plane: Floats, frozen: bool = False) -> None:
        self._slope, self._plane = slope, plane
        self._stress = slope.stress[:0] if frozen else slope.stress
        self._cut: CutPlane | None = None if len(self._stress) else slope.solver.cut(plane)
        self._slopes_at: Floats | None = None
        self._stress_slopes = np.zeros(len(self._stress))

    def __call__(self, x: Floats) -> Floats:
        parameters = self._slope.parameters(x)
        if self._cut:
            factors = self._cut.solve(parameters)[0]
            factors[np.isinf(factors)] = np.nan  # no equilibrium, which must not pass for safe
        else:
            factors = np.array([self._factor(each) for each in parameters])
        return np.asarray(factors / x[:, -1] - 1)

    def gradient(self, x: Floats) -> tuple[float, Floats]:
        """Z and dZ/dx. One call to the kernel gives the derivatives by all strengths."""
        slope, gradient = self._slope, np.zeros(len(x))
        parameters = slope.parameters(x[None])
        if not self._cut and not np.isfinite(factor := self._factor(parameters[0])):
            return factor, gradient
        factors, by_parameter = (self._cut or CutPlane(slope.solver)).solve(parameters)
        factor, model = float(factors[0]), float(x[-1])
        if factor == np.inf:
            return np.nan, gradient
        gradient[:-1] = by_parameter[slope.columns] / model
        gradient[-1] = -factor / model**2
        if len(self._stress):
            gradient[self._stress] = (
                self._relative_slopes(x, parameters[0], factor) * factor / model
            )
        return factor / model - 1, gradient

    def form(self, start: Mapping[str, float] | None = None, seed: int = 0) -> Reliability:
        return form(self, self._slope.variables, gradient=self.gradient, start=start, seed=seed)

    def _factor(self, parameters: Floats) -> float:
        solver = self._slope.solver
        solver.use(parameters)
        factor = solver.factor(self._plane)
        if factor == np.inf and solver.work.summary[0]["status"] != NOT_DRIVEN:
            return np.nan
        return factor

    def _relative_slopes(self, x: Floats, parameters: Floats, factor: float) -> Floats:
        """d ln F/dx by the variables that change the stresses."""
        slope = self._slope
        if self._slopes_at is not None and np.all(
            np.abs(x - self._slopes_at) <= _KEEP_WITHIN * slope.stds
        ):
            return self._stress_slopes
        self._slopes_at = x.copy()
        for n, variable in enumerate(self._stress):
            step = np.zeros(len(parameters))
            step[slope.columns[variable]] = _STEP * min(slope.stds[variable], abs(x[variable]) or 1)
            change = self._factor(parameters + step) - self._factor(parameters - step)
            if not np.isfinite(change):
                raise CalculationError("The slip plane has no equilibrium near its design point.")
            self._stress_slopes[n] = change / (2 * step.sum() * (factor or 1))
        return self._stress_slopes
