"""A .soil file: its segments, and the subsoils of each."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from talud.cli.common.output import print_line, print_table
from talud.cli.site.kinds import Options
from talud.cli.site.lines import comment, soil_heading, string
from talud.errors import at
from talud.io.project.linked.soils import MappedSoils
from talud.io.soil_model import Material, Profile, Segment, is_database, read_soil_model
from talud.notices import Notice

if TYPE_CHECKING:
    from talud.report.document import Document

OPTIONS = ("segment",)
recognises = is_database

_IN_FULL = 4  # segments; of more, the subsoils are only counted


class Held(NamedTuple):
    """`lacking` says of each soil of the first segment what a project must add to it."""

    path: Path
    segments: list[Segment]
    soils: list[Material]
    lacking: dict[str, str]
    warnings: list[str]


def read(path: Path, options: Options) -> Held:
    model = read_soil_model(path)
    with at(path):
        segments = model.named(options.segment) if options.segment else list(model.segments)
    layers = [layer for each in segments[0].subsoils for layer in each.layers]
    aquifers = {each.soil for each in layers if each.aquifer}
    lacking = MappedSoils(model.materials, {}, {}).lacking([it.soil for it in layers], aquifers)
    faults = dict.fromkeys(
        Notice("faulty-profile", f"segment '{it.title}': the profile '{each.name}' {each.fault}.")
        for it in segments
        for each in it.subsoils
        if each.fault
    )
    used = {layer.soil for it in segments for each in it.subsoils for layer in each.layers}
    soils = [each for name, each in model.materials.items() if name in used]
    return Held(path, segments, soils, lacking, list(faults))


def record(found: Held) -> dict[str, Any]:
    return {
        "segments": [asdict(each) | {"name": each.title} for each in found.segments],
        "soils": [asdict(each) for each in found.soils],
    }


def show(found: Held) -> None:
    if len(found.segments) > _IN_FULL:
        rows = ([each.title, each.mechanism, str(len(each.subsoils))] for each in found.segments)
        print_table("Segments; --segment shows one in full", ["", "for", "subsoils"], rows)
        print_line()
    for each in found.segments if len(found.segments) <= _IN_FULL else ():
        print_table(
            f"Segment {each.title}, for {each.mechanism}",
            ["", "probability", "layers, with the level of each top"],
            ([it.name, f"{it.probability:.3f}", _layers(it)] for it in each.subsoils),
        )
        print_line()
    held = ([each.name, ", ".join(each.values) or "nothing"] for each in found.soils)
    print_table("Soils", ["", "the file holds"], held)


def paste(found: Held) -> str:
    file, segment = string(found.path.as_posix()), string(found.segments[0].title)
    lines = [
        comment("For the top of a project file in this folder:"),
        f"subsoils = {{ file = {file}, segment = {segment} }}",
    ]
    for name, lacks in found.lacking.items():
        lines += [soil_heading(name), comment(f"To complete, as it has {lacks}.")]
    return "\n".join(lines)


def draw(found: Held) -> "Document":
    from talud.report.pages.site import segments_page

    return segments_page(found.segments, found.warnings)


def _layers(profile: Profile) -> str:
    layers = (f"{it.soil} {it.top:.2f}{' (aquifer)' * it.aquifer}" for it in profile.layers)
    return ", ".join(layers) or "see the warning"
