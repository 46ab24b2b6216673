"""The water lines or the pressure mesh of a stage."""

from collections.abc import Iterator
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


def read_line(node: Node, name: str) -> tuple[list[Point], list[str]]:
    """The points from left to right. Where the line turns back, it steps vertically instead."""
    points = node["Points"].points()
    if points and points[0][0] > points[-1][0]:
        points.reverse()
    xs = list(accumulate((x for x, _ in points), max))
    return [(x, z) for x, (_, z) in zip(xs, points, strict=True)], [
        Notice(
            "line-turns-back", f"{name} turns back at x = {held:g}. It is taken as a vertical step."
        )
        for held, (x, _) in zip(xs, points, strict=True)
        if held - x > _SLIP_OF_THE_HAND
    ]


def _upward_steps(line: list[Point], name: str) -> Iterator[Notice]:
    for (x, low), (next_x, high) in pairwise(line):
        if next_x == x and high > low:
            yield Notice(
                "upward-step",
                f"{name} steps straight up at x = {x:g}. talud takes it as drawn, but D-Stability "
                "is reported to exchange the two points, which gives another result. Put them "
                "1 mm apart.",
            )


def read_waternet(waternet: Node) -> tuple[WaterLines, list[str]]:
    heads = {each["Id"].text(): each for each in waternet["HeadLines"]}
    unused, warnings = dict(heads), list[str]()

    def water_line(node: Node, name: str) -> list[Point]:
        line, doubts = read_line(node, name)
        warnings.extend([*doubts, *_upward_steps(line, name)])
        return line

    def head(reference: Node) -> list[Point] | None:
        if reference.missing:
            return None
        if reference.text() not in heads:
            raise InputError(f"{reference.path} names a head line that is not there. Choose one.")
        node = heads[reference.text()]
        unused.pop(reference.text(), None)
        return water_line(node, f"Head line '{_label(node)}'")

    phreatic, lines = head(waternet["PhreaticLineId"]), []
    for node in waternet["ReferenceLines"]:
        name = f"Reference line '{_label(node)}'"
        above, below = head(node["TopHeadLineId"]), head(node["BottomHeadLineId"])
        if either := above or below:
            own = None if below in (None, either) else below
            lines.append(ReferenceLine(water_line(node, name), either, own))
        else:
            warnings.append(Notice("no-effect", f"{name} has no head line, so it has no effect."))
    for node in unused.values():
        warnings.append(
            Notice(
                "no-effect",
                f"Head line '{_label(node)}' is on no reference line, so it has no effect.",
            )
        )
    return WaterLines(phreatic, lines, unit_weight=_weight(waternet)), warnings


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
