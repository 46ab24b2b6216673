"""The calculations of D-Stability files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from talud.formatting import format_factor, format_index, format_record
from talud.report.document import Block, Chapter, Document, Table
from talud.report.pages import slope
from talud.report.pages.inputs import distinct, search_table, section_inputs
from talud.stability import SlopeStability
from talud.studies.calculation import Calculation

Record = Mapping[str, Any]

MOST_DRAWN = 20


def run_page(records: Sequence[Record], calculations: Sequence[Calculation | None]) -> Document:
    """A record holds no slices, so the calculations that get a chapter are computed again."""
    files = list(dict.fromkeys(record["file"] for record in records))
    done = [
        (_place(record, len(files) > 1), record, calculation)
        for record, calculation in zip(records, calculations, strict=True)
        if calculation and record["status"] == "ok"
    ]
    chapters, inputs, method = [], {}, list[Block]()
    for count, (place, record, calculation) in enumerate(done[:MOST_DRAWN], 1):
        page = _page(calculation)
        blocks = [page.verdict, *page.chapters[0].blocks, *page.summary]
        title = f"Calculation {place} {record['label']}".strip()
        chapters.append(Chapter(title, slope.renamed(blocks, str(count)) if count > 1 else blocks))
        inputs[f"Calculation {place}"] = [each for each in page.inputs if isinstance(each, Table)]
        method += [each for each in page.method if each not in method]
    note = "Stored results are D-Stability's. They can be stale, and are never an input."
    if len(done) > MOST_DRAWN:
        note += f" The first {MOST_DRAWN} calculations have their figures and input below."
    header = ["File", "Calculation", "Label", "Result", "talud", "Stored", "Difference"]
    skip = int(len(files) == 1)
    return Document(
        subject="D-Stability calculations",
        name=Path(files[0]).name if len(files) == 1 else f"{len(files)} files",
        verdict=_verdict(records),
        summary=[
            Table("Results", header[skip:], [_row(each)[skip:] for each in records], note=note)
        ],
        warnings=[
            f"{_place(record, len(files) > 1)}: {warning}"
            for record in records
            for warning in filter(None, [record["message"], *record["warnings"]])
        ],
        chapters=chapters,
        inputs=distinct(inputs),
        method=method,
    )


def _page(calculation: Calculation) -> Document:
    result, search = calculation.run(), search_table(calculation.where, calculation.slicing)
    if isinstance(result, SlopeStability):
        page = slope.stability_page(result)
        verdict = f"{page.verdict} It takes {calculation.values.value} values."
        return replace(page, verdict=verdict, inputs=[*page.inputs, search])
    more = {} if calculation.model_factor is None else {"model_factor": calculation.model_factor}
    point = {"Design point": result.critical.numbers | result.design_point}
    inputs = section_inputs(calculation.section, point, more=more)
    return replace(slope.reliability_page(result), inputs=[*inputs, search])


def _place(record: Record, with_file: bool) -> str:
    if record["scenario"] is None:
        return str(record["file"])
    numbers = f"{record['scenario']}/{record['calculation']}"
    return f"{record['file']} {numbers}" if with_file else numbers


def _verdict(records: Sequence[Record]) -> str:
    done = [record for record in records if record["status"] == "ok"]
    text = f"Computed: {len(done)} of {len(records)}."
    for key, name, shown in (
        ("factor_of_safety", "factor of safety", format_factor),
        ("reliability_index", "reliability index", format_index),
    ):
        if found := [record[key] for record in done if record.get(key) is not None]:
            text += f" The {'lowest ' if len(found) > 1 else ''}{name} is {shown(min(found))}."
    return text


def _row(record: Record) -> list[str]:
    place = "" if record["scenario"] is None else _place(record, False)
    return [record["file"], place, record["label"], *format_record(record)]
