"""The examples that come with talud: each TOML or .stix file in the folder of examples."""

import posixpath
import tomllib
from collections.abc import Iterator
from pathlib import Path

import talud
from talud.errors import InputError, TaludError, suggest
from talud.io.access.output import write_bytes
from talud.io.access.text import PathLike, as_path

_PACKAGE = Path(talud.__file__).parent
# In a wheel, and in a checkout.
_FOLDERS = (_PACKAGE / "examples", _PACKAGE.parents[1] / "examples")


def examples() -> dict[str, str]:
    """The description of each example by name. That of a TOML file is its first comment."""
    return {name: _description(path) for name, path in _paths().items()}


def write_example(name: str, folder: PathLike) -> list[Path]:
    """Copy an example and the files that it refers to. No file is replaced."""
    paths, folder = _paths(), as_path(folder)
    source = paths.get(str(name).casefold().removesuffix(".toml"))
    if source is None:
        raise InputError(f"There is no example '{name}'. {suggest(name, paths)}")
    copies = {folder / each.relative_to(source.parent): each for each in _with_references(source)}
    for target, each in list(copies.items()):
        if not (target.exists() or target.is_symlink()):
            continue
        if each == source or not target.is_file() or target.read_bytes() != each.read_bytes():
            raise InputError(f"{target} exists already. Rename it, or use another folder.")
        del copies[target]  # another example has brought it along
    for target, each in copies.items():
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{target.parent}: cannot make this folder ({error.strerror}). Work elsewhere."
            ) from None
        write_bytes(target, each.read_bytes(), inputs=[each])
    return list(copies)


def _paths() -> dict[str, Path]:
    folder = next((each for each in _FOLDERS if each.is_dir()), None)
    if folder is None:
        raise TaludError("This installation has no examples. Install talud again.")
    files = sorted(each for each in folder.iterdir() if each.suffix in (".toml", ".stix"))
    return {each.name.removesuffix(".toml"): each for each in files}


def _description(path: Path) -> str:
    if path.suffix == ".stix":
        return "A D-Stability file, for 'talud run' and 'talud assess'."
    lines = path.read_text(encoding="utf-8").splitlines()
    return next((line.lstrip("# ") for line in lines if line.startswith("#")), "")


def _with_references(source: Path) -> list[Path]:
    """Any text in a TOML file or cell of a CSV table that names a file or folder beside it.

    The folder that has the name of the example comes along too.
    """
    found = [source, *sorted(filter(Path.is_file, source.with_suffix("").rglob("*")))]
    for path in found:
        for text in _texts(path):
            name = posixpath.normpath(text.strip() or ".")
            if name.startswith((".", "/")) or len(name) > 100 or not name.isprintable():
                continue
            for target in (path.parent / name, source.parent / name):
                inside = sorted(target.rglob("*")) if target.is_dir() else [target]
                found += [each for each in inside if each.is_file() and each not in found]
    return found


def _texts(path: Path) -> Iterator[str]:
    if path.suffix == ".toml":
        yield from _strings(tomllib.loads(path.read_text(encoding="utf-8")))
    elif path.suffix == ".csv":
        text = path.read_text(encoding="utf-8")
        yield from dict.fromkeys(text.replace(";", "\n").replace(",", "\n").splitlines())


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)
