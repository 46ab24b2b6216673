"""What every search does."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.stability.planes import Method, stacked
from talud.stability.result import SearchMap
from talud.stability.settings import Constraints
from talud.stability.solver import Solver

_MAP_SIZE = 2000
NEARBY = 0.1  # the size of the first steps from a plane that was the best for like parameters


@dataclass(frozen=True, eq=False)
class Found:
    """Local minima, lowest first, as the `numbers` of their planes."""

    planes: list[Floats]
    factors: list[float]
    search_map: SearchMap | None = None
    warnings: tuple[str, ...] = ()


class Search(ABC):
    """The same search gives the same plane every time."""

    method: Method
    constraints: Constraints

    @abstractmethod
    def find(self, solver: Solver) -> Found:
        """The critical plane and its rivals, for the solver's present parameters."""

    def cover(self, solver: Solver, rng: np.random.Generator) -> list[Floats]:
        """Good planes of every kind that the search may take, the second-rate ones too."""
        try:
            return self.find(solver).planes
        except CalculationError:
            return []

    @abstractmethod
    def improve(
        self,
        solver: Solver,
        plane: Floats,
        steps: int,
        rng: np.random.Generator,
        size: float = NEARBY,
    ) -> tuple[Floats, float]:
        """The best plane near a given one, and its factor. `size` scales the first steps, and
        `solver` is one that is `limited`."""

    def limited(self, solver: Solver) -> Solver:
        """The solver that rejects what this search may not take."""
        return solver.constrained(self.constraints)


def gathered(
    minima: Iterable[tuple[Floats, float]],
    tried: Iterable[tuple[Floats, Floats]],
    remedy: str,
    warnings: tuple[str, ...] = (),
) -> Found:
    """Sort what a search found. `tried` holds batches of planes and their factors, for the map."""
    valid = sorted((each for each in minima if np.isfinite(each[1])), key=lambda each: each[1])
    if not valid:
        raise CalculationError(f"The search found no valid slip plane. {remedy}")
    planes, factors = (np.concatenate(each) for each in zip(*tried, strict=True))
    shown = np.flatnonzero(np.isfinite(factors))
    shown = shown[:: len(shown) // _MAP_SIZE + 1]
    return Found(
        [plane for plane, _ in valid],
        [float(factor) for _, factor in valid],
        SearchMap(planes[shown], factors[shown]),
        warnings,
    )


def factors_of(solver: Solver, planes: list[Floats]) -> Floats:
    return solver.factors(stacked(planes))
