"""`talud example`: the examples that come with talud."""

from pathlib import Path
from typing import Annotated

import typer

from talud.cli.common.options import JsonOption
from talud.cli.common.output import print_json, print_line, print_table


def example(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to write.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """List the examples, or write one in this folder to edit."""
    from talud.io.examples import examples, write_example

    if name is not None:
        files = [path.as_posix() for path in write_example(name, Path())]
        if as_json:
            print_json({"files": files})
        else:
            print_line(f"Wrote {', '.join(files)}.")
    elif as_json:
        print_json({"examples": [{"name": k, "description": v} for k, v in examples().items()]})
    else:
        print_table("Examples", ["name", "description"], examples().items())
        print_line("`talud example NAME` writes one in this folder.")
