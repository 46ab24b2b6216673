"""Compute the figures of docs/validation.md and write them there. Run this from the checkout."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks.pages import ROOT, SkippedError, write_block
from validation.annual import annual, examples, independent
from validation.bounds import bounds
from validation.conformance import conformance, stored_planes
from validation.estimate import blended_water, estimate
from validation.flooding import flooding, ret_table
from validation.overtopping import overtopping
from validation.published import classic, cover
from validation.real_sections import real_sections
from validation.search import search
from validation.surveys import detection

PAGE = ROOT / "docs" / "validation.md"
_PARTS = (
    conformance,
    stored_planes,
    classic,
    search,
    annual,
    examples,
    independent,
    estimate,
    blended_water,
    real_sections,
    overtopping,
    flooding,
    ret_table,
    detection,
    cover,
    bounds,
)
_OTHER_PAGES = {
    "real_sections": PAGE.with_name("calibration-study.md"),
    "ret_table": PAGE.parent / "theory" / "flooding.md",
    "detection": PAGE.parent / "theory" / "characteristic-points.md",
}
PARTS = {each.__name__: each for each in _PARTS}


def page_of(name: str) -> Path:
    return _OTHER_PAGES.get(name, PAGE)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PARTS))
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(PARTS):
        parser.error(f"choose from {', '.join(PARTS)}, not {', '.join(sorted(unknown))}")
    for name in options.names or PARTS:
        print(f"\nComputing {name}", flush=True)
        try:
            text = PARTS[name]()
        except SkippedError as reason:
            print(f"Skipped, as it {reason}. Its figures stay as they were.")
        else:
            write_block(page_of(name), name, text)
            print(text)


if __name__ == "__main__":
    main()
