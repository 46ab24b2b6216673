"""Keys that are right but stand under the wrong heading, or in another kind of file."""

from collections.abc import Iterable, Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from talud.io.values.names import fold

# By what to say of it: the keys that only one kind of file has at its top.
_KINDS = {
    "a project file. Give it to `talud assess`, or to the command of its mechanism": {
        "surface",
        "soils",
        "subsoils",
        "requirement",
        "cover",
        "piping",
    },
    "a trajectory file. Give it to `talud trajectory`": {"signal_value", "lower_limit", "sections"},
    "a study file. Give it to `talud calibrate`": {"projects", "synthetic", "covers", "fit"},
    "a rule file. Give it with --rule": {"intercept", "model_factors"},
}
AT_THE_TOP = (
    "In TOML, all that follows a [heading] belongs to it. "
    "Move '{key}' to the top of the file, above the first heading."
)


def keys_of(model: type[BaseModel]) -> dict[str, Any]:
    """The keys of a table, folded, with the type of each."""
    return {fold(each.alias or name): each.annotation for name, each in model.model_fields.items()}


def other_kind(keys: Iterable[str], model: type[BaseModel]) -> str | None:
    """What a file is, if it has the keys of another kind and none of the kind that is expected."""
    given, known = set(map(fold, keys)), keys_of(model).keys()
    if any(given & marks & known for marks in _KINDS.values()):
        return None
    return next((kind for kind, marks in _KINDS.items() if given & marks), None)


def home_of(key: str, model: type[BaseModel]) -> str | None:
    """Where an unknown key is known, as a remedy."""
    if fold(key) in keys_of(model):
        return AT_THE_TOP.format(key=key)
    homes = [
        f"[{name}.NAME]" if get_origin(annotation) is dict else f"[{name}]"
        for name, annotation in keys_of(model).items()
        if any(fold(key) in keys_of(table) for table in _tables(annotation))
    ]
    return f"It is a key of {' or '.join(homes)}: move it there." if homes else None


def _tables(annotation: Any) -> Iterator[type[BaseModel]]:
    """Those that a heading opens. A table in a list has no single place to point at."""
    origin = get_origin(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    elif origin not in (list, tuple):
        for each in get_args(annotation):
            yield from _tables(each)
