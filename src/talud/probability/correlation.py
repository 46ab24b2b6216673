"""Correlation matrices, given as coefficients by pair of names."""

from collections.abc import Mapping, Sequence

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError, suggest

Correlations = Mapping[tuple[str, str], float]

# Eigenvalues smaller than this are the rounded zeros of a full correlation.
_ZERO_EIGENVALUE = 1e-10


def check_coefficient(subject: str, value: float) -> None:
    if not -1 <= value <= 1:
        raise InputError(f"the correlation of {subject} is {value:g}. Give a value from -1 to 1.")


def correlation_matrix(names: Sequence[str], correlations: Correlations) -> Floats:
    """The matrix in the order of `names`. A pair that is not given is independent."""
    index = {name: position for position, name in enumerate(names)}
    matrix = np.eye(len(names))
    for (first, second), value in correlations.items():
        for name in (first, second):
            if name not in index:
                raise InputError(
                    f"a correlation names '{name}', which is not a variable. {suggest(name, names)}"
                )
        pair = f"'{first}' and '{second}'"
        check_coefficient(pair, value)
        if first == second and value != 1:
            raise InputError(f"'{first}' has a correlation of {value:g} with itself. Remove it.")
        if correlations.get((second, first), value) != value:
            raise InputError(f"{pair} have two different correlations. Keep one.")
        matrix[index[first], index[second]] = matrix[index[second], index[first]] = value
    return matrix


def square_roots(names: Sequence[str], correlations: Correlations) -> tuple[Floats, Floats]:
    """The symmetric square root of the correlation matrix, and the pseudo-inverse of that root.

    Unlike a Cholesky factor it exists for full correlations and ignores the order of variables.
    """
    matrix = correlation_matrix(names, correlations)
    root, inverse = np.eye(len(names)), np.eye(len(names))
    for group in _linked_groups(matrix):
        block = np.ix_(group, group)
        values, vectors = np.linalg.eigh(matrix[block])
        if values[0] < -_ZERO_EIGENVALUE:
            culprits = [f"'{names[i]}'" for i in np.array(group)[np.abs(vectors[:, 0]) > 1e-6]]
            raise InputError(
                f"the correlations between {', '.join(culprits)} are impossible together. "
                "A pair that is not given counts as 0: give every pair, or weaken the others."
            )
        kept = values > _ZERO_EIGENVALUE
        sizes, vectors = np.sqrt(values[kept]), vectors[:, kept]
        root[block], inverse[block] = (vectors * sizes) @ vectors.T, (vectors / sizes) @ vectors.T
    return root, inverse


def _linked_groups(matrix: Floats) -> list[list[int]]:
    """The sets of two or more variables that correlations tie together."""
    labels = np.arange(len(matrix))
    for first, second in np.argwhere(np.triu(matrix, 1)):
        labels[labels == labels[second]] = labels[first]
    shared = np.flatnonzero(np.bincount(labels) > 1)
    return [np.flatnonzero(labels == label).tolist() for label in shared]
