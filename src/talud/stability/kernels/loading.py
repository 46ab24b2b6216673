"""What acts on each slice, and in which soil its base lies."""

from talud.stability.kernels.history import trace_history
from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import (
    CELL_INDEX,
    EFFECTIVE,
    LAYER,
    MATERIAL_INDEX,
    MOMENT,
    OFFSET,
    OWNER,
    PUSH,
    REDUCTION,
    RISE,
    SPENCER,
    STATE_BASE,
    STATE_COUNT,
    STRIP_INDEX,
    TOP,
    TOTAL,
    WEIGHT,
    WIDTH,
    Materials,
    Model,
    Record,
    Rules,
    Work,
    X,
    Z,
)
from talud.stability.kernels.stress import add_loads, load_stress, overlap, own_stresses


@inline
def load_slices(model: Model, materials: Materials, rules: Rules, work: Work, columns: int) -> None:
    """Stresses for all columns, forces for the slices, and the soil for slices and twins.

    On the verticals of Uplift-Van the water pushes in full, also where it exceeds the weight.
    """
    summary, slices, places = work.summary[0], work.slices, work.places
    stage, count = model.stages[len(model.stages) - 1], summary["count"]
    total, effective, weight, width = (
        slices[TOTAL],
        slices[EFFECTIVE],
        slices[WEIGHT],
        slices[WIDTH],
    )
    push, moment = slices[PUSH], slices[MOMENT]
    own_stresses(model, stage, slices, places, columns, total, effective)
    for i in range(count):
        weight[i], push[i], moment[i] = total[i] * width[i], 0.0, 0.0
    add_loads(model, stage, slices, places, columns, total, effective, rules.like_d_stability)
    for i in range(count):
        effective[i] = max(effective[i], 0.0)
    for twin in range(count, count + summary["twins"]):
        effective[twin] = effective[int(slices[OWNER, twin])]
    _describe(model, stage, work, count + summary["twins"])
    if summary["flooded"]:
        _free_water(model, stage, work)
    at_bases = rules.like_d_stability and rules.method == SPENCER
    for n in range(stage["first_load"], stage["end_load"]):
        _apply_load(model.loads[n], work, at_bases and model.loads[n]["spread"] > 0)
    if materials.any_undrained:
        trace_history(model, work, count + summary["twins"], rules.like_d_stability)


@inline
def _describe(model: Model, stage: Record, work: Work, count: int) -> None:
    slices, cells = work.slices, work.places[CELL_INDEX]
    for i in range(count):
        cell = model.cells[cells[i]]
        slices[LAYER, i], slices[MATERIAL_INDEX, i] = cell["layer"], cell["material"]
        slices[REDUCTION, i], slices[STATE_BASE, i], slices[STATE_COUNT, i] = 1.0, 0.0, 0.0
    for i in range(count if stage["has_rupture"] else 0):
        content = model.contents[cells[i]]
        slices[REDUCTION, i] = content["reduction"] + content["reduction_slope"] * slices[OFFSET, i]


@kernel
def _free_water(model: Model, stage: Record, work: Work) -> None:
    """Its weight is in the total stress. This is its push on the ground, steps included."""
    summary, slices = work.summary[0], work.slices
    start = summary["left_level"]
    for i in range(summary["count"]):
        strip, half = model.strips[work.places[STRIP_INDEX, i]], slices[WIDTH, i] / 2
        end = slices[TOP, i] + model.cells[strip["first_cell"]]["top_slope"] * half
        if i + 1 == summary["count"]:
            end = summary["right_level"]
        water = strip["phreatic"] + strip["phreatic_slope"] * (slices[X, i] - strip["left"])
        one = water - strip["phreatic_slope"] * half - start
        other = water + strip["phreatic_slope"] * half - end
        if max(one, other) > 0:
            push, moment = _push(one, other, start, end, slices[Z, i])
            slices[PUSH, i] = stage["water_weight"] * push
            slices[MOMENT, i] = stage["water_weight"] * moment
        start = end


@inline
def _push(one: float, other: float, start: float, end: float, base: float) -> tuple[float, float]:
    """The push and its moment about the base, over the unit weight of water.

    The ground goes from the level `start`, `one` deep, to the level `end`, `other` deep.
    """
    if one < 0:
        start, one = start + (end - start) * one / (one - other), 0.0
    if other < 0:
        end, other = end + (start - end) * other / (other - one), 0.0
    rise = end - start
    push = rise * (one + other) / 2
    return push, push * (start - base) + rise**2 * (one + 2 * other) / 6


@kernel
def _apply_load(load: Record, work: Work, at_bases: bool) -> None:
    """A load drives the slices that it stands on. In D-Stability's Spencer, it drives the bases
    that its spread reaches."""
    slices, down = work.slices, 0.0 if at_bases else load["down"]
    for i in range(work.summary[0]["count"] if at_bases else 0):
        width = slices[WIDTH, i]
        slices[WEIGHT, i] += width * load_stress(load, slices[X, i], slices[Z, i], width, True)
    for i in range(work.summary[0]["count"]):
        if slices[X, i] + slices[WIDTH, i] < load["start"]:
            continue
        if slices[X, i] - slices[WIDTH, i] > load["end"] + 1e-6:
            break
        share = overlap(load["start"], load["end"], slices[X, i], slices[WIDTH, i])
        if load["start"] == load["end"]:
            height = load["start_level"] - slices[Z, i]
            if height < -abs(slices[RISE, i]) / 2:
                continue
            slices[PUSH, i] += share * load["push"]
            slices[MOMENT, i] += share * load["push"] * height
            slices[MOMENT, i] += share * down * (load["start"] - slices[X, i])
        slices[WEIGHT, i] += share * down
