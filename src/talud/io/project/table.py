"""What the tables of a project file share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, Self, TypeVar

from pydantic import BeforeValidator, Field, Strict

from talud.errors import InputError
from talud.io.values.validation import Chance, FileModel, Number


def _in_the_plane(line: object) -> object:
    points = line if isinstance(line, list) else []
    if len(points) > 1 and all(isinstance(each, list) and len(each) == 3 for each in points):
        raise InputError(
            "its points have three values, which look like x, y and z. Give [x, z], with x the "
            "distance along the cross-section. A trajectory can take a survey as it is. If "
            "these are decimal commas, write points."
        )
    return line


Point = tuple[Number, Number]
Line = Annotated[list[Point], Field(min_length=1), BeforeValidator(_in_the_plane)]
Flag = Annotated[bool, Strict()]
Count = Annotated[int, Strict()]
Name = Annotated[str, Field(min_length=1)]
Probability = Annotated[Chance, Field(ge=0)]

Item = TypeVar("Item")


class Table(FileModel):
    """A table in which it matters which keys were typed."""

    def given(self, keys: Iterable[str] | None = None) -> dict[str, Any]:
        """The keys that the file gives, of all or of some, with their values."""
        wanted = type(self).model_fields if keys is None else keys
        return {key: getattr(self, key) for key in wanted if key in self.model_fields_set}

    def under(self, changes: dict[str, Any], *, without: Iterable[str] = ()) -> Self:
        """This table with other values, as if the file had given those."""
        dropped = set(without)
        kept = {key: value for key, value in self.given().items() if key not in dropped}
        return self.model_construct(**kept | changes)

    def one_of(self, keys: Iterable[str]) -> str | None:
        """Which of some keys that exclude each other is given."""
        found = list(self.given(keys))
        if len(found) > 1:
            raise InputError(f"{' and '.join(found)} exclude each other. Keep one.")
        return found[0] if found else None

    def need(self, *keys: str, why: str) -> None:
        for key in keys:
            if key not in self.model_fields_set:
                raise InputError(f"the key '{key}' is missing. Add it: {why} needs it.")

    def refuse(self, keys: Iterable[str], where: str) -> None:
        for key in self.given(keys):
            raise InputError(f"{key} has no effect {where}. Remove it.")


def numbered(key: str, items: Sequence[Item]) -> Iterator[tuple[str, Item]]:
    """The items of a list with their places, counted from 1."""
    return ((f"{key}[{number}]", item) for number, item in enumerate(items, start=1))
