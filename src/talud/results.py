"""What all results share."""

import dataclasses
import enum
import math
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from talud.notices import Notice, code_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Field metadata for what a picture needs but a JSON document does not.
INTERNAL = {"internal": True}


class Shown:
    """Gives sections and results their figures, and their look in a notebook."""

    def plot(self, name: str | None = None) -> "Figure":
        """The main figure, or the one with this name. Keep it with its `savefig`."""
        figure: Figure = _report().plot(self, name)
        return figure

    def _repr_html_(self) -> str | None:
        html: str | None = _report().notebook_html(self)
        return html


def _report() -> Any:
    """The one import that points up. It is made on first use, so computing never pays for it."""
    return import_module("talud.report")


class Result(Shown):
    """Base of the frozen dataclasses that calculations return."""

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. Infinity and NaN become None."""
        return _fields(self)


def plain(value: Any) -> Any:
    """A value as JSON holds it: dicts, lists, text, finite numbers, booleans and None."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return _fields(value)
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, Mapping):
        return _entries(value)
    if isinstance(value, Notice):
        return str(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _fields(instance: Any) -> dict[str, Any]:
    shown = (each for each in dataclasses.fields(instance) if not each.metadata.get("internal"))
    return _entries({each.name: getattr(instance, each.name) for each in shown})


def _entries(mapping: Mapping[Any, Any]) -> dict[str, Any]:
    """Wherever there are `warnings`, their codes stand beside them."""
    entries = {str(key): plain(each) for key, each in mapping.items()}
    if not isinstance(warnings := mapping.get("warnings"), list | tuple):
        return entries
    # A document that was plain already has only its own list to tell the codes.
    if "warning_codes" not in entries or any(isinstance(each, Notice) for each in warnings):
        entries["warning_codes"] = list(map(code_of, warnings))
    return entries
