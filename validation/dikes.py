"""Seeded project files of ordinary Dutch dikes, as varied as real ones.

River, sea and canal dikes of clay or sand, with or without a berm, a ditch, peat, layers that have
settled under the dike, a blanket that is thin enough to rupture, and a surveyed surface.
"""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from talud import Project, read_project

Dike = dict[str, Any]

KINDS = (
    "thick blanket",
    "thin blanket",
    "settled",
    "sand core",
    "canal",
    "thin blanket",
    "on sand",
)
_SOFT = {
    "clay": ("klei zwaar rivier ondiep", 16.0, 17.5),
    "sandy": ("klei zandig rivier ondiep", 17.5, 18.5),
    "marine": ("klei zwaar marien ondiep", 15.5, 17.0),
    "organic": ("klei organisch", 13.0, 14.5),
    "peat": ("veen mineraalarm", 10.4, 11.2),
    "clayey peat": ("veen kleiig", 11.4, 12.4),
    "deep": ("klei zwaar rivier diep", 15.5, 17.0),
}


def kind_of(number: int) -> str:
    return KINDS[number % len(KINDS)]


def varied_dike(number: int, seed: int = 0) -> Dike:
    """The content of its file. The polder lies at level 0, on the right."""
    rng, kind = np.random.default_rng([seed, number]), kind_of(number)

    def between(low: float, high: float) -> float:
        return round(float(rng.uniform(low, high)), 2)

    canal, sandy = kind == "canal", kind == "sand core" or (kind == "on sand" and number % 2)
    height = between(1.8, 3.5) if canal else between(3.2, 7.0)
    surface, crest, toe = _surface(rng, height, kind)
    soils = {"dike": _body(rng, sandy), "sand": _sand(20.0, between(33, 36))}
    layers = _layers(rng, kind, (surface[1][0], crest, toe), soils)
    water: Dike = {
        "dike_type": f"{'sand' if sandy else 'clay'}-on-{'sand' if kind == 'on sand' else 'clay'}",
        "level": {
            "design": round(height - (between(0.3, 0.5) if canal else between(0.6, 1.8)), 2),
            "decimation_height": between(0.05, 0.15) if canal else between(0.25, 0.75),
        },
        "mean_level": round(height - 0.7, 2) if canal else between(-0.5, 0.7),
        "polder_level": between(-0.7, -0.3),
    }
    if kind != "on sand":
        outer, inner = (round(float(np.exp(rng.uniform(4.6, 7.0)))) for _ in range(2))
        lengths = {"outer_leakage_length": 2000 if canal else outer, "inner_leakage_length": inner}
        water["aquifer"] = {"layer": "sand", **lengths}
        if kind != "thin blanket" and rng.random() < 0.5:
            water["intrusion_length"] = between(0.5, 1.5)
    if canal:
        water |= {"daily_outer_head": between(-0.3, 0.3), "daily_inner_head": water["polder_level"]}
    elif not sandy and rng.random() < 0.4:
        daily = between(0.25, 0.45) * height
        water |= {"daily_outer_level": round(daily + 0.2, 2), "daily_inner_level": round(daily, 2)}
    norms = ("1/100", "1/300") if canal else ("1/300", "1/1000", "1/3000", "1/10000", "1/30000")
    return {
        "format": 1,
        "name": f"dike {number}, {kind}",
        "requirement": {"norm": str(rng.choice(norms)), "trajectory_length": 20000},
        "water_side": "left",
        "surface": surface,
        "dike_soil": "dike",
        "layers": layers,
        "traffic": bool(rng.random() < (0.3 if canal else 0.7)),
        "soils": soils,
        "water": water,
    }


def as_project(dike: Dike) -> Project:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "dike.toml")
        file.write_text(tomlkit.dumps(dike), encoding="utf-8")
        return read_project(file)


def mirrored(dike: Dike) -> Dike:
    def flipped(line: Any) -> Any:
        return [[-x, z] for x, z in reversed(line)] if isinstance(line, list) else line

    layers = [each | {"top": flipped(each["top"])} for each in dike["layers"]]
    return dike | {"surface": flipped(dike["surface"]), "layers": layers, "water_side": "right"}


def _surface(
    rng: np.random.Generator, height: float, kind: str
) -> tuple[list[list[float]], float, float]:
    """With half the width of the crest, and the inner toe."""
    half, foreland = rng.uniform(1.5, 3.5), rng.uniform(0, 0.6)
    slope = rng.uniform(*{"canal": (4, 7.5), "on sand": (2.4, 3.5)}.get(kind, (2.6, 4.2)))
    outer_toe = -half - (height - foreland) * rng.uniform(2.5, 4)
    points = [(outer_toe - 50, foreland), (outer_toe, foreland), (-half, height), (half, height)]
    x, z = half, height
    if kind not in ("canal", "on sand") and rng.random() < 0.45:
        level, length = height * rng.uniform(0.3, 0.5), rng.uniform(6, 16)
        x, z = x + (z - level) * slope + length, level - length / 20
        points += [(x - length, level), (x, z)]
        slope = 3.0
    points.append((toe := x + z * slope, 0.0))
    if kind != "on sand" and rng.random() < 0.65:
        edge, depth = toe + rng.uniform(2, 14), rng.uniform(0.8, 1.4)
        bottom = edge + 1.5 * depth + np.array([0, rng.uniform(1, 2.5)])
        points += [
            (edge, 0),
            (bottom[0], -depth),
            (bottom[1], -depth),
            (bottom[1] + 1.5 * depth, 0),
        ]
    points.append((points[-1][0] + 75, 0.0))
    line = np.array(points)
    if rng.random() < 0.1:
        along = np.union1d(line[:, 0].round(2), np.arange(outer_toe + 1.1, toe + 30, 1.5).round(2))
        line = np.column_stack([along, np.interp(along, *line.T) + rng.normal(0, 0.03, len(along))])
    return line.round(2).tolist(), round(half, 2), round(toe, 2)


def _layers(
    rng: np.random.Generator, kind: str, dike: tuple[float, float, float], soils: Dike
) -> list[Dike]:
    """Adds the soils that they need."""
    if kind == "on sand":
        return [{"soil": "sand", "top": 0.0}]
    thin = kind == "thin blanket" or (kind == "sand core" and rng.random() < 0.5)
    blanket = rng.uniform(2.4, 4.6) if thin else rng.uniform(5.5, 12)
    names = [str(rng.choice(["clay", "sandy", "marine"]))]
    if not thin:
        names += [*rng.permutation(["peat", "organic", "clayey peat"])[: rng.integers(3)], "deep"]
    elif rng.random() < 0.4:
        names.append(str(rng.choice(["organic", "deep"])))
    names = ["peat", "deep"] if kind == "canal" else [str(each) for each in names]
    shares = rng.uniform(0.5, 1.5, len(names))
    tops = -blanket * np.append(0, shares.cumsum()) / shares.sum()
    (outer_toe, half, toe), sunk = dike, rng.uniform(0.8, 2.0) * (kind == "settled")
    layers = []
    for name, top in zip([*names, "sand"], tops.round(2).tolist(), strict=True):
        under = round(top - sunk * (1 + top / blanket), 2)
        line = [[outer_toe, top], [-half, under], [half, under], [toe, top]]
        layers.append({"soil": name, "top": line if under < top - 0.05 else top})
        if name != "sand":
            default, lightest, heaviest = _SOFT[name]
            weight = round(float(rng.uniform(lightest, heaviest)), 1)
            soils[name] = {"default": default, "unit_weight": weight}
    return layers


def _body(rng: np.random.Generator, sandy: bool) -> Dike:
    if sandy:
        return _sand(19.5, round(float(rng.uniform(31, 34)), 1))
    clay: Dike = {"default": "dijksmateriaal klei", "unit_weight": round(rng.uniform(17, 18.5), 1)}
    if rng.random() < 0.75:
        clay["above"] = {"cohesion": 2.0, "friction_angle": {"mean": 31, "std": 2}}
    return clay


def _sand(weight: float, angle: float) -> Dike:
    return {
        "category": "sand",
        "unit_weight": weight,
        "unit_weight_above": weight - 2,
        "cohesion": 0,
        "friction_angle": {"mean": angle, "std": 1.7},
    }
