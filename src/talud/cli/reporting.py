"""`--figure` and `--report`. Without them, nothing that draws is imported."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from talud.cli.output import note
from talud.errors import InputError, at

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


class Reporter:
    """Make it first: it refuses bad paths before the work, and notes the files that are read."""

    def __init__(self, context: typer.Context, figure: Path | None, report: Path | None) -> None:
        self._context, self._figure, self._report = context, figure, report
        self._digests: dict[Path, str] = {}
        if figure or report:
            from talud.io.sources import recorded_sources

            self._check("--figure", figure, (".png", ".svg", ".pdf"))
            self._check("--report", report, (".html", ".htm"))
            self._digests = context.with_resource(recorded_sources())

    @property
    def wanted(self) -> bool:
        return bool(self._figure or self._report)

    def write(self, result: object, **input_of_result: Any) -> None:
        """Show a result or a document. The keywords go to its page in `talud.report.pages`."""
        if not self.wanted:
            return
        from talud.io.output import write_together
        from talud.report.files import figure_files
        from talud.report.html import Origin, report_html
        from talud.report.pages import document_of

        document = document_of(result, **input_of_result)
        assert document is not None
        contents = {}
        if self._report:
            digests = {str(path): digest for path, digest in self._digests.items()}
            html = report_html(document, Origin(shlex.join(self._command()), digests))
            contents[self._report] = html.encode("utf-8", errors="replace")
        if self._figure and not document.pictures:
            note("There is no result to draw, so no figure is written.")
        elif self._figure:
            contents |= figure_files(document, self._figure)
        write_together(contents, inputs=self._digests)
        if contents:
            note(f"Wrote {', '.join(map(str, contents))}.")

    def _check(self, option: str, path: Path | None, suffixes: tuple[str, ...]) -> None:
        from talud.io.output import check_output

        if path is None:
            return
        with at(option):
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{path}: end the name of this file in {' or '.join(suffixes)}.")
            check_output(path, inputs=[word for word in self._command() if Path(word).suffix])

    def _command(self) -> Iterator[str]:
        """The words that compute this result again."""
        yield from ("talud", self._context.info_name or "")
        for parameter in self._context.command.params:
            value = self._context.params.get(parameter.name or "")
            if parameter.name in _NOT_QUOTED or value is None or value == parameter.default:
                continue
            for each in value if isinstance(value, list | tuple) else [value]:
                if parameter.param_type_name == "option":
                    yield (parameter.secondary_opts if each is False else parameter.opts)[0]
                if not isinstance(each, bool):
                    yield f"{each:.15g}" if isinstance(each, float) else str(each)
