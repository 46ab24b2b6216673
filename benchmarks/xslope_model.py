"""A section of Mohr-Coulomb layers in xslope, and its searches from its own starting planes."""

import io
import math
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from benchmarks.timing import rival
from talud import Section

SLICES = 50
_SEED_POINTS = 8

Model = dict[str, Any]


def model_of(section: Section) -> Model:
    """Through a workbook, which is the way that xslope supports."""
    files, phreatic = rival("xslope.fileio"), section.water.phreatic
    soils = list({layer.soil.name: layer.soil for layer in section.layers}.values())
    given = {
        "unit_system": "si",
        "gamma_water": section.water.unit_weight,
        "tcrack_depth": 0.0,
        "tcrack_water": 0.0,
        "k_seismic": 0.0,
        "materials": [
            {
                "name": soil.name,
                "gamma": soil.unit_weight,
                "option": "mc",
                "c": soil.strength.cohesion,
                "phi": soil.strength.friction_angle,
                "u": "piezo" if phreatic else "none",
            }
            for soil in soils
        ],
        "polygons": [
            {"mat_id": soils.index(layer.soil), "polygon": shapely.Polygon(shape.exterior)}
            for layer, shape in zip(section.layers, section.shapes, strict=True)
        ],
        "piezo_line": list(phreatic or ()),
        "dloads": [
            [
                {"X": x, "Y": float(np.interp(x, *section.surface.T)), "Normal": load.magnitude}
                for x in (load.start, load.end)
            ]
            for load in section.loads
        ],
        "dload_dirs": ["vertical"] * len(section.loads),
    }
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        path = str(Path(folder, "slope.xlsx"))
        files.save_slope_data_to_xlsx(given, path, template=files.default_template_path())
        return files.load_slope_data(path)


def critical_circle(model: Model, **options: Any) -> dict[str, Any]:
    started = {**model, "circles": rival("xslope.generators").generate_starting_circles(model)}
    search = rival("xslope.search").circular_search
    with redirect_stdout(io.StringIO()):
        return search({**started, "circular": True}, "bishop", num_slices=SLICES, **options)[0][0]


def starting_polyline(model: Model) -> list[dict[str, Any]]:
    """Along the weak layer if xslope's generator finds one, and else on its critical circle."""
    if points := rival("xslope.generators").generate_noncircular_surface(model):
        return points
    arc = critical_circle(model)["failure_surface"]
    points = shapely.line_interpolate_point(arc, np.linspace(0, 1, _SEED_POINTS), normalized=True)
    return [{"X": point.x, "Y": point.y, "Movement": "Free"} for point in points]


def critical_polyline(model: Model, start: list[dict[str, Any]]) -> dict[str, Any] | None:
    search = rival("xslope.search").noncircular_search
    started = {**model, "non_circ": start, "circular": False}
    with redirect_stdout(io.StringIO()):
        found = search(started, "spencer", diagnostic=False, num_slices=SLICES)[0]
    return found[0] if found else None


def morgenstern_price(found: dict[str, Any]) -> float:
    """xslope's second opinion on a plane that it found."""
    solved, result = rival("xslope.solve").mprice(found["slices"].copy())
    return float(result["FS"]) if solved else math.nan
