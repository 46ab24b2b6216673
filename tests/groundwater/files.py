"""Project files as dictionaries, and other ways to write the same dike down."""

import copy

import numpy as np
import tomlkit

from talud import read_project

SAND = {"unit_weight": 20.0, "cohesion": 0, "friction_angle": {"mean": 35, "std": 1.5}}
PLAIN = {
    "format": 1,
    "requirement": {"norm": "1/3000", "trajectory_length": 10000},
    "surface": [[-50, 0.5], [-17, 0.5], [-3, 5], [3, 5], [20, 0], [70, 0]],
    "dike_soil": "fill",
    "traffic": True,
    "layers": [
        {"soil": "clay", "top": 0},
        {"soil": "peat", "top": -2},
        {"soil": "sand", "top": -6},
    ],
    "soils": {
        "fill": {"default": "dijksmateriaal klei", "unit_weight": 18.0},
        "clay": {"default": "klei zwaar rivier ondiep", "unit_weight": 17.0},
        "peat": {"default": "veen mineraalarm", "unit_weight": 11.0},
        "sand": SAND,
    },
    "water": {
        "dike_type": "clay-on-clay",
        "level": {"design": 4.0, "decimation_height": 0.4},
        "mean_level": 0.8,
        "polder_level": -0.7,
        "intrusion_length": 1.0,
        "aquifer": {"layer": "sand", "outer_leakage_length": 300, "inner_leakage_length": 400},
    },
}


def plain(water=None, soils=None, **changes):
    dike = copy.deepcopy(PLAIN) | changes
    return dike | {"water": dike["water"] | (water or {}), "soils": dike["soils"] | (soils or {})}


def tops(*pairs):
    return [{"soil": soil, "top": top} for soil, top in pairs]


def project_of(dike, folder):
    (path := folder / "dike.toml").write_text(tomlkit.dumps(dike), encoding="utf-8")
    return read_project(path)


def section_of(dike, folder):
    return project_of(dike, folder).scenarios[0].section


def generated(seed):
    """A dike of any type, with or without a berm, a ditch, a sunken base and daily heads."""
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return round(float(rng.uniform(low, high)), 2)

    kind = ("clay-on-clay", "sand-on-clay", "clay-on-clay", "clay-on-sand", "sand-on-sand")[
        seed % 5
    ]
    height, foreland = draw(3, 7), draw(0, 1)
    x = round(2 + draw(2.5, 4) * height, 2)
    surface = [[-30 - 3 * height, foreland], [-2 - 3 * height, foreland], [-2, height], [2, height]]
    if rng.random() < 0.4:
        surface += [[round(2 + (x - 2) * 0.6, 2), 0.4 * height], [x + 4, 0.35 * height]]
        x += 10
    surface.append([x, 0])
    if rng.random() < 0.5:
        depth = draw(0.8, 1.6)
        surface += [[x + 5, 0], [x + 7, -depth], [x + 8, -depth], [x + 10, 0]]
    surface.append([x + draw(35, 70), 0])
    peat = draw(-2.5, -0.3)
    layers = tops(("clay", 0), ("peat", peat), ("sand", draw(-8, -3)))
    if rng.random() < 0.4:
        layers[0]["top"] = [[-2 - 3 * height, 0], [0, -0.25], [x, 0]]
    water = {"dike_type": kind, "level": height - draw(0.4, 1), "mean_level": draw(-0.5, 1.5)}
    water["polder_level"] = draw(-0.75, -0.2)
    if kind != "sand-on-sand":
        water |= {"aquifer": {"layer": "sand"}, "intrusion_length": draw(0.3, 1.2)}
        if rng.random() < 0.5:
            water |= {"daily_outer_head": draw(-0.5, 0.5), "daily_inner_head": draw(-1.5, 0)}
    if kind.endswith("clay"):
        lengths = {"outer_leakage_length": draw(30, 500), "inner_leakage_length": draw(30, 900)}
        water["aquifer"] |= lengths
    else:
        layers = tops(("sand", 0))
    soil = "fill" if kind.startswith("clay") else "sand"
    return plain(surface=surface, layers=layers, dike_soil=soil) | {"water": water}


def longer(dike):
    (left, outer), (right, inner) = dike["surface"][0], dike["surface"][-1]
    return dike | {"surface": [[left - 100, outer], *dike["surface"], [right + 150, inner]]}


def mirrored(dike):
    def flipped(line):
        return [[-x, z] for x, z in reversed(line)] if isinstance(line, list) else line

    layers = [layer | {"top": flipped(layer["top"])} for layer in dike["layers"]]
    return dike | {"surface": flipped(dike["surface"]), "layers": layers, "water_side": "right"}


def split(dike):
    """Each layer as two of the same soil, the last one too."""
    levels = [
        np.reshape(each["top"], (-1, 1 + isinstance(each["top"], list)))[:, -1]
        for each in dike["layers"]
    ]
    layers = []
    for layer, top, base in zip(dike["layers"], levels, [*levels[1:], levels[-1] - 6], strict=True):
        layers.append(layer)
        if top.min() - base.max() > 0.02:
            layers.append(layer | {"top": float(top.min() + base.max()) / 2})
    return dike | {"layers": layers}


def with_lens(dike):
    last = dike["layers"][-1]
    deep = [{"soil": "lens", "top": last["top"] - 10}, last | {"top": last["top"] - 11}]
    # One POP: a boundary below the dike would start a slice of its own at any depth.
    lens = {"default": "klei zwaar rivier diep", "unit_weight": 17.0, "pop": 20}
    return dike | {"layers": dike["layers"] + deep, "soils": dike["soils"] | {"lens": lens}}
