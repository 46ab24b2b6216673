"""`talud convert`: a project file to D-Stability's format, and back."""

from pathlib import Path
from typing import Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, project_changes
from talud.cli.common.estimate import EstimateOption, SpreadOption, chosen_spreads
from talud.cli.common.options import JsonOption
from talud.cli.common.output import print_json, print_line, warn


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A .toml or .stix file.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="A file of the other kind.")],
    scenario: Annotated[
        int | None, typer.Option(metavar="N", help="The scenario of a .stix file, from 0.")
    ] = None,
    calculation: Annotated[
        int | None, typer.Option(metavar="N", help="The calculation in that scenario, from 0.")
    ] = None,
    estimate: EstimateOption = False,
    spread: SpreadOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Convert a .stix file to a project file or back, and say what is lost."""
    from talud.io import convert as files

    if target.suffix.casefold() == ".stix" and source.is_file():
        kernels.prepare()
    result = files.convert(
        source,
        target,
        scenario=scenario,
        calculation=calculation,
        estimate=estimate,
        spreads=chosen_spreads(estimate, spread),
        changes=project_changes(settings, source),
    )
    warn(result.warnings)
    if as_json:
        print_json(result)
        return
    print_line(f"Wrote {target}.", style="bold")
    for loss in result.losses:
        print_line(f"  {loss}")
