"""Makes up the files of examples/site from known values: python -m tests.site_examples"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

FOLDER = Path(__file__).parents[1] / "examples" / "site"
WATER_TABLE, CONE_FACTOR, AREA_RATIO, SAND_TOP = -0.5, 16.0, 0.8, -6.0
TEST_SCATTER, PAIR_SCATTER = 0.09, 0.15
DIKE = ((35, 0), (47, 4), (52, 4), (59, 1.2), (63, 1.0), (66, 0))
SURFACE = ((0, 0), *DIKE, (90, 0), (92, -1.2), (94, -1.2), (96, 0), (130, 0))


class Truth(NamedTuple):
    top: float
    bottom: float
    unit_weight: float
    ratio: float
    exponent: float
    pop: float
    friction_ratio: float


CLAY = Truth(0.0, -2.0, 15.5, 0.30, 0.85, 25.0, 0.035)
PEAT = Truth(-2.0, -4.5, 10.8, 0.38, 0.88, 15.0, 0.08)
LAYERS = (CLAY, PEAT, CLAY._replace(top=-4.5, bottom=SAND_TOP))

PROJECT = (FOLDER / "polder.toml").read_text(encoding="utf-8")


def noise_of(random, std, *trends):
    """Without the mean and the trend that a small sample has by chance."""
    design = np.column_stack(trends)
    drawn = random.normal(size=len(design))
    drawn -= design @ np.linalg.lstsq(design, drawn, rcond=None)[0]
    return std * drawn / drawn.std(ddof=len(trends))


def peat_tests(random):
    lines = [
        f"Made-up simple shear tests: S {PEAT.ratio} and m {PEAT.exponent} with scatter",
        "test,soil,sigma_vc_eff [kPa],pc [kPa],su [kPa]",
    ]
    ocrs = np.append(np.ones(10), np.geomspace(1.4, 5, 15))
    errors = np.exp(noise_of(random, TEST_SCATTER, np.ones(25), np.log(ocrs)))
    for number, (ocr, error) in enumerate(zip(ocrs, errors, strict=True), start=1):
        pc = round(random.uniform(28, 75), 1)
        stress = round(2.5 * pc if ocr == 1 else pc / ocr, 1)
        su = PEAT.ratio * stress * max(pc / stress, 1) ** PEAT.exponent
        lines.append(f"P{number},peat,{stress},{pc},{su * error:.1f}")
    return lines


def cone_pairs(random):
    lines = [f"Made-up pairs: Nkt {CONE_FACTOR:g} with scatter", "test,qnet [kPa],su [kPa]"]
    for number, error in enumerate(noise_of(random, PAIR_SCATTER, np.ones(20)), start=1):
        qnet = round(random.uniform(150, 750))
        su = qnet / CONE_FACTOR * (1 + error)
        lines.append(f"C{number},{qnet:.0f},{su:.1f}")
    return lines


def cone(random):
    depth = np.arange(1, 401) * 0.02
    total = sum(it.unit_weight * np.clip(depth + it.top, 0, it.top - it.bottom) for it in LAYERS)
    total += 20 * np.maximum(depth + SAND_TOP, 0)
    still = 9.81 * np.maximum(depth + WATER_TABLE, 0)
    effective = total - still
    qnet = 250 + 8000 * np.sqrt(np.maximum(depth + SAND_TOP, 0) / 2)
    friction = np.full_like(depth, 0.008)
    for it in LAYERS:
        su = it.ratio * effective * (1 + it.pop / effective) ** it.exponent
        inside = (it.top > -depth + 1e-9) & (-depth + 1e-9 >= it.bottom)
        qnet[inside], friction[inside] = CONE_FACTOR * su[inside], it.friction_ratio
    qnet *= 1 + 1.5 * np.maximum(1 + depth / WATER_TABLE, 0)  # a dry crust
    noise = np.convolve(random.normal(0, 0.06 * 5**0.5, len(depth) + 4), np.ones(5) / 5, "valid")
    qnet *= np.exp(noise)
    u2 = still + np.where((-depth < WATER_TABLE) & (-depth >= SAND_TOP), 0.3 * qnet, 0)
    qc = qnet + total - (1 - AREA_RATIO) * u2
    fs = friction * qc * random.lognormal(0, 0.05, len(depth))
    header = f"""#GEFID= 1, 1, 0
#COMMENT= Made up: no cone was pushed. Nkt {CONE_FACTOR:g}, water table at {WATER_TABLE} m.
#COMMENT= Clay to -2.0 m and from -4.5 to -6.0 m: 15.5 kN/m3, S 0.30, m 0.85, POP 25 kPa.
#COMMENT= Peat in between: 10.8 kN/m3, S 0.38, m 0.88, POP 15 kPa. Sand below.
#FILEOWNER= talud
#FILEDATE= 2026, 1, 1
#PROJECTID= example
#TESTID= made-up polder
#REPORTCODE= GEF-CPT-Report, 1, 1, 2
#XYID= 31000, 0.0, 0.0
#ZID= 31000, 0.00
#COLUMN= 4
#COLUMNINFO= 1, m, penetration length, 1
#COLUMNINFO= 2, MPa, cone resistance, 2
#COLUMNINFO= 3, MPa, local friction, 3
#COLUMNINFO= 4, MPa, pore pressure u2, 6
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#LASTSCAN= {len(depth)}
#MEASUREMENTVAR= 3, {AREA_RATIO:.2f}, -, net area ratio of the cone
#EOH="""
    rows = zip(depth, qc / 1000, fs / 1000, u2 / 1000, strict=True)
    return [header, *("{:.2f};{:.3f};{:.4f};{:.3f};!".format(*row) for row in rows)]


def survey(random):
    """In the national grid, a point to each metre, with the unevenness of grass."""
    x = np.arange(131.0)
    z = np.interp(x, *zip(*SURFACE, strict=True)) + random.normal(0, 0.008, len(x))
    points = zip(131_200 + 0.6 * x, 438_500 + 0.8 * x, z, strict=True)
    return ["X;Y;Z", *("{:.2f};{:.2f};{:.2f}".format(*each) for each in points)]


if __name__ == "__main__":
    for name, make in {
        "peat-tests.csv": peat_tests,
        "cone-pairs.csv": cone_pairs,
        "cone.gef": cone,
        "survey.csv": survey,
    }.items():
        text = "\n".join([*make(np.random.default_rng(0)), ""])
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
