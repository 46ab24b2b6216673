"""A table of pairs of cone resistance and su: the cone factor."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from talud.cli.common.output import print_facts, print_line
from talud.cli.site.kinds import Options
from talud.io.site.pairs import ConePairs, is_pairs, read_cone_pairs

if TYPE_CHECKING:
    from talud.report.document import Document

OPTIONS = ("soil", "strength")
recognises = is_pairs


def read(path: Path, options: Options) -> ConePairs:
    return read_cone_pairs(path, soil=options.soil, strength=options.strength)


def record(found: ConePairs) -> dict[str, Any]:
    only = found.soils[0].cone_factor if found.is_one_soil else None
    return {"cone_factor": only} | found.to_dict()


def show(found: ConePairs) -> None:
    for fit in found.soils:
        factor = fit.cone_factor
        for_cone = f"--cone-factor {factor.mean:.2f} --cone-variation {factor.layer_variation:.3f}"
        print_facts(
            f"Cone factor{f' of {fit.soil}' if fit.soil else ''}, from {fit.tests} pairs of qnet "
            f"and {found.strength}",
            [
                ("Nkt", f"{factor.mean:.2f}"),
                ("variation", f"{factor.variation:.3f}"),
                ("characteristic", f"{factor.characteristic:.2f}"),
                ("for a cone test", for_cone),
            ],
        )
    print_line("Next: talud site CONE --project FILE --at X with those options, for the POP.")


def paste(found: ConePairs) -> str:
    return ""  # a project holds the POP that follows from it


def draw(found: ConePairs) -> "Document":
    from talud.report.pages.site import pairs_page

    return pairs_page(found)
