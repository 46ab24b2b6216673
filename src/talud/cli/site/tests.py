"""A table of laboratory tests: S and m."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from talud.cli.common.output import print_facts, print_table
from talud.cli.site.kinds import Options
from talud.cli.site.lines import comment, quantity, soil_heading
from talud.io.site.laboratory import LaboratoryTests, is_tests, read_laboratory_tests

if TYPE_CHECKING:
    from talud.report.document import Document

OPTIONS = ("soil", "strength", "local", "exponent")
recognises = is_tests


def read(path: Path, options: Options) -> LaboratoryTests:
    return read_laboratory_tests(path, **{key: getattr(options, key) for key in OPTIONS})


def record(found: LaboratoryTests) -> dict[str, Any]:
    only = found.soils[0] if found.is_one_soil else None
    keys = ("strength_ratio", "strength_exponent")
    return {key: getattr(only, key, None) for key in keys} | found.to_dict()


def show(found: LaboratoryTests) -> None:
    origin = "local" if found.soils[0].local else "regional (for local ones, add --local)"
    print_facts("Laboratory tests", [("strength", found.strength), ("tests", origin)])
    for fit in found.soils:
        low, high = fit.ocr_range
        rows = [
            [name, *(f"{each:.3f}" for each in (it.mean, it.std, it.characteristic))]
            for name, it in (("S", fit.strength_ratio), ("m", fit.strength_exponent))
            if it
        ]
        print_table(
            f"{fit.soil or 'One soil'}: {fit.tests} tests, OCR {low:.1f} to {high:.1f}, "
            f"scatter {fit.scatter:.3f}",
            ["of a layer", "mean", "std", "characteristic"],
            rows,
        )


def paste(found: LaboratoryTests) -> str:
    lines = [comment("For the project file. Keep the other keys of each soil.")]
    for fit in found.soils:
        lines += [soil_heading(fit.soil), f"strength_ratio = {quantity(fit.strength_ratio)}"]
        if fit.strength_exponent:
            lines.append(f"strength_exponent = {quantity(fit.strength_exponent)}")
    return "\n".join(lines)


def draw(found: LaboratoryTests) -> "Document":
    from talud.report.pages.site import tests_page

    return tests_page(found)
