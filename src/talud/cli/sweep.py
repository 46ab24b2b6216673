"""`talud sweep`: the verdict for each value of one or two keys."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, chosen_changes, key_and_text, requirement_changes
from talud.cli.common.exits import CALCULATION_FAILED
from talud.cli.common.numbers import option_number
from talud.cli.common.options import LengthOption, NormOption, RuleOption, chosen_rule
from talud.cli.common.output import print_line, print_table, report_error, warn
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import WorkersOption, running
from talud.errors import InputError, at

if TYPE_CHECKING:
    from talud.studies.sweep.study import Sweep

_RANGE_STEPS = 4
_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}:{_NUMBER}|{_NUMBER}\.\.{_NUMBER}")
_TOKEN = re.compile(r""""[^"]*"|'[^']*'|.""", re.DOTALL)


def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A project file (.toml).")],
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=A,B,C",
            help="A key of the file, norm or river_shift, with its values or with FROM:TO:STEP. "
            "Give it once or twice.",
        ),
    ],
    settings: SetOption = None,
    norm: NormOption = None,
    length: LengthOption = None,
    rule: RuleOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table, as .csv or .xlsx.")
    ] = None,
    workers: WorkersOption = None,
    *,
    reporter: Reporter,
) -> None:
    """Assess the inner slope for each value of a key, and see where the verdict turns."""
    from talud.io.access.output import check_output
    from talud.io.project import sweep as files
    from talud.studies.sweep.study import described

    if file.suffix.lower() == ".stix":
        raise InputError("A sweep takes the keys of a project file. Make one with 'talud convert'.")
    lists = dict(map(_values, vary))
    if len(lists) < len(vary):
        raise InputError("--vary: a key is given twice. Give all its values at once.")
    count = math.prod(map(len, files.values_by_key(lists).values()))
    changes = chosen_changes(settings, file, norm=norm, trajectory_length=length)
    changes |= requirement_changes(norm, length)
    if out:
        if out.suffix.lower() not in (".csv", ".xlsx"):
            raise InputError(f"--out: {out}: end the name of this file in .csv or .xlsx.")
        check_output(out, inputs=[file])
    own = None if rule is None else chosen_rule(rule)
    kernels.prepare()
    with running("Assessments", count) as progress:
        result = files.sweep(
            file, lists, changes=changes, rule=own, workers=workers, progress=progress
        )
    warn(result.warnings)
    for each in (failed := [each for each in result.results if each.error]):
        report_error(f"With {described(each.values)}: {each.error}")
    reporter.print(file, result, _print)
    if out:
        files.write_sweep(out, result)
        reporter.wrote(out)
    reporter.write(result)
    if failed:
        raise typer.Exit(CALCULATION_FAILED)


def _values(given: str) -> tuple[str, list[object]]:
    from talud.io.editing.keys import typed_value

    key, text = key_and_text("--vary", given)
    with at(f"--vary {key}"):
        parts = list(_split(text, ";"))
        parts = parts if len(parts) > 1 else list(_split(text, ","))
        if len(parts) == 1 and (found := _RANGE.fullmatch(text.strip())):
            return key, list(_range(*map(option_number, filter(None, found.groups()))))
        return key, [typed_value(each) for each in parts]


def _split(text: str, mark: str) -> Iterator[str]:
    """Outside brackets and quotes."""
    depth, part = 0, ""
    for token in _TOKEN.findall(text):
        depth += (token in "[{") - (token in "]}")
        if token == mark and not depth:
            yield part
            part = ""
        else:
            part += token
    yield part


def _range(start: float, stop: float, step: float | None = None) -> Iterator[float]:
    from talud.io.project.sweep import MOST_RESULTS

    size = abs(stop - start) / _RANGE_STEPS if step is None else abs(step)
    if not 0 < size <= abs(stop - start) * (1 + 1e-9) or abs(stop - start) / size > MOST_RESULTS:
        raise InputError(f"a range is FROM:TO:STEP, with 1 to {MOST_RESULTS:,} steps.")
    for number in range(int(abs(stop - start) / size + 1e-9) + 1):
        value = round(start + math.copysign(number * size, stop - start), 10)
        yield int(value) if value.is_integer() else value


def _print(result: "Sweep") -> None:
    from talud.studies.sweep.text import HEADER, conclusions, rows

    print_line(result.name or "Sweep", style="bold")
    for each in conclusions(result):
        print_line(each, style="bold")
    print_line()
    print_table("The inner slope", [*result.keys, *HEADER], rows(result))
    for each in result.notes:
        print_line(each)
