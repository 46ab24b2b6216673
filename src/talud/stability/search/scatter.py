"""Where the automatic search starts: planes of all sizes around whatever can drive a slide."""

from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.section import LineLoad, Section
from talud.section.lines import level_at
from talud.stability.search.terrains import zones
from talud.stability.solver import Solver

_LOAD_AS_SOIL = 1.0  # m: a load draws as many planes as a step of this height


class Scatter(NamedTuple):
    entry: Floats
    exit: Floats
    entry_level: Floats
    exit_level: Floats

    def between(self, share: Floats | float) -> Floats:
        return self.entry + share * (self.exit - self.entry)


def scatter(solver: Solver, direction: float, count: int, rng: np.random.Generator) -> Scatter:
    """Pairs of ends on either side of a point on a slope that falls in the sliding direction."""
    surface, rules = solver.section.surface, solver.rules
    starts, ends, weights = slopes(solver.section, direction)
    entry_zone, exit_zone = zones(solver)
    reachable = (direction * ends >= min(direction * each for each in entry_zone)) & (
        direction * starts <= max(direction * each for each in exit_zone)
    )
    weights = np.cumsum(weights * np.where(reachable, 1, 1e-6))
    chosen = np.searchsorted(weights, rng.random(count) * weights[-1])
    pivot = starts[chosen] + rng.random(count) * (ends - starts)[chosen]
    longest = longest_plane(solver)
    shortest = min(max(1.0, 2 * rules.min_depth, rules.min_length / 2), longest / 2)
    # Between even and logarithmic: large planes come in more kinds, but small ones must be seen.
    length = (shortest**0.5 + rng.random(count) * (longest**0.5 - shortest**0.5)) ** 2
    behind = rng.random(count) * length
    entry = into(pivot - direction * behind, entry_zone, rng)
    exit_ = into(pivot + direction * (length - behind), exit_zone, rng)
    return Scatter(entry, exit_, level_at(surface, entry), level_at(surface, exit_))


def longest_plane(solver: Solver) -> float:
    """No plane starts out longer, though it may grow."""
    x, z = solver.section.surface.T
    thickness = z.min() - solver.section.geometry.bottom[:, 1].min()
    reach = 10 * np.ptp(z) + 3 * min(thickness, 20) + 10 + solver.rules.min_length
    return float(min(np.ptp(x), reach))


def levels(section: Section, ends: Scatter, x: Floats, rng: np.random.Generator) -> Floats:
    """Levels under the ends. Half of them are moved to the bottom of the layer that they hit."""
    ceiling = np.minimum(ends.entry_level, ends.exit_level)
    room = np.minimum(
        0.4 * np.abs(ends.exit - ends.entry), ceiling - level_at(section.geometry.bottom, x)
    )
    level = ceiling - room * rng.random(len(x)) ** 1.5
    return np.where(rng.random(len(x)) < 0.5, level, on_boundary(section, x, level, rng))


def on_boundary(section: Section, x: Floats, z: Floats, rng: np.random.Generator) -> Floats:
    """The bottom of the layer at (x, z), or of a neighbour: thin layers are seldom hit."""
    geometry = section.geometry
    strip = np.clip(np.searchsorted(geometry.x, x, side="right") - 1, 0, len(geometry.x) - 2)
    low, last = geometry.first[strip] + 1, geometry.first[strip + 1] - 1
    first, high, offset = low.copy(), last.copy(), x - geometry.x[strip]
    while (open_ := low < high).any():
        middle = (low + high) // 2
        above = geometry.top[middle] + geometry.slope[middle] * offset > z
        low, high = np.where(open_ & above, middle + 1, low), np.where(above, high, middle)
    band = np.clip(low + rng.integers(-1, 2, len(x)), first, last)
    return np.asarray(geometry.top[band] + geometry.slope[band] * offset)


def other_exits(section: Section, point: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Uplift-Van planes, as points of TWO_ARCS, that enter like one and exit elsewhere."""
    entry, active, bar, exit_, passive = point
    shift = rng.uniform(-1, 1, count) ** 3
    growth = 1 + shift * np.where(shift > 0, 1.5, 0.7)
    exits = entry + growth * (exit_ - entry)
    # The active arc stretches along with the plane, or leaves some of that to the bar.
    actives = 2 * np.arctan(
        np.tan(active / 2) / growth ** np.clip(rng.uniform(-1, 1.5, count), 0, 1)
    )
    ground, same = level_at(section.surface, exits), np.full(count, bar)
    bars = [
        same,
        same + rng.normal(0, 0.3, count),
        on_boundary(section, (entry + exits) / 2, same, rng),
        on_boundary(section, (entry + exits) / 2, same + 0.5, rng),
        ground - np.maximum(rng.normal(0, 0.2, count), 0),
    ]
    passives = np.where(rng.random(count) < 0.4, passive, rng.uniform(0.5, 1.9, count))
    chosen = np.choose(rng.integers(len(bars), size=count), bars)
    return np.column_stack([np.full(count, entry), actives, chosen, exits, passives])


def slopes(section: Section, direction: float) -> tuple[Floats, Floats, Floats]:
    """Stretches in the sliding direction, and how many planes each deserves."""
    x, z = section.surface[:: int(direction)].T
    # Flat ground gets a few too: water or a weak layer can drive a slide there.
    weights = np.maximum(-np.diff(z), 0) + 0.02 * (np.ptp(z) + 0.1) * np.diff(x) / (x[-1] - x[0])
    loads = [
        load.at[0] if isinstance(load, LineLoad) else (load.end if direction > 0 else load.start)
        for load in section.loads
    ]
    return (
        np.append(x[:-1], loads),
        np.append(x[1:], loads),
        np.append(weights, [_LOAD_AS_SOIL] * len(loads)),
    )


def into(x: Floats, zone: tuple[float, float], rng: np.random.Generator) -> Floats:
    """What falls outside a zone goes back in, about as far as it was out."""
    low, high = zone
    nearest = np.clip(x, low, high)
    back = np.minimum(np.abs(x - nearest), high - low) * rng.random(len(x))
    return np.asarray(nearest + np.sign(nearest - x) * back)
