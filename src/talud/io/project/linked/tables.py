"""A project file as it is typed, in which a surface or the subsoils may name another file."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from talud.errors import InputError
from talud.io.project.file import MAX_SCENARIOS, ProjectFile, SubsoilTable
from talud.io.project.table import Line, Name, Table
from talud.io.values.names import fold

# Names of profiles and segments are often numbers, and typed without quotes.
_Id = Annotated[Name, BeforeValidator(lambda it: str(it) if type(it) is int else it)]


class SurveyTable(Table):
    file: Name
    profile: _Id | None = None
    characteristic_points: Name | None = None


class SoilModelTable(Table):
    file: Name
    segment: _Id | None = None
    piping_segment: _Id | None = None
    soils: dict[str, Name] = Field(default_factory=dict)


def _file_alone(given: object) -> object:
    return {"file": given} if isinstance(given, str) else given


def _not_one_subsoil(given: object) -> object:
    keys = {fold(str(key)) for key in given} if isinstance(given, Mapping) else set()
    if keys & SubsoilTable.model_fields.keys() and "file" not in keys:
        raise InputError("a table that repeats is headed [[subsoils]], with two brackets.")
    return _file_alone(given)


SoilModelLink = Annotated[SoilModelTable, BeforeValidator(_file_alone)]
_Surface = Annotated[Line | SurveyTable | None, BeforeValidator(_file_alone)]


class TypedSubsoil(SubsoilTable):
    surface: _Surface = None  # type: ignore[assignment]


_Listed = Annotated[tuple[TypedSubsoil, ...], Field(min_length=1, max_length=MAX_SCENARIOS)]
_Subsoils = Annotated[_Listed | SoilModelTable, BeforeValidator(_not_one_subsoil)]


class TypedFile(ProjectFile):
    surface: _Surface = None  # type: ignore[assignment]
    subsoils: _Subsoils = ()  # type: ignore[assignment]
