"""Flooding against sampling of whole sequences of slides, and beside RET table 2."""

import tomllib
from collections.abc import Sequence

from benchmarks.pages import reference, table
from talud import assess_flooding, read_project
from talud.formatting import format_bound
from talud.mechanisms.flooding import FloodingAtLevel
from validation.annual import Record, computed
from validation.dikes import Dike, as_project, mirrored

DIKES = ("cases/annual/ret-like", *(f"dikes/{it}" for it in ("steep", "veenkade", "sandy", "sea")))
# RET table 2, by water level: β of the first, second and third slide, and of the chain.
RET = {
    1.0: (1.68, 5.71, 9.60, 11.06),
    2.0: (1.67, 5.42, 9.17, 9.94),
    3.0: (1.57, 4.63, 8.35, 8.65),
    4.0: (1.43, 3.77, None, 3.77),
}


def flooding() -> str:
    paths = [reference(f"{name}.toml") for name in DIKES]
    dikes = [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]
    rows = [
        [
            f"`{path.stem}`",
            *(f"{found[key]:.2f}" for key in ("first", "flooding", "mirrored", "sampled")),
            f"{found['flooding'] - found['sampled']:+.3f}",
        ]
        for path, found in zip(paths, computed(_three_ways, dikes), strict=True)
    ]
    return table(("dike", "first slide", "flooding", "mirrored", "`--verify`", "difference"), rows)


def _three_ways(dike: Dike) -> Record:
    found = assess_flooding(as_project(dike), verify=True)
    return {
        "first": found.first_slide.reliability_index,
        "flooding": found.flooding.reliability_index,
        "mirrored": assess_flooding(as_project(mirrored(dike))).flooding.reliability_index,
        "sampled": found.verification.reliability_index,
    }


def ret_table() -> str:
    project = read_project(reference(f"{DIKES[0]}.toml"))
    found = assess_flooding(project, levels=list(RET), to_the_end=True)
    levels = [each for each in found.scenarios[0].levels if each.water_level in RET]
    rows = [_row(each, RET[each.water_level]) for each in levels]
    header = ("water [m]", "RET: each slide", "RET: chain", "talud: each slide", "talud: chain")
    return table(header, rows)


def _row(level: FloodingAtLevel, published: Sequence[float | None]) -> list[str]:
    *slides, chain = (f"{each:.2f}" for each in published if each is not None)
    ours = (
        format_bound(it.reliability_index, "reliability_index" in it.bounds) for it in level.slides
    )
    last = level.slides[-1]
    whole = format_bound(last.chain_index, "chain_index" in last.bounds or not last.floods)
    return [f"{level.water_level:g}", ", ".join(slides), chain, ", ".join(ours), whole]
