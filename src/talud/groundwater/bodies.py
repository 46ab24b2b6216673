"""Bodies of soil: bands that touch, however many layers they were drawn as.

A body is found at the dike and followed outward from there, so that ground further away, and
where the drawing ends, change nothing nearer by.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats, Ints
from talud.section.geometry import Geometry

_TOUCH = 1e-6  # m


class Run(NamedTuple):
    """The bands `start` to `end` of one strip. Levels are at its water side and its land side."""

    kind: int
    start: int
    end: int
    top: tuple[float, float]
    base: tuple[float, float]
    covered: bool

    def meets(self, other: "Run", step: int) -> bool:
        """Whether it continues in a run further on: towards the land for a step of 1."""
        here, there = (1, 0) if step > 0 else (0, 1)
        height = min(self.top[here], other.top[there]) - max(self.base[here], other.base[there])
        return self.kind == other.kind and height > _TOUCH


class Columns:
    """The runs of each strip from the top down. Strips count from the water to the land."""

    def __init__(self, geometry: Geometry, kinds: Sequence[int], direction: int) -> None:
        """`kinds` has a number for each layer, or -1 for one that does not count."""
        self.direction = direction
        self.s: Floats = direction * geometry.x[::direction]
        kind = np.append(kinds, [-1, -1])[geometry.layer]
        right = geometry.top + geometry.slope * np.diff(geometry.x)[geometry.strip]
        levels = list(zip(*(geometry.top.tolist(), right.tolist())[::direction], strict=True))
        edges = np.flatnonzero(np.diff(kind, prepend=-1))
        strips, first, kind_of = geometry.strip.tolist(), geometry.first.tolist(), kind.tolist()
        runs: list[list[Run]] = [[] for _ in geometry.x[1:]]
        for start, end in zip(edges.tolist(), edges[1:].tolist(), strict=False):
            if kind_of[start] >= 0:
                covered = start > first[strips[start]]
                run = Run(kind_of[start], start, end, levels[start], levels[end], covered)
                runs[strips[start]].append(run)
        self.runs = runs[::direction]

    def strips(self, start: float, end: float) -> range:
        """Those that reach between two positions; for one position, the strip just past it."""
        last = len(self.runs) - 1
        first = min(max(int(self.s.searchsorted(start + 1e-4, side="right")) - 1, 0), last)
        return range(first, max(min(int(self.s.searchsorted(end - 1e-4)), last + 1), first + 1))

    def levels(self, strip: int, line: tuple[float, float], start: float, end: float) -> Floats:
        """The top or base of a run, at the ends of its part between two positions."""
        return np.asarray(np.interp([start, end], self.s[strip : strip + 2], line))

    def followed(self, strip: int, seed: Run) -> list[Run | None]:
        """One run per strip. At a fork it is the branch that stays nearest to the top it had."""
        found: list[Run | None] = [None] * len(self.runs)
        found[strip] = seed
        for step, here, there in ((1, 1, 0), (-1, 0, 1)):
            last, top = seed, seed.top[here]
            for index in range(strip + step, len(found) if step > 0 else -1, step):
                branches = [run for run in self.runs[index] if last.meets(run, step)]
                if branches:
                    distances = [abs(run.top[there] - top) for run in branches]
                    found[index] = last = branches[distances.index(min(distances))]
                    top = last.top[here] if last.covered else top
        return found

    def grown(self, seeds: Iterable[tuple[int, Run]], within: range) -> list[set[Run]]:
        """Per strip, all that touches the seeds: any way `within` some strips, and then outward."""
        found: list[set[Run]] = [set() for _ in self.runs]
        waiting = list(seeds)
        for strip, run in waiting:
            found[strip].add(run)
        while waiting:
            strip, run = waiting.pop()
            for step in (-1, 1):
                index = strip + step
                inward = strip < within.start if step > 0 else strip >= within.stop
                if inward or not 0 <= index < len(found):
                    continue
                for other in self.runs[index]:
                    if run.meets(other, step) and other not in found[index]:
                        found[index].add(other)
                        waiting.append((index, other))
        return found

    def as_drawn(self, bands: Iterable[int]) -> Ints:
        """One band per strip, from left to right."""
        return np.array(list(bands), dtype=np.int64)[:: self.direction]
