"""Z = F/md − 1 for a slope with uncertain parameters (CAL 3.3)."""

from collections.abc import Collection, Mapping

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.probability import Lognormal, Normal, RandomVector
from talud.section import Section, Values
from talud.section.values import Kind, Value, check_range, distribution_of, mean_of
from talud.stability import Method, Slicing
from talud.stability.solver import Solver

MODEL_FACTOR = "model_factor"
MODEL_FACTORS = {
    Method.UPLIFT_VAN: Lognormal(1.005, 0.033),
    Method.SPENCER: Lognormal(1.008, 0.035),
}
DRAINED_MODEL_FACTOR = Lognormal(0.95, 0.08)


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
        medians = self.variables.from_standard_normal(np.zeros(len(self.variables))).tolist()
        self._medians = dict(zip(self.variables.names, medians, strict=True))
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

    def vector(self, point: Mapping[str, float] | None) -> Floats:
        """The variables at a point by name. Those that it lacks are at their median."""
        given = point or {}
        return np.array([given.get(name, x) for name, x in self._medians.items()])

    def use(self, point: Mapping[str, float] | None, characteristic: bool = False) -> None:
        """Set the solver to a design point, or without one to the characteristic values.

        With `characteristic`, the point gives the stresses only.
        """
        parameters = self._characteristic.copy()
        if point is not None:
            chosen = self.stress if characteristic else np.arange(len(self.columns))
            parameters[self.columns[chosen]] = self.vector(point)[chosen]
        self.solver.use(parameters)
