"""`talud site`: what a file of site data holds, and the lines to paste in a project file.

Each kind of file is one module in this folder, which `kinds.py` lists and describes.
"""

from pathlib import Path
from typing import Annotated

import typer

from talud.cli.common.changes import SetOption
from talud.cli.common.numbers import number_option
from talud.cli.common.options import JsonOption
from talud.cli.common.output import print_json, print_line, warn
from talud.cli.common.reporting import FigureOption, Reporter
from talud.cli.site.kinds import KINDS, Options, kind_of
from talud.results import plain


def site(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="It is recognised by what it holds.")
    ],
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help=f"Read it as one of: {', '.join(KINDS)}."),
    ] = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="The profile to take from a survey.")
    ] = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The characteristic points of a survey.")
    ] = None,
    water_side: Annotated[
        str | None,
        typer.Option(metavar="SIDE", help="Of a survey: left or right, where the water is."),
    ] = None,
    segment: Annotated[
        str | None, typer.Option(metavar="NAME", help="The segment to take from a .soil file.")
    ] = None,
    soil: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The soil to take from a table, or that of all of it."),
    ] = None,
    strength: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="The strength to take, if a table has several."),
    ] = None,
    local: Annotated[
        bool, typer.Option("--local", help="The tests are from this place, not from its region.")
    ] = False,
    exponent: Annotated[
        float | None,
        number_option(metavar="M", quantity="strength_exponent", help="Fit S alone, with this m."),
    ] = None,
    project: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="For a cone: the layers, soils and daily water."),
    ] = None,
    at: Annotated[
        float | None, number_option(metavar="X", help="Where the cone stands in the project.")
    ] = None,
    subsoil: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The scenario at the cone, by name or number from 1."),
    ] = None,
    cone_factor: Annotated[
        str | None,
        typer.Option(metavar="NKT", help="A number, or a table of pairs. The default is 20."),
    ] = None,
    cone_variation: Annotated[
        float | None,
        number_option(
            metavar="V", quantity="site.cone_variation", help="That of Nkt. The default is 0.25."
        ),
    ] = None,
    ground_level: Annotated[
        float | None,
        number_option(metavar="M", quantity="level", help="At the cone, in place of the file's."),
    ] = None,
    area_ratio: Annotated[
        float | None,
        number_option(
            metavar="A", quantity="site.area_ratio", help="Of the cone, in place of the file's."
        ),
    ] = None,
    settings: SetOption = None,
    figure: FigureOption = None,
    as_json: JsonOption = False,
) -> None:
    """Turn a survey, tests, a cone or a .soil file into lines for a project file."""
    reporter = Reporter(context, figure)
    options = Options(
        profile=profile,
        points=points,
        water_side=water_side,
        segment=segment,
        soil=soil,
        strength=strength,
        local=local,
        exponent=exponent,
        project=project,
        at=at,
        subsoil=subsoil,
        cone_factor=cone_factor,
        cone_variation=cone_variation,
        ground_level=ground_level,
        area_ratio=area_ratio,
        set=settings or None,
    )
    name, reader, doubts = kind_of(file, kind, options)
    found = reader.read(file, options)
    warnings, lines = (*doubts, *found.warnings), reader.paste(found)
    warn(warnings)
    if as_json:
        record = {"file": str(file), "kind": name, **plain(reader.record(found))}
        record.pop("warning_codes", None)
        print_json(record | {"paste": lines, "warnings": warnings})
    else:
        reader.show(found)
        if lines:
            print_line()
            for line in lines.splitlines():
                print_line(line)
    if reporter.wanted:
        reporter.write(reader.draw(found))
