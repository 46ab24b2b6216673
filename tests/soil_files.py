"""Writes .soil files, with the tables that D-Soil Model has."""

import sqlite3
from contextlib import closing

TABLES = {
    "Segment": "SE_ID, ME_ID, SSM_ID, SE_Name",
    "SegmentPoints": "SEGP_ID, SE_ID, Xworld, Yworld",
    "StochasticSoilModel": "SSM_ID, SSM_Name",
    "StochasticSoilProfile": "SSP_ID, Probability, SSM_ID, SP1D_ID, SP2D_ID",
    "SoilProfile1D": "SP1D_ID, SP1D_Name, BottomLevel",
    "SoilLayer1D": "SL1D_ID, SP1D_ID, MA_ID, TopLevel",
    "Materials": "MA_ID, MA_Name",
    "ParameterNames": "PN_ID, PN_Name",
    "ParameterValues": "PV_ID, MA_ID, PN_ID, PV_Value",
    "LayerParameterValues": "LPV_ID, SL1D_ID, PN_ID, PV_Value",
    "Stochast": "ST_ID, MA_ID, PN_ID, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift",
}
MATERIALS = {
    "H_Rk_k": {
        "BelowPhreaticLevel": (16.0, 0.0),
        "RatioCuPc": (0.3, 0.03),
        "StrengthIncreaseExponent": (0.9, 0.02),
        "POP": (25.0, 7.0),
    },
    "H_Vhv_v": {},
    "P_Rg_zm": {
        "BelowPhreaticLevel": (20.0, 0.0),
        "FrictionAngle": (35.0, 1.5),
        "PermeabKx": (2e-4, 1e-4),
        "DiameterD70": (2.5e-4, 3e-5),
    },
    "P_Rg_zg": {
        "BelowPhreaticLevel": (20.0, 0.0),
        "FrictionAngle": (36.0, 1.5),
        "PermeabKx": (6e-4, 3e-4),
        "DiameterD70": (4e-4, 5e-5),
    },
}
# Each is its layers as (soil, top), and its bottom. Sand, whose name starts with P, is an aquifer.
PROFILES = {
    "1D1": ([("H_Rk_k", 20.0), ("P_Rg_zm", -5.0), ("P_Rg_zg", -10.0)], -25.0),
    "1D2": ([("H_Rk_k", 0.0), ("H_Vhv_v", -2.0), ("P_Rg_zm", -6.0)], -25.0),
}
LINE = [(150_000, 420_000), (150_000, 421_000)]
# Each is its name, that of its model, its mechanism, its line and its subsoils.
SEGMENTS = [
    ("38001", "38001_Stability", 1, LINE, {"1D1": 0.7, "1D2": 0.3}),
    ("38001", "38001_Piping", 4, LINE, {"1D1": 0.4, "1D2": 0.6}),
    ("38002", "38002_Stability", 1, [(150_000, 421_000), (150_000, 423_000)], {"1D2": 1.0}),
]


def write_soil(path, *, materials=MATERIALS, profiles=PROFILES, segments=SEGMENTS, sql=""):
    """A value is (mean, std), all five cells of its stochast, or a plain setting."""
    path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as database, database:
        for name, columns in TABLES.items():
            database.execute(f"CREATE TABLE {name} ({columns})")

        def add(table, *cells):
            (count,) = database.execute(f"SELECT count(*) FROM {table}").fetchone()
            marks = ", ".join("?" * (len(cells) + 1))
            database.execute(f"INSERT INTO {table} VALUES ({marks})", (count + 1, *cells))
            return count + 1

        parameters = {}

        def parameter(name):
            if name not in parameters:
                parameters[name] = add("ParameterNames", name)
            return parameters[name]

        soils, ids = {name: add("Materials", name) for name in materials}, {}
        for soil, values in materials.items():
            for name, value in values.items():
                if not isinstance(value, tuple):
                    add("ParameterValues", soils[soil], parameter(name), value)
                    continue
                cells = (3, *value, value[1] / value[0], 0.0) if len(value) == 2 else value
                add("Stochast", soils[soil], parameter(f"{name}Stochast"), *cells)
        for name, (layers, bottom) in profiles.items():
            ids[name] = add("SoilProfile1D", name, bottom)
            for soil, top in reversed(layers):
                layer = add("SoilLayer1D", ids[name], soils[soil], top)
                add("LayerParameterValues", layer, parameter("IsAquifer"), float(soil[0] == "P"))
        for name, title, mechanism, line, subsoils in segments:
            model = add("StochasticSoilModel", title)
            segment = add("Segment", mechanism, model, name)
            for point in line:
                add("SegmentPoints", segment, *point)
            for profile, probability in subsoils.items():
                known = (ids[profile], None) if profile in ids else (None, 1)
                add("StochasticSoilProfile", probability, model, *known)
        database.executescript(sql)
    return path
