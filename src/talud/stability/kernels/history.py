"""How the yield stress of each slice follows from the stages and the parameters of the state."""

from talud.arrays import Floats
from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import (
    CELL_INDEX,
    EARLIER_EFFECTIVE,
    EARLIER_TOTAL,
    EFFECTIVE,
    NONE,
    OCR,
    PEAK,
    POP,
    STATE_BASE,
    STATE_COUNT,
    STATE_TERMS,
    STRIP_INDEX,
    UNDECIDED,
    Model,
    Record,
    Records,
    Work,
    X,
    Z,
)
from talud.stability.kernels.stress import add_loads, in_soil, locate, own_stresses


@kernel
def trace_history(model: Model, work: Work, count: int) -> None:
    """Go back through the stages to the last that gave the soil a state, or to its placing.

    This is for the columns marked UNDECIDED, and it overwrites their places.
    """
    slices, places, last = work.slices, work.places, len(model.stages) - 1
    for number in range(last, -1, -1):
        effective = slices[EFFECTIVE if number == last else EARLIER_EFFECTIVE]
        if number < last:
            stage, total = model.stages[number], slices[EARLIER_TOTAL]
            locate(model, stage, slices, places, count)
            own_stresses(model, stage, slices, places, count, total, effective)
            add_loads(model, stage, slices, places, count, total, effective)
        if not _decide(model, work, count, effective, number < last):
            break


@kernel
def _decide(model: Model, work: Work, count: int, effective: Floats, earlier: bool) -> int:
    """Take in one stage, and return how many columns it leaves undecided."""
    slices, places, left = work.slices, work.places, 0
    for i in range(count):
        if not places[UNDECIDED, i]:
            continue
        if earlier and not in_soil(model, places, i, slices[X, i], slices[Z, i]):
            places[UNDECIDED, i] = 0
            continue
        cell = model.cells[places[CELL_INDEX, i]]
        slices[PEAK, i] = max(slices[PEAK, i], effective[i]) if earlier else effective[i]
        if cell["upper"] == NONE:
            left += 1
            continue
        offset = slices[X, i] - model.strips[places[STRIP_INDEX, i]]["left"]
        _write_state(model.anchors, model.states, cell, offset, effective[i], slices, i)
        places[UNDECIDED, i] = 0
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
    upper, base, weight, count = anchors[cell["upper"]], effective, 1.0, 0
    if cell["lower"] != cell["upper"]:
        lower = anchors[cell["lower"]]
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
        return _write_term(states[anchor["left"]], weight, effective, slices, i, n), n + 1
    share = weight * (anchor["share"] + anchor["share_slope"] * offset)
    rest = _write_term(states[anchor["left"]], weight - share, effective, slices, i, n)
    return rest + _write_term(states[anchor["right"]], share, effective, slices, i, n + 1), n + 2


@inline
def _write_term(
    state: Record, share: float, effective: float, slices: Floats, i: int, n: int
) -> float:
    """POP is p, (p − 1) σ' or p − σ'. Write the weight of p, and return the rest."""
    if state["at_point"]:
        effective = state["stress"]
    slices[STATE_TERMS + 2 * n, i] = state["parameter"]
    slices[STATE_TERMS + 2 * n + 1, i] = share * (effective if state["measure"] == OCR else 1.0)
    return 0.0 if state["measure"] == POP else -share * effective
