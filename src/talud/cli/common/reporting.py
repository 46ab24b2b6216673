"""`--json`, `--figure` and `--report`. Without the last two, nothing that draws is imported."""

import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from talud.cli.common.options import JsonOption
from talud.cli.common.output import note, print_json
from talud.errors import InputError, TaludError, at
from talud.results import Result

_Result = TypeVar("_Result", bound=Result)

FigureOption = Annotated[
    Path | None,
    typer.Option(
        "--figure",
        metavar="FILE",
        help="Draw the result, as .png, .svg or .pdf. More figures get a suffix, or a page.",
    ),
]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Write a report to hand in.")
]

# These do not change a result, and a report that is handed in has no use for a cluster's address.
_NOT_QUOTED = {"figure", "report", "as_json", "workers", "scheduler", "out"}


@dataclass
class Reporter:
    """It refuses bad paths before the work, and notes the files that are read after that."""

    context: typer.Context
    figure: FigureOption = None
    report: ReportOption = None
    as_json: JsonOption = False

    def __post_init__(self) -> None:
        from talud.io.access.sources import recorded_sources

        self._check("--figure", self.figure, (".png", ".svg", ".pdf"))
        self._check("--report", self.report, (".html", ".htm"))
        # From here on no file that has been read can be overwritten.
        self._digests = self.context.with_resource(recorded_sources())
        self._written: list[Path] = []

    @property
    def wanted(self) -> bool:
        return bool(self.figure or self.report)

    def print(self, file: Path, result: _Result, for_people: Callable[[_Result], None]) -> None:
        if self.as_json:
            print_json({"file": str(file), **result.to_dict()})
        else:
            for_people(result)

    def wrote(self, *paths: Path) -> None:
        self._written += paths
        note(f"Wrote {', '.join(map(str, paths))}.")

    def write(self, result: object, **input_of_result: Any) -> None:
        """Show a result or a document. The keywords go to its page in `talud.report.pages`."""
        if not self.wanted:
            return
        from talud.io.access.output import write_together
        from talud.report.files import figure_files
        from talud.report.html import Origin, report_html
        from talud.report.pages import document_of

        document = document_of(result, **input_of_result)
        assert document is not None
        contents = {}
        if self.report:
            read = [(str(path), digest) for path, digest in self._digests.items()]
            digests = dict([*read[:1], *sorted(read[1:])])  # workers read in any order
            html = report_html(document, Origin(shlex.join(self._command()), digests))
            contents[self.report] = html.encode("utf-8", errors="replace")
        if self.figure and not document.pictures:
            note("There is no result to draw, so no figure is written.")
        elif self.figure:
            contents |= figure_files(document, self.figure)
        try:
            write_together(contents, inputs=())
        except TaludError as error:
            if new := ", ".join(each.name for each in self._written):
                error.args = (f"{error} Older figures and reports now disagree with {new}.",)
            raise
        if contents:
            self.wrote(*contents)

    def _check(self, option: str, path: Path | None, suffixes: tuple[str, ...]) -> None:
        if path is None:
            return
        from talud.io.access.output import check_output

        with at(option):
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{path}: end the name of this file in {' or '.join(suffixes)}.")
            check_output(path, inputs=[word for word in self._command() if Path(word).suffix])

    def _command(self) -> Iterator[str]:
        """The words that compute this result again."""
        yield from ("talud", self.context.info_name or "")
        for parameter in self.context.command.params:
            value = self.context.params.get(parameter.name or "")
            if parameter.name in _NOT_QUOTED or value is None or value == parameter.default:
                continue
            for each in value if isinstance(value, list | tuple) else [value]:
                if parameter.param_type_name == "option":
                    yield (parameter.secondary_opts if each is False else parameter.opts)[0]
                if not isinstance(each, bool):
                    yield f"{each:.15g}" if isinstance(each, float) else str(each)
