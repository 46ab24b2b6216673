"""Measure talud's speed beside its targets. Run this from the checkout, on an idle machine."""

import argparse
import os
import platform
import re
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from rich.console import Console
from rich.markdown import Markdown

from benchmarks import feeding, form, jobs, rivals, survey, tutorial, workbench
from benchmarks.pages import ROOT, SkippedError, read_block, table, table_rows, write_block
from benchmarks.timing import Figure
from talud.stability.warm_up import load_kernels

PAGE = ROOT / "docs" / "performance.md"
HEADER = ("name", "work", "measured", "result", "target", "verdict")
BENCHMARKS = {
    "slices": tutorial.slices,
    "circles": rivals.circles,
    "minimum": rivals.minimum,
    "spencer": rivals.spencer,
    "form": form.form,
    "sampling": tutorial.sampling,
    "annual": jobs.annual,
    "warm-run": jobs.warm_run,
    "workbench": workbench.workbench,
    "survey": survey.survey,
    "first-run": jobs.first_run,
    "flooding": jobs.successive_slides,
    "cover": jobs.covers,
    "trajectory": jobs.trajectory,
    "feeding": feeding.feeding,
}
SLOW = ("spencer", "first-run", "trajectory")
PACKAGES = ("talud", "numba", "numpy", "pyslope", "xslope", "openturns")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--quick", action="store_true", help=f"leave out {', '.join(SLOW)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"choose from {', '.join(BENCHMARKS)}, not {', '.join(sorted(unknown))}")
    load_kernels()
    rows = []
    for name in options.names or BENCHMARKS:
        if not (options.quick and name in SLOW):
            rows += _run(name, options.write)
    Console().print(Markdown(f"{table(HEADER, rows)}\n\n{_machine()}"))


def _run(name: str, write: bool) -> list[list[str]]:
    """Writes at once, so that a run that is stopped keeps what it has measured."""
    print(f"Measuring {name}", flush=True)
    try:
        found = list(BENCHMARKS[name]())
    except SkippedError as reason:
        return [[name, "", str(reason), "", "", "skipped"]]
    rows = [[name, *each.cells()] for each in found if isinstance(each, Figure)]
    texts = [each for each in found if isinstance(each, str)]
    for text in texts:
        print(text)
    if write:
        kept = [row for row in table_rows(read_block(PAGE, "figures")) if row[0] != name]
        ordered = [row for each in BENCHMARKS for row in kept + rows if row[0] == each]
        write_block(PAGE, "figures", f"{table(HEADER, ordered)}\n\n{_machine()}")
        if texts:
            write_block(PAGE, name, "\n\n".join(texts))
    return rows


def _machine() -> str:
    processor, versions = platform.processor() or platform.machine(), []
    with suppress(OSError, IndexError):
        text = Path("/proc/cpuinfo").read_text(encoding="utf-8")
        processor = re.findall(r"model name\s*: (.*)", text)[0]
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    return (
        f"Measured on {processor} with {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {', '.join(versions)}."
    )


if __name__ == "__main__":
    main()
