"""`--set`: the result of editing the file, without editing it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from talud.cli.common.output import note
from talud.errors import InputError, at

SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="As if the file had this, such as water.polder_level=-0.5. May be repeated.",
    ),
]


def chosen_changes(
    settings: Sequence[str] | None, file: Path, **options: object
) -> dict[str, object]:
    """By key. Only a TOML file has keys. `options` are those that replace a key of their name."""
    if not settings:
        return {}
    from talud.io.editing.keys import typed_value
    from talud.io.values.names import fold

    if file.suffix.lower() in (".stix", ".csv", ".xlsx", ".json"):
        remedy = "Make one with 'talud convert'." if file.suffix.lower() == ".stix" else ""
        raise InputError(f"--set takes the keys of a .toml file. {remedy or 'Leave it out.'}")
    changes: dict[str, object] = {}
    for each in settings:
        key, text = key_and_text("--set", each)
        if key in changes:
            raise InputError(f"--set: {key} is set twice. Keep one.")
        if options.get(fold(key.rpartition(".")[2])) is not None:
            raise InputError(f"--set {key} has no effect, as an option gives that too. Keep one.")
        if not text.strip():
            raise InputError(f"--set: {key} has no value. Give one, or 'unset' to remove the key.")
        with at(f"--set {key}"):
            changes[key] = None if text.strip() == "unset" else typed_value(text)
    return changes


def project_changes(
    settings: Sequence[str] | None, file: Path, **options: object
) -> dict[str, object]:
    """Also says what the changes keep, or do besides."""
    if changes := chosen_changes(settings, file, **options):
        from talud.io.project.changes import changed_project
        from talud.io.values.toml import read_toml

        document = read_toml(file)
        with at("--set"):
            for each in changed_project(document, changes)[1]:
                note(each)
    return changes


def requirement_changes(norm: str | None, length: float | None) -> dict[str, object]:
    """`--norm` and `--length`, for a command that takes them as edits of the file."""
    options = {"norm": norm, "requirement.trajectory_length": length}
    return {key: value for key, value in options.items() if value is not None}


def key_and_text(option: str, given: str) -> tuple[str, str]:
    key, sign, text = given.partition("=")
    if not sign or not key.strip():
        raise InputError(f"{option}: '{given[:60]}' is not KEY=VALUE, as in water.polder_level=0.")
    return key.strip(), text
