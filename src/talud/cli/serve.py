"""`talud serve`: the workbench."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common.changes import SetOption, project_changes, requirement_changes
from talud.cli.common.options import JsonOption, LengthOption, NormOption, chosen_requirement
from talud.cli.common.output import note, print_json
from talud.cli.common.projects import CalculationOption, ProjectArgument, ScenarioOption
from talud.errors import InputError, at

if TYPE_CHECKING:
    from talud.workbench.opened import ProjectFile


def serve(
    file: ProjectArgument,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="By default, a free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
    norm: NormOption = None,
    length: LengthOption = None,
    scenario: ScenarioOption = None,
    calculation: CalculationOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """See the dike in your browser, change it, and watch the probability move."""
    import sys
    import threading
    import webbrowser

    from talud.io.stix import read_stix
    from talud.workbench.bench import Bench
    from talud.workbench.opened import StixFile
    from talud.workbench.server import Server

    changes = project_changes(settings, file, norm=norm, trajectory_length=length)
    if file.suffix.lower() == ".stix":
        read_stix(file).default(scenario, calculation)
        requirement = None if (norm, length) == (None, None) else chosen_requirement(norm, length)
        bench = Bench(StixFile(file, scenario, calculation, requirement))
    elif scenario is not None or calculation is not None:
        raise InputError("--scenario and --calculation are for .stix files. Leave them out.")
    else:
        bench = Bench(_opened(file, changes | requirement_changes(norm, length)))
    server = Server(bench, port)
    if as_json:
        print_json({"address": server.address})
    else:
        print(server.address)
    sys.stdout.flush()
    note("The workbench is at that address. Stop it with Ctrl-C.")
    if browser:  # some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()


def _opened(file: Path, changes: dict[str, object]) -> "ProjectFile":
    """The changes are edits that are not saved yet."""
    from talud.io.access import limits
    from talud.io.access.text import read_text
    from talud.io.project.changes import edit_project
    from talud.workbench.opened import ProjectFile

    text = read_text(file, limit=limits.TOML_BYTES)
    if file.suffix.lower() != ".toml":
        raise InputError(f"{file}: the workbench opens a project file (.toml) or a .stix file.")
    with at(file):
        return ProjectFile(file, edit_project(text, changes) if changes else None)
