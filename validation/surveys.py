"""Seeded surveys of dikes whose characteristic points are known."""

from dataclasses import dataclass

import numpy as np

from benchmarks.pages import table
from talud import CharacteristicPoints
from talud.arrays import Floats

SURVEYS, CLOSE = 100, 1.0
_JUDGED = ("outer_toe", "outer_crest", "inner_crest", "berm_start", "inner_toe", "ditch_start")
KINDS = (
    "plain",
    "flat slopes",
    "berm",
    "berm of 1:7",
    "outer berm",
    "ditch",
    "ditch at the toe",
    "canal",
    "rounded",
    "sloping polder",
    "road",
    "foreland",
    "all at once",
)


@dataclass(frozen=True)
class Survey:
    line: Floats
    points: dict[str, float]


class _Pen:
    """Draws one side, from the middle of the crest outwards. The polder lies at level 0."""

    def __init__(self, rng: np.random.Generator, height: float) -> None:
        self.between, self.corners = rng.uniform, [(0.0, height)]

    @property
    def level(self) -> float:
        return self.corners[-1][1]

    def run(self, width: float, gradient: float = 0.0) -> float:
        x, z = self.corners[-1]
        self.corners.append((x + width, z - gradient * width))
        return x + width

    def slope(self, level: float, cotangent: float) -> float:
        fall = self.level - level
        return self.run(abs(fall) * cotangent, np.sign(fall) / cotangent)

    def hollow(self, depth: float, bottom: float, cotangent: float) -> None:
        """With a negative depth it is a ridge."""
        level = self.level
        self.slope(level - depth, cotangent)
        self.run(bottom)
        self.slope(level - depth * self.between(0, 0.2), cotangent)


def survey(kind: str, number: int, noise: float = 0.03, spacing: float = 0.5) -> Survey:
    """The land lies on the right. `noise` is the standard deviation of each level."""
    rng = np.random.default_rng([KINDS.index(kind), number])
    has = {kind}
    if kind == "all at once":
        has = {"berm", "outer berm", "ditch", "rounded", "sloping polder", "foreland"}
    height = rng.uniform(1.8, 3.5) if kind == "flat slopes" else rng.uniform(3.5, 8)
    water, land = _Pen(rng, height), _Pen(rng, height)
    points = _outer_side(water, has) | _inner_side(land, has)
    corners = np.array([*((-x, z) for x, z in water.corners[:0:-1]), *land.corners])
    x = np.arange(corners[0, 0] + rng.uniform(0, spacing), corners[-1, 0], spacing)
    around = np.linspace(-1, 1, 9) if "rounded" in has else np.zeros(1)
    z = np.interp(x[:, None] + around, *corners.T).mean(axis=1)
    return Survey(np.c_[x, z + rng.normal(0, noise, len(x))], points)


def _outer_side(pen: _Pen, has: set[str]) -> dict[str, float]:
    between, height = pen.between, pen.level
    crest = pen.run(between(1.5, 4), 1 / 40)
    if "outer berm" in has:
        pen.slope(height * between(0.45, 0.65), between(2.5, 4))
        pen.run(between(3, 8), 1 / 20)
    toe = pen.slope(between(0, 0.5), between(2.5, 4))
    if "foreland" in has:
        pen.run(between(1, 8))
        pen.hollow(between(0.6, 1.2), 1.5, 1.5)
        pen.run(between(25, 60), 1 / 200)
        pen.slope(-between(3, 8), 3)
    pen.run(between(10, 50))
    return {"outer_toe": -toe, "outer_crest": -crest}


def _inner_side(pen: _Pen, has: set[str]) -> dict[str, float]:
    between, height = pen.between, pen.level
    points = {"inner_crest": pen.run(between(1.5, 4), 1 / 40)}
    slope = between(5, 9) if "flat slopes" in has else between(2.2, 3.5)
    if has & {"berm", "berm of 1:7"}:
        steep = "berm of 1:7" in has
        points["berm_start"] = pen.slope(height * between(0.45, 0.6), slope)
        width = between(4, 7) if steep else between(4, 25)
        points["berm_end"] = pen.run(width, 1 / 7 if steep else between(0, 1 / 30))
    points["inner_toe"] = edge = pen.slope(0, slope)
    gradient = between(1 / 60, 1 / 25) if "sloping polder" in has else 0.0
    if has & {"ditch", "ditch at the toe", "canal"}:
        if "ditch at the toe" not in has:
            edge = pen.run(between(3, 20), gradient)
        points["ditch_start"] = edge
        if "canal" in has:
            pen.hollow(between(2.5, 6), between(8, 25), between(2, 3))
        else:
            pen.hollow(between(0.7, 1.6), between(0.5, 3), between(1, 2))
    if "road" in has:
        pen.run(between(5, 25))
        pen.hollow(-between(0.4, 1.5), between(4, 8), 2)
    pen.run(between(30, 80), gradient)
    return points


def misses(found: CharacteristicPoints, known: dict[str, float]) -> list[str]:
    """The weighty points that are over `CLOSE` off, that are missed, or that are not there."""
    named = found.named()
    return [
        name
        for name in _JUDGED
        if (name in named) != (name in known)
        or (name in known and abs(named[name] - known[name]) > CLOSE)
    ]


def detection() -> str:
    rows = []
    for kind in KINDS:
        surveys = [survey(kind, number) for number in range(SURVEYS)]
        found = [CharacteristicPoints.detect(each.line) for each in surveys]
        wrong = [misses(it, each.points) for it, each in zip(found, surveys, strict=True)]
        right = [sum(name not in each for each in wrong) for name in _JUDGED]
        rows.append([kind, *right, sum(bool(each.rivals) for each in found)])
    return table(("dikes", *(name.replace("_", " ") for name in _JUDGED), "called unsure"), rows)
