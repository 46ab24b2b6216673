"""One calculation as a D-Stability file defines it: a factor of safety or a reliability index."""

import time
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from talud.mechanisms.inner_slope import SlopeReliability, slope_reliability
from talud.section import Section, Values
from talud.section.values import Value
from talud.stability import Slicing, SlopeStability, slope_stability
from talud.stability.analysis import PlaneOrSearch
from talud.stability.warm_up import load_kernels


@dataclass(frozen=True)
class Calculation:
    """`warnings` are about the input, and go into the result."""

    section: Section
    where: PlaneOrSearch
    _: KW_ONLY
    values: Values = Values.DETERMINISTIC
    probabilistic: bool = False
    model_factor: Value | None = None
    slicing: Slicing = field(default_factory=Slicing)
    warnings: tuple[str, ...] = ()

    def run(self) -> SlopeStability | SlopeReliability:
        result: SlopeStability | SlopeReliability
        if self.probabilistic:
            result = slope_reliability(
                self.section, self.where, model_factor=self.model_factor, slicing=self.slicing
            )
        else:
            result = self.stability()
        return replace(result, warnings=(*self.warnings, *result.warnings))

    def stability(self) -> SlopeStability:
        return slope_stability(self.section, self.where, values=self.values, slicing=self.slicing)


def timed_record(calculation: Calculation) -> dict[str, Any]:
    """The result as JSON values, with the processor time that it took. For the runner."""
    load_kernels()
    start = time.process_time()
    record = calculation.run().to_dict()
    return record | {"seconds": time.process_time() - start}
