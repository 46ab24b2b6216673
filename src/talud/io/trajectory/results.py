"""The results of a trajectory in a folder: JSON, CSV and xlsx."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from talud.io.access.output import check_output, write_together
from talud.io.access.text import PathLike
from talud.io.tables.writer import Rows, Value, csv_content, workbook_content
from talud.studies.trajectory import TrajectoryAssessment
from talud.version import __version__

_NAMES = ("results.json", "results.csv", "results.xlsx")


def check_results(folder: PathLike, *, inputs: Sequence[PathLike]) -> None:
    """Refuse a folder in which the results cannot be written, before the work starts."""
    for name in _NAMES:
        check_output(Path(folder, name), inputs=inputs)


def write_results(
    folder: PathLike, result: TrajectoryAssessment, *, inputs: Sequence[PathLike]
) -> list[Path]:
    """Write the three files in a folder that exists, and return their paths."""
    paths = [Path(folder, name) for name in _NAMES]
    document = {"version": __version__, **result.to_dict()}
    text = json.dumps(document, indent=2, allow_nan=False) + "\n"
    sections = _table(_flat(each, without="scenarios") for each in document["sections"])
    scenarios = (
        {"section": section["name"], "mechanism": section["mechanism"], **_flat(each)}
        for section in document["sections"]
        for each in section["scenarios"]
    )
    sheets = {
        "Trajectory": _summary(document),
        "Mechanisms": _table(document["mechanisms"]),
        "Sections": sections,
        "Scenarios": _table(scenarios),
        "Assumptions": _assumptions(document),
    }
    contents = text.encode(), csv_content(sections), workbook_content(sheets)
    # The workbook first, as that is the likeliest to be open.
    write_together(dict(zip(paths[::-1], contents[::-1], strict=True)), inputs=inputs)
    return paths


def _flat(record: Mapping[str, Any], without: str = "") -> dict[str, Any]:
    kept = {key: value for key, value in record.items() if key != without}
    return kept | {
        "warnings": " | ".join(record["warnings"]),
        "assumptions": " | ".join(each["key"] for each in record["assumptions"]),
        "warning_codes": " | ".join(record["warning_codes"]),
    }


def _assumptions(document: Mapping[str, Any]) -> Rows:
    """Of each section. Its target is not judged, so no choice turns a verdict there."""
    return _table(
        {"section": section["name"], "mechanism": section["mechanism"]}
        | {key: value for key, value in each.items() if key != "turns_verdict"}
        for section in document["sections"]
        for each in section["assumptions"]
    )


def _table(records: Iterable[Mapping[str, Value]]) -> Rows:
    listed = list(records)
    return [list(each) for each in listed[:1]] + [list(each.values()) for each in listed]


def _summary(document: Mapping[str, Any]) -> Rows:
    plain = {key: each for key, each in document.items() if not isinstance(each, list | dict)}
    plain["category"] = document["category"] or "INCOMPLETE: the probability is a lower bound"
    plain.pop("improvement", None)
    notes = [(kind, text) for kind in ("error", "warning") for text in document[f"{kind}s"]]
    return [("key", "value"), *plain.items(), *notes]
