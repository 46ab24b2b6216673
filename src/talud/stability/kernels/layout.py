"""The flat arrays that kernels work on.

A stage is a row of vertical strips, and a strip a stack of cells. Every layer boundary, the
phreatic line and every reference and state line is a cell boundary, so within a cell nothing has
a kink. A field `a` with `a_slope` is linear in x, counted from the left of the strip.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
# Unsigned, so that indexing with them needs no test for a negative index.
Places: TypeAlias = NDArray[np.uint32]


def _record(floats: str, integers: str, size: str = "i8") -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, size) for name in integers.split()]
    return np.dtype(fields, align=True)


STAGE = _record("water_weight", "has_state has_rupture first_strip last_strip first_load end_load")
# The last cell of a strip lies below the model.
STRIP = _record(
    "left right phreatic phreatic_slope", "first_cell last_cell first_triangle end_triangle"
)
# Cells are in two arrays, since finding one reads many of the first and none of the second.
CELL = _record(
    "top top_slope",
    # `upper` and `lower` are the anchors between which the state runs, or NONE.
    "layer material upper lower",
    "i4",
)
CONTENT = _record(
    # Total stress is `total` - `weight` z.
    "total total_slope weight"
    # The head is `head` at the level `base`, and changes by `rise` over the height `span`.
    " head head_slope base base_slope rise rise_slope span span_slope"
    # Excess pore pressure is `excess` - `excess_weight` z.
    " excess excess_slope excess_weight"
    " reduction reduction_slope",
    "",
)
DRY_HEAD = -1e9  # the head in a cell above the phreatic line
# A level with a POP: that of the left state, and `share` of the way to the right one.
ANCHOR = _record("level level_slope share share_slope", "left right")
# With the parameter p and the effective stress s, POP is p (`weight` + `weight_per_stress` s)
# + `rest` + `rest_per_stress` s. That covers p, (p - 1) s and p - s.
STATE = _record("parameter weight weight_per_stress rest rest_per_stress", "")
# Forces are per metre of dike. `spread` and `lean` are tangents. The load's unconsolidated
# shares, by layer, start at `first_share`.
LOAD = _record("start end start_level end_level down push spread lean", "first_share")
# Up to three parameters, and for a table its rows.
MATERIAL = _record("", "model first second third first_row end_row")
# A part of a slip plane: an arc about (x, z), or with radius 0 a line through that point.
PIECE = _record("left right x z radius slope", "")
# What is known of the plane that was cut last. `inclination` is Spencer's tan θ. `forward` is
# the direction from the first circle of an Uplift-Van plane to the second.
SUMMARY = _record(
    "left right left_level right_level direction driving consistent_driving inclination forward",
    "status count twins pieces flooded",
)
# An arc of Uplift-Van, with its slices. Without strength it would pass the force `effective` to the
# bar, towards +x and at a third of the height. `gain` is its radius over the arm of that force.
ARC = _record("effective gain", "start end")

NONE = -1
NO_SOIL, CLASSIC, DILATANT, SHANSEP, SU_TABLE, SIGMA_TAU = range(6)
BISHOP, UPLIFT_VAN, SPENCER = range(3)
# When Uplift-Van follows D-Stability in moving the active force down to the bar. With the last,
# a plane on which it would is left out.
NEVER, IF_LOWER, ALWAYS, LEFT_OUT = range(4)
(
    VALID,
    MISSES_GROUND,
    ENDS_UNDERGROUND,
    LEAVES_SIDE,
    LEAVES_BOTTOM,
    BAR_IN_AIR,
    TOO_MANY_SLICES,
    NOT_DRIVEN,
    NO_EQUILIBRIUM,
    FORBIDDEN,
    CONSTRAINED,
) = range(11)

# The rows of the table of slices. Everything holds at the middle of the slice base. After the
# slices come their twins, and then the points on the two verticals of Uplift-Van.
(
    X,
    Z,
    WIDTH,
    RISE,  # of the base, towards +x
    OFFSET,  # from the left of the strip, in the stage that was looked at last
    TOP,
    WEIGHT,  # the vertical force of soil, free water and loads
    PUSH,  # their horizontal force, towards +x
    MOMENT,  # their moment about the middle of the base, clockwise
    TOTAL,
    EFFECTIVE,
    LENGTH,
    TANGENT,  # of α, positive where the base descends in the sliding direction
    LEVER,  # what the slice's shear force counts for in Bishop and Uplift-Van
    FRICTION_STRESS,  # EFFECTIVE, held above the minimum
    NORMAL,  # effective
    SHEAR,  # the full strength
    BY_COHESION,  # derivatives of the factor of safety
    BY_FRICTION,
    RESISTING,  # Spencer's terms that depend on neither F nor θ
    DRIVING,
    OWNER,  # of a twin
    EARLIER_TOTAL,  # in the earlier stage that was looked at last
    EARLIER_EFFECTIVE,
    # From here on the rows describe the soil.
    LAYER,
    MATERIAL_INDEX,
    REDUCTION,
    YIELD,
    OCR_LOG,
    EXPONENT,
    COHESION,  # or undrained strength
    FRICTION,  # tan φ
    PEAK,  # the highest effective stress since the state was given
    STATE_BASE,  # the yield stress by the state is this, plus weights times parameters
    STATE_COUNT,
    STATE_TERMS,  # pairs of rows: a parameter and its weight
) = range(36)
MOST_TERMS = 4  # between two values of two state lines
SLICE_ROWS = STATE_TERMS + 2 * MOST_TERMS
# The rows of the table of places, which has the same columns.
STRIP_INDEX, CELL_INDEX, UNDECIDED = range(3)

# A point this close under a boundary is on it, and lies in the cell above.
ON_BOUNDARY = 1e-7
# A base this close to another soil slides through the weaker of the two, as in D-Stability. That
# other soil gets a column after the slices: the twin.
INTERFACE = 1e-3


class Model(NamedTuple):
    """A packed section. The last stage is the one to calculate."""

    stages: Records
    strips: Records
    cells: Records
    contents: Records
    anchors: Records
    states: Records
    loads: Records
    shares: Floats
    triangles: Floats  # (n, 3, 3): x, z and pore pressure per corner
    surface: Floats  # (n, 2)


class Materials(NamedTuple):
    """The strength models, which point into the vector of parameters."""

    models: Records
    rows: Floats  # (n, 2): stress and strength, of all tables
    minimum_stress: float
    any_undrained: bool


class Rules(NamedTuple):
    """How to cut and solve a plane, and which planes count."""

    method: int
    max_width: float
    min_slices: int
    like_d_stability: bool
    force_at_bar: int
    either_way: bool  # the zones may hold either end, and the centres come in either order
    direction: float  # 1 towards +x, -1 towards -x, 0 either
    entry_from: float
    entry_to: float
    exit_from: float
    exit_to: float
    min_depth: float
    min_length: float
    min_angle: float  # radians, between the bases of neighbouring slices
    min_thrust_share: float
    min_m_alpha: float
    forbidden: Floats  # (n, 4): both ends of each line
    bounds: Floats  # (n, 2): the lowest and highest of the first n numbers of a plane


class Work(NamedTuple):
    """Memory that is used again for every plane."""

    slices: Floats  # (SLICE_ROWS, capacity)
    places: Places  # (3, capacity)
    summary: Records  # one
    pieces: Records
    arcs: Records  # left and right
    strengths: Floats  # (materials, 4): c* and tan φ*, or S and m; then scratch for `chain`
