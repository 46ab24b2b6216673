"""A cone test: what it holds, and in a project the POP of each layer."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from talud.cli.common.output import print_facts, print_line, print_table
from talud.cli.site.kinds import Options
from talud.io.site.cone_file import is_cone, read_cone
from talud.studies.site.cone import Cone

if TYPE_CHECKING:
    from talud.report.document import Document
    from talud.studies.site.pop import ConePop

_OF_CONE = ("ground_level", "area_ratio")
OPTIONS = (*_OF_CONE, "project", "set", "at", "subsoil", "cone_factor", "cone_variation")
recognises = is_cone


def read(path: Path, options: Options) -> "Cone | ConePop":
    given = {key: value for key in _OF_CONE if (value := getattr(options, key)) is not None}
    cone = replace(read_cone(path), **given)
    if options.ground_level is not None:
        cone = replace(cone, datum="as given")
    if options.project is None:
        options.refuse_others(_OF_CONE, "without layers. Add --project FILE --at X")
        return cone
    from talud.cli.site.cone_in_project import pop_in_project

    return pop_in_project(cone, options.project, options)


def record(found: "Cone | ConePop") -> dict[str, Any]:
    cone = found if isinstance(found, Cone) else found.cone
    facts = cone.to_dict() | {
        "readings": len(cone.depth),
        "depth_range": (cone.depth.min(), cone.depth.max()),
        "corrected_readings": cone.is_corrected.sum(),
    }
    return ({"layers": []} if found is cone else found.to_dict()) | {"cone": facts}


def show(found: "Cone | ConePop") -> None:
    if isinstance(found, Cone):
        print_facts(f"Cone test {found.name}".strip(), _facts(found))
        print_line(
            "Next: see it with --figure cone.png, and set the layers in a project file.\n"
            "      Then --project FILE --at X gives the POP of each layer."
        )
        return
    water = "none" if found.phreatic_level is None else f"{found.phreatic_level:z.2f} m"
    factor = found.cone_factor
    facts = [
        *_facts(found.cone),
        ("in the project", f"surface {found.surface_level:z.2f} m, daily water {water}"),
        ("cone factor", f"{factor['mean']:.2f}, with a variation of {factor['variation']:.3f}"),
    ]
    print_facts(f"Cone test {found.cone.name}".strip() + f", at x = {found.x:g}", facts)
    rows = []
    for each in found.layers:
        numbers = ["-"] * 7
        if pop := each.pop:
            stresses = (each.effective_stress, each.net_resistance)
            numbers = [f"{it:.3g}" for it in (each.strength_ratio, each.strength_exponent)]
            numbers += [f"{it:.0f}" for it in stresses]
            numbers += [f"{it:.1f}" for it in (pop.mean, pop.std, pop.characteristic)]
        rows.append([each.soil, f"{each.top:z.2f}", f"{each.bottom:z.2f}", *numbers, each.message])
    header = ["soil", "top", "bottom", "S", "m", "stress", "qnet", "POP", "std", "5%", ""]
    print_table("Layers, in m and kPa", header, rows)


def paste(found: "Cone | ConePop") -> str:
    if isinstance(found, Cone):
        return ""
    from talud.cli.site.cone_in_project import pop_lines

    return pop_lines(found)


def draw(found: "Cone | ConePop") -> "Document":
    from talud.report.pages.site import cone_page, pop_page

    return cone_page(found) if isinstance(found, Cone) else pop_page(found)


def _facts(cone: Cone) -> list[tuple[str, str]]:
    ground = "not given"
    if cone.ground_level is not None:
        remarks = [f"{cone.ground_level:z.2f} m", cone.datum, "under water" * cone.under_water]
        ground = ", ".join(filter(None, remarks))
    readings = f"{len(cone.depth)}, from {cone.depth.min():.2f} to {cone.depth.max():.2f} m deep"
    if cone.pre_excavated:
        readings += f", under a hole of {cone.pre_excavated:g} m"
    if cone.is_mechanical:
        readings += ", by a mechanical cone"
    has_u2 = np.isfinite(cone.pore_pressure).any()
    if has_u2 and cone.area_ratio is not None:
        correction = f"corrected for u2 with an area ratio of {cone.area_ratio:g}"
    elif cone.is_corrected.any():
        correction = "corrected as in the file"
    else:
        correction = f"not corrected, for lack of {'the area ratio' if has_u2 else 'u2'}"
    qt = cone.total_resistance / 1000
    return [
        ("ground level", ground),
        ("readings", readings),
        ("resistance", f"{qt.min():z.2f} to {qt.max():.2f} MPa, {correction}"),
    ]
