"""Variables in two groups, so that one can be integrated while the other is held."""

from collections.abc import Sequence

import numpy as np

from talud.arrays import Floats
from talud.probability.random_vector import RandomVector

_DEPENDENT = 1e-6  # what is left of a variable that the earlier ones determine


class Split:
    """Independent standard normals a and v, of which the `outer` variables depend on a alone.

    The images of the variables are `by_outer` a + `by_inner` v: a Cholesky factor with the outer
    variables first. A constant, or a variable that is fully correlated, adds no column.
    """

    def __init__(self, variables: RandomVector, outer: Sequence[int]) -> None:
        self.variables = variables
        root = variables.correlate(np.eye(len(variables)))
        uncertain = [each.std > 0 for each in variables.variables.values()]
        basis, count = np.empty((len(variables), 0)), 0
        for row in dict.fromkeys([*outer, *range(len(variables))]):
            rest = root[row] - basis @ (root[row] @ basis)
            if uncertain[row] and (length := np.linalg.norm(rest)) > _DEPENDENT:
                basis = np.column_stack([basis, rest / length])
                count += row in outer
        images = root @ basis
        images[np.abs(images) < 1e-12] = 0
        self._basis, self.outer_size, self.inner_size = basis, count, basis.shape[1] - count
        self.by_outer, self.by_inner = images[:, :count], images[:, count:]

    def standard(self, outer: Floats, inner: Floats) -> Floats:
        """The same point or direction in the u of the variables."""
        return np.asarray(self._basis @ np.concatenate([outer, inner]))

    def values(self, outer: Floats, inner: Floats | None = None) -> Floats:
        inner = np.zeros(self.inner_size) if inner is None else inner
        return self.variables.from_standard_normal(self.standard(outer, inner))
