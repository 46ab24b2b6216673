"""The one place where output files are written: whole or not at all, and never over an input."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from talud.errors import InputError, TaludError
from talud.expected import expect
from talud.io.access.sources import sources_so_far
from talud.io.access.text import PathLike, as_path


def write_text(path: PathLike, text: str, *, inputs: Iterable[PathLike]) -> None:
    """Write text as UTF-8, in the way of `write_bytes`."""
    write_bytes(path, text.encode("utf-8", errors="replace"), inputs=inputs)


def write_bytes(path: PathLike, content: bytes, *, inputs: Iterable[PathLike]) -> None:
    """Replace a file in one step. `inputs` are the files that the result was made from."""
    write_together({as_path(path): content}, inputs=inputs)


def write_together(contents: Mapping[Path, bytes], *, inputs: Iterable[PathLike]) -> None:
    """Files of one result. None is replaced before all are ready, and a failure after that says
    which are new."""
    inputs, parts, replaced = as_inputs(inputs), dict[Path, Path](), list[Path]()
    for path in contents:
        check_output(path, inputs=inputs)
    try:
        for path, content in contents.items():
            parts[path] = path.resolve().with_name(f".talud-{secrets.token_hex(6)}.part")
            _prepare(parts[path], content, path)
        for path, part in parts.items():
            part.replace(path.resolve())
            replaced.append(path)
    except OSError as cause:
        error = _cannot_write(path, cause)
        if replaced:
            new, old = (
                ", ".join(it.name for it in contents if (it in replaced) is is_new)
                for is_new in (True, False)
            )
            error.args = (f"{error} The files now disagree: {new} written, but not {old}.",)
        raise error from None
    finally:
        for part in parts.values():
            with suppress(OSError):
                part.unlink()


def _prepare(part: Path, content: bytes, target: Path) -> None:
    with part.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        shutil.copymode(target, part)


def check_output(path: PathLike, *, inputs: Iterable[PathLike]) -> None:
    """Refuse a path that cannot be written. Call this before a long calculation, too."""
    target, inputs = as_path(path), (*as_inputs(inputs), *sources_so_far())
    try:
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {target.parent} does not exist. Create it first.")
        if not target.exists():
            return
        if not target.is_file():
            raise InputError(f"{path}: this is a folder or a device. Give the name of a file.")
        if any(Path(each).exists() and target.samefile(each) for each in inputs):
            raise InputError(f"{path}: this is an input of the calculation. Choose another name.")
        # Only opening it shows that another program, such as Excel, has it locked.
        target.open("r+b").close()
    except OSError as error:
        raise _cannot_write(path, error) from None


def as_inputs(inputs: Iterable[PathLike]) -> tuple[PathLike, ...]:
    """One name stands for a list of one: as a list of its letters it would protect no file."""
    if isinstance(inputs, str | os.PathLike):
        return (inputs,)
    expect("inputs", inputs, Iterable, "Give the files that were read.")
    return tuple(map(as_path, inputs))


def _cannot_write(path: PathLike, error: OSError) -> TaludError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return TaludError(
            f"{path}: the disk is full, and the file was not written. "
            "Free some space, or choose another folder."
        )
    if isinstance(error, PermissionError):
        return InputError(
            f"{path}: no permission to write this file. "
            "Close it in other programs, or choose another folder."
        )
    return InputError(f"{path}: cannot write this file ({error.strerror}). Choose another path.")
