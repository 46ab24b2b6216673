"""The tops of layers across a section, from what a few boreholes found.

Layers of one kind are joined between neighbouring boreholes, and boundaries run straight from one
to the next. A layer that a borehole lacks thins out to nothing there. A borehole says nothing of
what lies under its end, so it is first completed from those that go deeper.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from itertools import groupby, pairwise

import numpy as np

from talud.arrays import Floats
from talud.section.lines import Points, level_at
from talud.section.profile import CharacteristicPoints

Kind = tuple[str, str]  # a soil, and the name of a layer or nothing

# Two layers that lie this much apart count as half a match.
_APART = 2.0  # m
# A borehole that ends after less of its last soil may have met a lens.
_LENS = 1.0  # m


@dataclass(frozen=True)
class Log:
    """The ground under the dike body at `x`. Layer i runs from `levels[i]` to `levels[i + 1]`."""

    x: float
    kinds: tuple[Kind, ...]
    levels: tuple[float, ...]


@dataclass(frozen=True)
class JoinedLayer:
    """`found` has its number in each log that holds it. It thins out at the logs in `absent`."""

    kind: Kind
    top: Points
    found: dict[int, int]
    absent: tuple[int, ...]


@dataclass(frozen=True)
class Unsure:
    """A log ends in a soil that the deeper ones have only from `deeper` down, under `between`."""

    log: int
    deeper: float
    between: Kind
    is_lens: bool


def joined_layers(
    logs: Sequence[Log], surface: Points, points: CharacteristicPoints
) -> tuple[list[JoinedLayer], list[Unsure]]:
    """From the top down. The logs are in the order of x."""
    whole, unsure = list(logs), []
    for number in sorted(range(len(logs)), key=lambda each: logs[each].levels[-1]):
        end = logs[number].levels[-1]
        if deeper := [done for done, log in zip(whole, logs, strict=True) if log.levels[-1] < end]:
            whole[number], doubt = _completed(number, logs[number], _log_at(logs[number].x, deeper))
            unsure += [doubt] if doubt else []
    chains, kinds, tops = _tops(whole)
    bases = np.c_[tops[:, 1:], np.full(len(logs), -np.inf)]
    lines = _lines(np.array([log.x for log in logs]), tops, _natural_ground(logs, surface, points))
    found = [{n: at for n, at in chain.items() if at < len(logs[n].kinds)} for chain in chains]
    layers = [
        JoinedLayer(kind, line, own, tuple(np.flatnonzero(top <= base).tolist()))
        for kind, line, own, top, base in zip(kinds, lines, found, tops.T, bases.T, strict=True)
    ]
    return layers, unsure


def _log_at(x: float, logs: Sequence[Log]) -> Log:
    """What a borehole at x would find, by these."""
    _, kinds, tops = _tops(logs)
    levels = [round(float(np.interp(x, [log.x for log in logs], each)), 6) for each in tops.T]
    levels.append(min(levels[-1], *(log.levels[-1] for log in logs)))
    rows = [row for row in zip(kinds, levels, levels[1:], strict=False) if row[1] > row[2]]
    rows += [(kinds[-1], levels[-1], levels[-1])]
    firsts = [next(group) for _, group in groupby(rows, key=lambda row: row[0])]
    return Log(x, tuple(row[0] for row in firsts), (*(row[1] for row in firsts), levels[-1]))


def _completed(number: int, log: Log, around: Log) -> tuple[Log, Unsure | None]:
    """Its last soil runs on to where that lies in the ground `around`, unless it may be a lens."""
    end, last = log.levels[-1], log.kinds[-1]
    at_end = max(sum(top >= end for top in around.levels[:-1]) - 1, 0)
    under = list(zip(around.kinds, around.levels, strict=False))[at_end:]
    place, doubt = next((n for n, (kind, _) in enumerate(under) if kind == last), None), None
    if place is not None and end - under[place][1] > _APART:
        doubt = Unsure(number, under[place][1], under[0][0], 0 < log.levels[-2] - end < _LENS)
    under = under if place is None or (doubt and doubt.is_lens) else under[place + 1 :]
    # A last layer without a base is given some thickness, so that it is not lost.
    base = end if end < log.levels[-2] else end - _LENS
    tops = (*log.levels[:-1], *(min(top, base) for _, top in under))
    kinds = (*log.kinds, *(kind for kind, _ in under))
    return Log(log.x, kinds, (*tops, min(around.levels[-1], tops[-1]))), doubt


def _tops(logs: Sequence[Log]) -> tuple[list[dict[int, int]], list[Kind], Floats]:
    """The layers, and the top of each at each log."""
    chains = _from_the_top_down(_chains(logs), logs)
    kinds = [logs[log].kinds[layer] for log, layer in (min(each.items()) for each in chains)]
    typical = [_mean_level(each, logs, 0) for each in chains]
    tops = np.array([_tops_in(n, log, chains, kinds, typical) for n, log in enumerate(logs)])
    x = np.array([log.x for log in logs])
    reached = ~np.isnan(tops)
    for number, seen in enumerate(reached.T):
        beside = np.interp(x, x[seen], tops[seen, number])
        tops[~seen, number] = np.minimum(beside, [log.levels[-1] for log in logs])[~seen]
    return chains, kinds, np.minimum.accumulate(tops, axis=1)


def _matches(one: Log, other: Log) -> tuple[tuple[int, int], ...]:
    """The pairs of layers of one kind that keep their order: as many and as level as can be."""

    def worth(i: int, j: int) -> float:
        tops = one.levels[i] - other.levels[j]
        # Where a borehole ends says nothing of the base of its last layer.
        last = i + 1 == len(one.kinds) or j + 1 == len(other.kinds)
        bases = tops if last else one.levels[i + 1] - other.levels[j + 1]
        return 1 / (1 + (abs(tops) + abs(bases)) / 2 / _APART)

    @cache
    def best(i: int, j: int) -> tuple[float, float, tuple[tuple[int, int], ...]]:
        if i == len(one.kinds) or j == len(other.kinds):
            return 0.0, 0.0, ()
        options = [best(i + 1, j), best(i, j + 1)]
        if one.kinds[i] == other.kinds[j]:
            total, height, pairs = best(i + 1, j + 1)
            # The higher pairs win a tie, so that a mirror image gets the same.
            height += 1e3 + one.levels[i] + other.levels[j]
            options.append((round(total + worth(i, j), 9), height, ((i, j), *pairs)))
        return max(options)

    return best(0, 0)[2]


def _chains(logs: Sequence[Log]) -> list[dict[int, int]]:
    """For each layer of the section, its number in each log that holds it."""
    chains = [{0: layer} for layer in range(len(logs[0].kinds))]
    for number, (one, other) in enumerate(pairwise(logs), start=1):
        ending = {chain[number - 1]: chain for chain in chains if number - 1 in chain}
        matched = {theirs: ours for ours, theirs in _matches(one, other)}
        for layer in range(len(other.kinds)):
            if layer in matched:
                ending[matched[layer]][number] = layer
            else:
                chains.append({number: layer})
    return chains


def _mean_level(chain: dict[int, int], logs: Sequence[Log], side: int) -> float:
    """Of its top for a `side` of 0, and of its base for 1."""
    return round(float(np.mean([logs[n].levels[layer + side] for n, layer in chain.items()])), 9)


def _from_the_top_down(chains: list[dict[int, int]], logs: Sequence[Log]) -> list[dict[int, int]]:
    """In the order of every log. Where no log has both of two layers, the higher comes first."""
    owner = {place: number for number, chain in enumerate(chains) for place in chain.items()}
    sorter = TopologicalSorter(
        {
            number: {owner[log, layer - 1] for log, layer in chain.items() if layer}
            for number, chain in enumerate(chains)
        }
    )

    def height(number: int) -> tuple[float, float, Kind]:
        log, layer = min((chain := chains[number]).items())
        return _mean_level(chain, logs, 0), _mean_level(chain, logs, 1), logs[log].kinds[layer]

    sorter.prepare()
    ordered: list[dict[int, int]] = []
    ready: list[int] = []
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=height)
        sorter.done(highest := ready.pop())
        ordered.append(chains[highest])
    return ordered


def _tops_in(
    number: int,
    log: Log,
    chains: Sequence[dict[int, int]],
    kinds: Sequence[Kind],
    typical: Sequence[float],
) -> list[float]:
    """The top of every layer at one log: NaN for those under its last.

    A lens that splits one of its layers elsewhere ends inside that layer, at its own level.
    """
    held = [index for index, chain in enumerate(chains) if number in chain]
    tops: list[float] = []
    for layer, (own, following) in enumerate(pairwise([*held, held[-1] + 1])):
        top, base = log.levels[layer : layer + 2]
        parts = [index for index in range(len(tops), following) if kinds[index] == kinds[own]]
        tops += [top] * (parts[0] + 1 - len(tops))
        for index in range(parts[0] + 1, parts[-1] + 1):
            under_a_part = index - 1 in parts
            tops.append(min(max(typical[index], base), tops[-1]) if under_a_part else tops[-1])
    return tops + [np.nan] * (len(chains) - len(tops))


def _natural_ground(logs: Sequence[Log], surface: Points, points: CharacteristicPoints) -> Floats:
    """The surface, and between the toes the base of the dike."""
    left, right = sorted((points.outer_toe, points.inner_toe))
    return np.array(
        [
            *(point for point in surface if point[0] < left),
            (left, float(level_at(surface, left))),
            *((log.x, log.levels[0]) for log in logs if left < log.x < right),
            (right, float(level_at(surface, right))),
            *(point for point in surface if point[0] > right),
        ]
    )


def _lines(x: Floats, tops: Floats, ground: Floats) -> list[Points]:
    """A layer that a borehole finds on top rises with the ground around it."""
    along = np.union1d(x, ground[:, 0])
    rise = np.maximum(level_at(ground, along) - np.interp(along, x, tops[:, 0]), 0.0)
    lines: list[Points] = [[(at, level) for at, level in ground.tolist()]]
    for levels in tops.T[1:]:
        on_top = (levels == tops[:, 0]).astype(float)
        corners = along if on_top.any() else x
        lift = np.interp(corners, x, on_top) * np.interp(corners, along, rise)
        line = np.c_[corners, np.interp(corners, x, levels) + lift]
        lines.append([(at, level) for at, level in line.tolist()])
    return lines
