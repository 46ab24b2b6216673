"""The command line: one file per command.

A command imports what computes inside its function, so that `talud --help` starts at once.
"""

import atexit
import gc
from collections.abc import Sequence
from typing import Annotated

import typer

from talud.cli.assess import assess
from talud.cli.berm import berm
from talud.cli.calibrate import calibrate
from talud.cli.common.exits import exit_codes
from talud.cli.common.groups import with_groups
from talud.cli.common.output import prepare_streams
from talud.cli.convert import convert
from talud.cli.cover import cover
from talud.cli.example import example
from talud.cli.flooding import flooding
from talud.cli.piping import piping
from talud.cli.requirement import requirement
from talud.cli.run import run
from talud.cli.serve import serve
from talud.cli.site import site
from talud.cli.sweep import sweep
from talud.cli.trajectory import trajectory
from talud.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for _command in (
    assess,
    sweep,
    serve,
    run,
    requirement,
    flooding,
    cover,
    piping,
    berm,
    calibrate,
    trajectory,
    site,
    convert,
    example,
):
    # Without a summary of its own, `talud --help` cuts the sentence off at the end of the line.
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(with_groups(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"talud {__version__}")
        raise typer.Exit


@app.callback()
def _talud(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """How likely is this dike to fail in a year, and does that meet its standard?"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Always ends in SystemExit."""
    prepare_streams()
    # Importing makes a million lasting objects. Looking for garbage among them, again and again and
    # at the exit, would take a fifth of the time of an assessment.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    with exit_codes():
        app(args=arguments, prog_name="talud")
