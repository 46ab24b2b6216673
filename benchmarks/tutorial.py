"""The dike of D-Stability's 2026 tutorial, beside the floor."""

from collections.abc import Iterator

import numpy as np

from benchmarks.pages import reference
from benchmarks.timing import Figure, best_of, duration, floor_slice, in_floor_circles, timed
from talud import GridSearch, read_stix
from talud.arrays import Floats
from talud.stability.solver import Solver
from talud.studies.calculation import Calculation

# By scenario and calculation.
BISHOP_SEARCH, UPLIFT_VAN_SEARCH, UPLIFT_VAN_SAMPLING = (1, 0), (3, 0), (3, 3)


def slices() -> Iterator[Figure]:
    return (_per_slice(_calculation(each)) for each in (BISHOP_SEARCH, UPLIFT_VAN_SEARCH))


def sampling() -> Iterator[Figure]:
    job = timed(_calculation(UPLIFT_VAN_SAMPLING).run)
    yield in_floor_circles("Sampling to a CoV of 0.1, Uplift-Van plane free", job, 1_000_000)


def _calculation(place: tuple[int, int]) -> Calculation:
    file = read_stix(reference("dstability", "geolib", "Tutorial_v2026_1.stix"))
    return file.calculation(*place).load()


def _per_slice(calculation: Calculation) -> Figure:
    """A plane that is rejected costs time, and adds no slices."""
    search = calculation.where
    solver = search.limited(Solver(calculation.section, search.method, calculation.slicing))
    solver.use(solver.vector(calculation.values))
    is_grid = isinstance(search, GridSearch)
    planes = _grid(search) if is_grid else search.find(solver).search_map.planes
    count = sum(
        int(solver.work.summary[0]["count"]) for plane in planes if solver.factor(plane) < np.inf
    )
    floor, seconds = best_of(floor_slice, timed(lambda: solver.factors(planes), calls=10))
    return Figure(
        f"Time per slice, {search.method.label}",
        f"{duration(seconds / count)}, floor {duration(floor)}; "
        f"{len(planes):,} planes, {count:,} slices",
        seconds / count / floor,
        2,
        "× the floor",
    )


def _grid(search: GridSearch) -> Floats:
    column, row, line = np.indices((search.columns, search.rows, search.tangents)).reshape(3, -1)
    x, z = search.corner[0] + column * search.spacing, search.corner[1] + row * search.spacing
    return np.column_stack([x, z, z - search.lowest_tangent - line * search.tangent_spacing])
