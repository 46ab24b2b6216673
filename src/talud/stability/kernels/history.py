"""How the yield stress of each slice follows from the stages and the parameters of the state."""

from talud.arrays import Floats
from talud.stability.kernels.jit import index, inline, kernel
from talud.stability.kernels.layout import (
    CELL_INDEX,
    EARLIER_EFFECTIVE,
    EARLIER_TOTAL,
    EFFECTIVE,
    NONE,
    OFFSET,
    PEAK,
    STATE_BASE,
    STATE_COUNT,
    STATE_TERMS,
    UNDECIDED,
    Model,
    Record,
    Records,
    Work,
    Z,
)
from talud.stability.kernels.stress import add_loads, locate, own_stresses


@kernel
def trace_history(model: Model, work: Work, count: int, at_middle: bool) -> None:
    """Go back through the stages to the last that gave the soil a state, or to its placing.

    It overwrites the places of the columns.
    """
    slices, places, last = work.slices, work.places, len(model.stages) - 1
    peak, effective, undecided = slices[PEAK], slices[EFFECTIVE], places[UNDECIDED]
    for i in range(count):
        peak[i], undecided[i] = effective[i], 1
    for number in range(last, -1, -1):
        stage = model.stages[number]
        if number < last:
            total, effective = slices[EARLIER_TOTAL], slices[EARLIER_EFFECTIVE]
            locate(model, stage, slices, places, count)
            own_stresses(model, stage, slices, places, count, total, effective)
            add_loads(model, stage, slices, places, count, total, effective, at_middle)
            for i in range(count):
                effective[i] = max(effective[i], 0.0)
                peak[i] = max(peak[i], effective[i] * undecided[i])
        if stage["has_state"] and not _decide(model, work, count, effective):
            break


@inline
def _decide(model: Model, work: Work, count: int, effective: Floats) -> int:
    """Take the states of one stage, and return how many columns it leaves undecided."""
    slices, places, left = work.slices, work.places, 0
    for i in range(count):
        cell = model.cells[places[CELL_INDEX, i]]
        if places[UNDECIDED, i] and cell["upper"] != NONE:
            offset = slices[OFFSET, i]
            _write_state(model.anchors, model.states, cell, offset, effective[i], slices, i)
            places[UNDECIDED, i] = 0
        left += places[UNDECIDED, i]
    return left


@inline
def _write_state(
    anchors: Records,
    states: Records,
    cell: Record,
    offset: float,
    effective: float,
    slices: Floats,
    i: int,
) -> None:
    upper, base, weight, count = anchors[index(cell["upper"])], effective, 1.0, 0
    if cell["lower"] != cell["upper"]:
        lower = anchors[index(cell["lower"])]
        high = upper["level"] + upper["level_slope"] * offset
        low = lower["level"] + lower["level_slope"] * offset
        weight = (slices[Z, i] - low) / max(high - low, 1e-9)
        rest, count = _write_anchor(states, lower, offset, 1 - weight, effective, slices, i, 0)
        base += rest
    rest, count = _write_anchor(states, upper, offset, weight, effective, slices, i, count)
    slices[STATE_BASE, i], slices[STATE_COUNT, i] = base + rest, count


@inline
def _write_anchor(
    states: Records,
    anchor: Record,
    offset: float,
    weight: float,
    effective: float,
    slices: Floats,
    i: int,
    n: int,
) -> tuple[float, int]:
    """Write its terms from the n-th on. Returns the part without a parameter, and the next n."""
    if anchor["right"] == anchor["left"]:
        return _write_term(states[index(anchor["left"])], weight, effective, slices, i, n), n + 1
    share = weight * (anchor["share"] + anchor["share_slope"] * offset)
    rest = _write_term(states[index(anchor["left"])], weight - share, effective, slices, i, n)
    return rest + _write_term(states[anchor["right"]], share, effective, slices, i, n + 1), n + 2


@inline
def _write_term(
    state: Record, share: float, effective: float, slices: Floats, i: int, n: int
) -> float:
    """Write the parameter and its weight, and return the rest."""
    row = index(STATE_TERMS + 2 * n)
    slices[row, i] = state["parameter"]
    slices[row + 1, i] = share * (state["weight"] + state["weight_per_stress"] * effective)
    return float(share * (state["rest"] + state["rest_per_stress"] * effective))
