"""The water lines or the pressure mesh of a stage."""

from itertools import accumulate, pairwise

import numpy as np

from talud.errors import InputError
from talud.io.stix.node import Node
from talud.notices import Notice
from talud.section import PressureMesh, ReferenceLine, WaterLines
from talud.section.lines import Point
from talud.section.water import WATER_UNIT_WEIGHT

# A step that was meant to be vertical may lean back this far without a word.
_SLIP_OF_THE_HAND = 0.02


def read_line(node: Node, name: str, warnings: list[str]) -> list[Point]:
    """The points from left to right. Where the line turns back, it steps vertically instead."""
    points = node["Points"].points()
    if points and points[0][0] > points[-1][0]:
        points.reverse()
    xs = list(accumulate((x for x, _ in points), max))
    for held, (x, _) in zip(xs, points, strict=True):
        if held - x > _SLIP_OF_THE_HAND:
            warnings.append(
                Notice(
                    "line-turns-back",
                    f"{name} turns back at x = {held:g}. It is taken as a vertical step.",
                )
            )
    return [(x, z) for x, (_, z) in zip(xs, points, strict=True)]


def _water_line(node: Node, name: str, warnings: list[str]) -> list[Point]:
    line = read_line(node, name, warnings)
    for (x, low), (next_x, high) in pairwise(line):
        if next_x == x and high > low:
            warnings.append(
                Notice(
                    "upward-step",
                    f"{name} steps straight up at x = {x:g}. talud takes it as drawn, but "
                    "D-Stability is reported to exchange the two points, which gives another "
                    "result. Put them 1 mm apart.",
                )
            )
    return line


def read_waternet(waternet: Node, warnings: list[str]) -> WaterLines:
    heads = {each["Id"].text(): each for each in waternet["HeadLines"]}
    unused = dict(heads)

    def head(reference: Node) -> list[Point] | None:
        if reference.missing:
            return None
        if reference.text() not in heads:
            raise InputError(f"{reference.path} names a head line that is not there. Choose one.")
        node = heads[reference.text()]
        unused.pop(reference.text(), None)
        return _water_line(node, f"Head line '{_label(node)}'", warnings)

    phreatic, lines = head(waternet["PhreaticLineId"]), []
    for node in waternet["ReferenceLines"]:
        name = f"Reference line '{_label(node)}'"
        above, below = head(node["TopHeadLineId"]), head(node["BottomHeadLineId"])
        if either := above or below:
            own = None if below in (None, either) else below
            lines.append(ReferenceLine(_water_line(node, name, warnings), either, own))
        else:
            warnings.append(Notice("no-effect", f"{name} has no head line, so it has no effect."))
    for node in unused.values():
        warnings.append(
            Notice(
                "no-effect",
                f"Head line '{_label(node)}' is on no reference line, so it has no effect.",
            )
        )
    return WaterLines(phreatic, lines, unit_weight=_weight(waternet))


def read_mesh(mesh: Node) -> PressureMesh:
    triangles = []
    for element in mesh["Elements"]:
        corners = [
            (*each["Point"].point(), each["TotalPorePressure"].number())
            for each in element["WaterMeshNodes"]
        ]
        if len(corners) != 3:
            raise InputError(f"{element.path} is no triangle. Import the mesh again.")
        triangles.append(corners)
    return PressureMesh(np.array(triangles), _weight(mesh))


def _weight(document: Node) -> float:
    return document["UnitWeightWater"].number(WATER_UNIT_WEIGHT)


def _label(node: Node) -> str:
    return node["Label"].text() or node["Id"].text()
