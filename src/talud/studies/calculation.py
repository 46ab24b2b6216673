"""One calculation as a D-Stability file defines it: a factor of safety or a reliability index."""

import time
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

from talud.mechanisms.inner_slope import SlopeReliability, slope_reliability
from talud.notices import Notice
from talud.section import Section, Values
from talud.section.values import Value
from talud.stability import Method, Slicing, SlopeStability, slope_stability
from talud.stability.analysis import PlaneOrSearch
from talud.stability.warm_up import load_kernels

_NOTABLY_LOWER = 0.1  # in β, which is about 1% in F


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
        result = self._reliability() if self.probabilistic else self.stability()
        return replace(result, warnings=(*self.warnings, *result.warnings))

    def stability(self) -> SlopeStability:
        return slope_stability(self.section, self.where, values=self.values, slicing=self.slicing)

    def _reliability(self) -> SlopeReliability:
        under = partial(slope_reliability, self.section, self.where, model_factor=self.model_factor)
        result = under(slicing=self.slicing)
        if not (self.slicing.force_at_bar and self.where.method is Method.UPLIFT_VAN):
            return result
        consistent = under(slicing=replace(self.slicing, force_at_bar=False)).reliability_index
        if consistent > result.reliability_index - _NOTABLY_LOWER:
            return result
        note = Notice(
            "force-at-bar",
            f"The consistent reliability index is {consistent:.2f}. D-Stability moves the active "
            "force of Uplift-Van down to the bar where the passive arc is weak, which has no "
            "mechanical ground; `talud assess` goes by the lower.",
        )
        return replace(result, warnings=(note, *result.warnings))


def timed_record(calculation: Calculation) -> dict[str, Any]:
    """The result as JSON values, with the processor time that it took. For the runner."""
    load_kernels()
    start = time.process_time()
    record = calculation.run().to_dict()
    return record | {"seconds": time.process_time() - start}
