"""Limit states as planes Z = β + α·u, and how two of them correlate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError, suggest
from talud.notices import Notice
from talud.probability.correlation import Correlations, check_coefficient, square_roots
from talud.results import INTERNAL, Result

# Alphas that were rounded for print have a length this close to 1.
_ROUNDING = 0.02


class Linearised(Protocol):
    """Anything with β, alphas by name, and the correlations among its own variables."""

    @property
    def reliability_index(self) -> float: ...

    @property
    def alphas(self) -> Mapping[str, float]: ...

    @property
    def correlations(self) -> Correlations: ...


@dataclass(frozen=True)
class LinearLimitState(Result):
    """A plane given by hand. The results of this package can be used as they are."""

    reliability_index: float
    alphas: Mapping[str, float]
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL, repr=False)

    def __post_init__(self) -> None:
        check_plane(self)


def check_plane(plane: Linearised) -> None:
    if math.isnan(plane.reliability_index):
        raise InputError("the reliability index is NaN. Give a number.")
    for name, alpha in plane.alphas.items():
        if not math.isfinite(alpha):
            raise InputError(f"the alpha of '{name}' is {alpha}. Give a value from -1 to 1.")


class Planes:
    """Planes over the union of their variables: `betas` (n,) and `alphas` (n, m)."""

    def __init__(self, planes: Sequence[Linearised]) -> None:
        if not planes:
            raise InputError("there are no limit states to combine. Give at least one.")
        self.names = tuple(dict.fromkeys(name for each in planes for name in each.alphas))
        self.betas = np.array([each.reliability_index for each in planes], dtype=float)
        self.alphas = np.array(
            [[each.alphas.get(name, 0.0) for name in self.names] for each in planes], dtype=float
        )
        self.correlations = _joint_correlations(planes)
        if self.correlations:
            self._share_one_basis(planes)

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, (values + 0.0).tolist(), strict=True))

    def _share_one_basis(self, planes: Sequence[Linearised]) -> None:
        """Alphas depend on which correlated variables are present; the gradient √R⁺ α does not."""
        names = sorted({name for pair in self.correlations for name in pair})
        columns = [self.names.index(name) for name in names]
        root = square_roots(names, self.correlations)[0]
        for row, plane in zip(self.alphas, planes, strict=True):
            if plane.correlations != self.correlations:
                row[columns] = row[columns] @ square_roots(names, plane.correlations)[1] @ root


class CorrelatedPlanes(Planes):
    """Planes with their correlation `matrix`, ρij = Σk αik αjk ρk (RET).

    ρk is the correlation of variable k between any two of the planes, 1 unless given. What
    alphas shorter than 1 leave unexplained is independent.
    """

    def __init__(self, planes: Sequence[Linearised], between: Mapping[str, float] | None) -> None:
        super().__init__(planes)
        between = between or {}
        for name, value in between.items():
            if name not in self.names:
                raise InputError(
                    f"a correlation names '{name}', which is in none of the limit states. "
                    f"{suggest(name, self.names)}"
                )
            check_coefficient(f"'{name}' between limit states", value)
        self._between = np.array([between.get(name, 1.0) for name in self.names])
        self.warnings = self._normalise()
        self.matrix = np.clip((self.alphas * self._between) @ self.alphas.T, -1, 1)
        np.fill_diagonal(self.matrix, 1.0)
        negative = [f"'{name}'" for name, value in between.items() if value < 0]
        if negative and np.linalg.eigvalsh(self.matrix)[0] < -1e-9:
            raise InputError(
                f"the negative correlation of {', '.join(negative)} is impossible between "
                f"{len(planes)} limit states at once. Weaken it."
            )

    def blended_alphas(self, weights: Floats) -> dict[str, float]:
        """Alphas of Σ wi Zi. A variable's shared and separate parts add in their squares."""
        terms = weights[:, None] * self.alphas
        shared = terms.sum(axis=0)
        squares = self._between * shared**2 + (1 - self._between) * (terms**2).sum(axis=0)
        variance = float(weights @ self.matrix @ weights)
        if variance <= 1e-12 * float(weights @ weights):
            return self.named(np.zeros(len(self.names)))
        return self.named(np.copysign(np.sqrt(np.maximum(squares, 0) / variance), shared))

    def _normalise(self) -> tuple[str, ...]:
        lengths = np.sqrt((self.alphas**2).sum(axis=1))
        if lengths.max() > 1 + _ROUNDING:
            raise InputError(
                f"the squares of the alphas of limit state {lengths.argmax() + 1} sum to "
                f"{lengths.max() ** 2:.3g}. Scale them to a sum of 1."
            )
        short = lengths < 1 - _ROUNDING
        self.alphas /= np.where(short, 1.0, lengths)[:, None]
        return tuple(
            Notice(
                "alphas-incomplete",
                f"The alphas of limit state {index + 1} explain {lengths[index] ** 2:.0%} of its "
                "variance. The rest is taken as independent of the others.",
            )
            for index in np.flatnonzero(short & np.isfinite(self.betas))
        )


def correlation_between(
    first: Linearised, second: Linearised, *, correlations: Mapping[str, float] | None = None
) -> float:
    """The correlation of two limit states. `correlations` is per variable, by default 1."""
    return float(CorrelatedPlanes([first, second], correlations).matrix[0, 1])


def _joint_correlations(planes: Sequence[Linearised]) -> dict[tuple[str, str], float]:
    joint = {pair: value for each in planes for pair, value in each.correlations.items()}
    for plane in planes:
        own = plane.correlations
        for (first, second), value in joint.items():
            present = first in plane.alphas and second in plane.alphas
            stated = own.get((first, second), own.get((second, first)))
            if stated is not None and not present:
                raise InputError(f"'{first}' and '{second}' are correlated. Give both an alpha.")
            # A variable that is constant in one limit state has no correlation there.
            varying = present and plane.alphas[first] and plane.alphas[second]
            if varying and abs((stated or 0.0) - value) > 1e-9:
                raise InputError(
                    f"'{first}' and '{second}' have a correlation of {value:g} in one limit state "
                    f"and {stated or 0:g} in another. Use the same in all."
                )
    return joint
