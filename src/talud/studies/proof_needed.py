"""Where proven strength would pay (CAL 10.3 C): the level that would have to be survived."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from talud.errors import CalculationError
from talud.groundwater import Seepage
from talud.mechanisms.inner_slope.annual import SlopeFragility, crest_level
from talud.mechanisms.inner_slope.levels import ROUGH
from talud.results import Result
from talud.section.water import WATER_LEVEL
from talud.studies.probabilistic import Probabilistic, slope_case
from talud.studies.project import Project, Survival
from talud.studies.survival import after_survival

# A level is low if it is passed this often a year, as the records may then well hold a higher one.
LOW = 1 / 100
_STEP = 0.05  # m
_TRIALS = 4  # under the crest
# A trial is rough, so it has to clear the target by this much, and need not by twice as much.
_SPARE = ROUGH.error


@dataclass(frozen=True, kw_only=True)
class ProofNeeded(Result):
    """A failing verdict whose design point lies at a low `design_level`.

    The standard is met if the dike has survived `level`, without loads, and then has about this
    `reliability_index`. `level` is None if none up to the crest would do, and the index then is
    that for the crest. Both are None where they cannot be computed; the `message` says why.
    """

    design_level: float
    level: float | None = None
    reliability_index: float | None = None
    message: str


def proof_needed(
    project: Project, fragilities: Sequence[SlopeFragility], prior: Probabilistic, now: float
) -> ProofNeeded | None:
    """None unless the design point is low. `now` is β with the levels already survived."""
    design, load = prior.design_point[WATER_LEVEL], prior.water_level
    if (often := float(load.exceedance(design))) < LOW:
        return None
    low = f"The design point lies at a low water level: {design:.2f} m, {_passed(often)}."
    sections = [slope_case(project, each).section for each in project.scenarios]
    if not all(isinstance(each.water, Seepage) for each in sections):
        text = f"{low} Proven strength may pay. Draw the water of a survived day to find out."
        return ProofNeeded(design_level=design, message=text)

    def index(level: float) -> float:
        variant = replace(project, survived=[*project.survived, Survival(level)])
        return after_survival(variant, fragilities, prior, ROUGH).reliability_index

    crest, target = min(map(crest_level, sections)), project.required().target("inner-slope")
    aim, usual = target.reliability_index + _SPARE, min(float(load.quantile(0.1)), crest)
    proved = min(max([usual, *(each.level for each in project.survived)]), crest)
    try:
        level, found = _lowest(index, aim, (proved, now), crest)
    except CalculationError as error:
        text = f"{low} Proven strength may pay, but the level could not be computed: {error}"
        return ProofNeeded(design_level=design, message=text)
    if found < target.reliability_index:
        text = (
            f"{low} Yet no survived level up to the crest would meet the standard: {crest:.2f} m "
            f"gives a beta of about {found:.2f}."
        )
        return ProofNeeded(design_level=design, reliability_index=found, message=text)
    text = (
        f"{low} Proven strength would pay: the standard is met if the dike has survived "
        f"{level:.2f} m, {_passed(float(load.exceedance(level)))}."
    )
    return ProofNeeded(design_level=design, level=level, reliability_index=found, message=text)


def _lowest(
    index: Callable[[float], float], aim: float, start: tuple[float, float], crest: float
) -> tuple[float, float]:
    """The lowest level that was tried and reaches the `aim`, or else the crest, with its index.

    `start` is a level that proves nothing new, with the index as it is.
    """
    (low, short), (high, enough) = start, (crest, index(crest))
    for _ in range(_TRIALS):
        if enough < aim + _SPARE or high - low < 1.5 * _STEP:
            break
        share = min(max((aim + _SPARE / 2 - short) / (enough - short), 0.25), 0.75)
        level = round(math.floor((low + share * (high - low)) / _STEP + 0.5) * _STEP, 2)
        if not low < level < high:
            break
        if (found := index(level)) >= aim:
            high, enough = level, found
        else:
            low, short = level, found
    return high, enough


def _passed(probability: float) -> str:
    if probability > 2 / 3:
        return "which is passed in most years"
    if probability < 1e-6:
        return "which is passed less than once in a million years"
    return f"which is passed once in {float(f'{1 / probability:.2g}'):,.0f} years"
