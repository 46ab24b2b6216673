"""Which of the user's correlation lengths holds for each variable."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from talud.errors import suggest
from talud.notices import Notice
from talud.probability.random_field import Autocorrelation, of_limit_state
from talud.section.values import Kind
from talud.section.water import WATER_LEVEL
from talud.studies.trajectory.influences import Influences

OTHER = "other"
_NAMESAKE = re.compile(r" \(\d+\)$")  # as a fragility file numbers them
_KINDS = {"pop": Kind.YIELD_STRESS, "ocr": Kind.YIELD_STRESS, "magnitude": Kind.LOAD}


@dataclass(frozen=True)
class CorrelationLengths:
    """`given` is by variable (peat.pop), quantity (pop) or kind (yield_stress), or for `OTHER`.

    Its names are as `folded` gives them. What none of them covers gets `fallback`, in m.
    """

    given: Mapping[str, Autocorrelation]
    fallback: float

    def field(self, influences: Influences) -> Autocorrelation:
        """That of the limit state."""
        return of_limit_state(
            (square, self._of(name, influences) or Autocorrelation(self.fallback))
            for name, square in influences.squares.items()
        )

    def without_length(self, influences: Influences) -> dict[str, float]:
        """The α² of the variables that get the fallback."""
        squares = influences.squares.items()
        return {name: it for name, it in squares if it and not self._of(name, influences)}

    def unmatched(self, place: str, seen: Iterable[Influences]) -> Iterator[Notice]:
        """A warning for each given name that no variable goes by."""
        known = {it for each in seen for name in each.squares for it in _names(name, each)}
        if not known:
            yield Notice("no-effect", f"{place} has no effect, as no section's N follows from it.")
            return
        for name in self.given:
            if name not in known | {OTHER}:
                remedy = suggest(name, sorted(known))
                yield Notice("no-effect", f"{place}: no variable goes by '{name}'. {remedy}")

    def _of(self, variable: str, influences: Influences) -> Autocorrelation | None:
        names = _names(variable, influences)
        if found := next((self.given[name] for name in names if name in self.given), None):
            return found
        if names[-1] in (Kind.WATER_LEVEL, Kind.MODEL):
            return Autocorrelation(residual=1.0)
        return self.given.get(OTHER)


def folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def _names(variable: str, influences: Influences) -> list[str]:
    """What it goes by, from its own name to its kind."""
    plain = _NAMESAKE.sub("", variable)
    quantity = folded(plain.rpartition(".")[2])
    kind = influences.kinds.get(variable) or _KINDS.get(quantity, quantity)
    if quantity.endswith("model_factor"):
        kind = Kind.MODEL
    elif variable != WATER_LEVEL and variable.startswith("water."):
        kind = Kind.WATER
    return [folded(variable), folded(plain), quantity, str(kind)]
