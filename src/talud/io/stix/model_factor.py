"""The model factor that the author of a file gives for a calculation.

D-Stability uses it in probabilistic calculations only, so that is where authors fill it in. The
others often hold a default.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from talud.errors import InputError, at
from talud.io.stix.file import StixCalculation, StixFile
from talud.io.stix.settings import method_of
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS
from talud.notices import Notice
from talud.section.values import Value, distribution_of, mean_of
from talud.stability import Method

_HIGH = 0.95  # the quantile by which factors are compared; F is divided by them


class _Given(NamedTuple):
    calculation: StixCalculation
    factor: Value

    def __str__(self) -> str:
        spread, each = distribution_of(self.factor), self.calculation
        return (
            f"{mean_of(self.factor):g} (std {spread.std if spread else 0:g}) in calculation "
            f"{each.scenario}/{each.calculation}"
        )


def authors_model_factor(
    file: StixFile, chosen: StixCalculation, method: Method
) -> tuple[Value | None, list[str]]:
    """The factor for a method, or None for the published one, and warnings about that choice."""
    given = [_given(each) for each in (chosen, *_probabilistic(file))]
    usable = [each for each in given if distribution_of(each.factor)]
    fixed = [each for each in given if each not in usable and mean_of(each.factor) != 1]
    alike = [each for each in usable if method_of(each.calculation.settings) is method]
    own = [each for each in alike if each.calculation is chosen]
    beside = [
        each
        for each in alike
        if each.calculation.kind == "Probabilistic" and each.calculation.scenario == chosen.scenario
    ]
    if own and chosen.kind == "Probabilistic":
        return own[0].factor, []
    # The factor of another method holds only where it is the safer choice.
    least = _high(MODEL_FACTORS[method]) if method in MODEL_FACTORS else 0.0
    candidates = beside or alike or [each for each in usable if _high(each.factor) >= least]
    if not candidates:
        dropped = [each for each in usable if each.calculation is chosen] + fixed
        return None, [_replaced(each, method) for each in dropped[:1]]
    taken = max(candidates, key=lambda each: _high(each.factor))
    others = {each.factor: each for each in (*own, *candidates, *fixed)}
    del others[taken.factor]
    if alike and not others:
        return taken.factor, []
    text = f"The model factor of {taken} is taken"
    if not alike:
        text += f", though that is not for {method.label}"
    if others:
        text += f". The file also has {' and '.join(map(str, others.values()))}"
    return taken.factor, [Notice("model-factor-chosen", f"{text}. Check that this is meant.")]


def _probabilistic(file: StixFile) -> Iterator[StixCalculation]:
    for each in file.calculations:
        with suppress(InputError):  # a calculation without settings fails on its own
            if each.kind == "Probabilistic":
                yield each


def _given(each: StixCalculation) -> _Given:
    with at(f"calculation {each.scenario}/{each.calculation}"):
        return _Given(each, each.model_factor())


def _high(factor: Value) -> float:
    spread = distribution_of(factor)
    return float(spread.quantile(_HIGH)) if spread else mean_of(factor)


def _replaced(given: _Given, method: Method) -> str:
    has_spread = distribution_of(given.factor)
    cause = f"is not for {method.label}" if has_spread else "has no standard deviation"
    return Notice(
        "model-factor-replaced",
        f"The file's model factor of {given} {cause}, so the published model uncertainty takes "
        "its place.",
    )
