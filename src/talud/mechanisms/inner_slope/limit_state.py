"""Z = F/md − 1 for a slope with uncertain parameters (CAL 3.3)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.probability import Lognormal, Normal, RandomVector
from talud.section import Section, Values
from talud.section.values import Kind, Value, check_range, distribution_of, mean_of
from talud.section.water import WATER_LEVEL
from talud.stability import Method, Slicing
from talud.stability.analysis import PlaneOrSearch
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
    """The variables of a section, with the model factor last. Those `held` are set by `hold`.

    Without a `model_factor` each plane has the published one: on a drained plane, the same
    quantile of `drained_factor`.
    """

    def __init__(
        self,
        section: Section,
        method: Method,
        model_factor: Value | None,
        slicing: Slicing | None = None,
        held: Collection[str] = (),
    ) -> None:
        drained_factor = None
        if model_factor is None:
            model_factor, drained_factor = default_model_factor(method, False), DRAINED_MODEL_FACTOR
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
        self.model_factor, self.drained_factor = model, drained_factor or model
        self.variables = RandomVector({**found, MODEL_FACTOR: model}, correlations)
        self.kinds = {name: each.kind for name, each in section.parameters.items()}
        self.kinds[MODEL_FACTOR] = Kind.MODEL
        self.columns = np.array([self.solver.names.index(name) for name in found], dtype=np.int64)
        self.stds = np.array([each.std for each in self.variables.variables.values()])
        self.stress = np.flatnonzero([not self.kinds[name].is_strength for name in found])
        medians = self.variables.from_standard_normal(np.zeros(len(self.variables))).tolist()
        self._medians = dict(zip(self.variables.names, medians, strict=True))
        self._means = self.solver.vector(Values.MEAN)
        if not self.stds.any():
            raise InputError(
                "Nothing is uncertain, so there is no probability to calculate. "
                "Give the strengths a mean and a standard deviation."
            )

    def hold(self, name: str, number: float) -> None:
        self._means[self.solver.names.index(name)] = number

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

    def use(self, x: Floats) -> None:
        """Set the solver to one value of each variable."""
        self.solver.use(self.parameters(x[None])[0])

    def if_drained(self, model_factor: float) -> float:
        """What a value of the model factor stands for on a drained plane."""
        if self.drained_factor is self.model_factor:
            return model_factor
        image = self.model_factor.to_standard_normal(model_factor)
        return self.drained_factor.from_standard_normal(image)


@dataclass(frozen=True)
class SlopeCase:
    """What it takes to find the reliability of a section."""

    section: Section
    where: PlaneOrSearch
    model_factor: Value | None
    slicing: Slicing
    seed: int = 0

    def uncertain(self, held: Collection[str] = ()) -> UncertainSlope:
        method = self.where.method
        return UncertainSlope(self.section, method, self.model_factor, self.slicing, held)

    def by_level(self) -> UncertainSlope:
        """With the outside water level held, if the water follows one."""
        if WATER_LEVEL not in self.section.parameters:
            return self.uncertain()
        # As a distribution the level cannot be taken for that of an earlier stage.
        varying = replace(self, section=self.section.at_water_level(Normal(0, 1)))
        return varying.uncertain(held=[WATER_LEVEL])
