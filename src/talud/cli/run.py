"""`talud run`: the calculations that D-Stability files define."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from talud.cli.common import kernels
from talud.cli.common.exits import BAD_INPUT, CALCULATION_FAILED
from talud.cli.common.output import note, print_json, print_table, report_error, warn
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import BatchOptions, running
from talud.errors import InputError
from talud.formatting import format_record

if TYPE_CHECKING:
    from talud.io.stix import StixCalculation
    from talud.studies.calculation import Calculation

Record = dict[str, Any]


def run(
    files: Annotated[list[Path], typer.Argument(metavar="FILE.stix...", help="D-Stability files.")],
    *,
    batch: BatchOptions,
    reporter: Reporter,
) -> None:
    """Compute what D-Stability files define, beside the results stored in them."""
    from talud.studies.calculation import timed_record
    from talud.studies.runner import run_all

    read = [each for file in files for each in _read(file)]
    waiting = [(record, calculation) for record, calculation in read if calculation]
    with batch.store() as store, running("Calculations", len(waiting), store) as progress:
        done = run_all(
            timed_record,
            (each for _, each in waiting),
            workers=batch.workers,
            scheduler=batch.scheduler,
            store=store,
            prepare=kernels.prepare,
            progress=progress,
        )
    for (record, _), outcome in zip(waiting, done.outcomes, strict=True):
        record |= outcome.value or {"status": "failed", "message": outcome.error}
    records = [record for record, _ in read]
    _report(records, reporter.as_json)
    if reporter.wanted:
        from talud.report.pages.run import run_page

        reporter.write(run_page(records, [calculation for _, calculation in read]))
    if any(record["scenario"] is None for record in records):
        raise typer.Exit(BAD_INPUT)
    if any(record["status"] == "failed" for record in records):
        raise typer.Exit(CALCULATION_FAILED)


def _read(file: Path) -> Iterator[tuple[Record, "Calculation | None"]]:
    """A record for each calculation, with what is still to compute for it."""
    from talud.io.stix import IncompleteError, UnsupportedError, read_stix
    from talud.studies.plausible.section import section_doubts

    blank: Record = {
        "file": str(file),
        "scenario": None,
        "calculation": None,
        "label": "",
        "status": "ok",
    }
    blank |= {"message": "", "planes_evaluated": 0, "seconds": 0.0, "warnings": []}
    try:
        if file.suffix.lower() == ".toml":
            raise InputError(f"{file}: this takes .stix files. For a project, use `talud assess`.")
        calculations = read_stix(file).calculations
    except InputError as error:
        yield blank | {"status": "failed", "message": str(error)}, None
        return
    if not calculations:
        note(f"{file} defines no calculation.")
    statuses: dict[type, str] = {IncompleteError: "incomplete", UnsupportedError: "unsupported"}
    for each in calculations:
        record = blank | _identity(each)
        try:
            loaded = each.load()
            doubts = section_doubts(loaded.section)
            yield record, replace(loaded, warnings=(*loaded.warnings, *doubts))
        except (InputError, IncompleteError, UnsupportedError) as error:
            yield (
                record | {"status": statuses.get(type(error), "failed"), "message": str(error)},
                None,
            )


def _identity(each: "StixCalculation") -> Record:
    place = {"scenario": each.scenario, "calculation": each.calculation, "label": each.label}
    return place | {f"stored_{key}": value for key, value in each.stored().items()}


def _report(records: list[Record], as_json: bool) -> None:
    warn(_warnings(records))
    for record in records:
        if record["status"] == "failed":
            place = f"{record['file']} {_number(record)}"
            report_error(
                record["message"] if record["scenario"] is None else f"{place}: {record['message']}"
            )
    if as_json:
        print_json({"results": records})
        return
    for file in dict.fromkeys(record["file"] for record in records):
        rows = [
            _row(each) for each in records if each["file"] == file and each["scenario"] is not None
        ]
        if rows:
            print_table(file, ["", "calculation", "result", "talud", "stored", "difference"], rows)


def _warnings(records: list[Record]) -> Iterator[str]:
    """Each warning once for a file, with the calculations that it is about."""
    about = defaultdict(list)
    for record in records:
        skipped = record["status"] in ("incomplete", "unsupported")
        for text in [record["message"]] if skipped else record["warnings"]:
            about[record["file"], text].append(_number(record))
    for (file, text), numbers in about.items():
        yield f"{file} {', '.join(numbers)}: {text}"


def _number(record: Record) -> str:
    return f"{record['scenario']}/{record['calculation']}"


def _row(record: Record) -> list[str]:
    return [_number(record), record["label"], *format_record(record)]
