"""Plain values checked against a pydantic model, with errors that name the key and the remedy."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, TypeVar, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Strict,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from talud.errors import InputError, suggest
from talud.io.values.misplaced import AT_THE_TOP, home_of, keys_of
from talud.io.values.names import fold
from talud.io.values.numbers import Form, looks_typed, parse_typed
from talud.ranges import refuse_impossible

Model = TypeVar("Model", bound=BaseModel)


def _typed(form: Form, value: object) -> object:
    return parse_typed(value, "", form) if isinstance(value, str) and looks_typed(value) else value


def _slope(value: object) -> object:
    if isinstance(value, str) and not looks_typed(value):
        raise InputError(f"'{value[:40]}' is not a slope. Write it as \"1:3\".")
    return _typed("slope", value)


def _possible(quantity: str, number: float) -> float:
    refuse_impossible("it", number, quantity)
    return number


def possible(quantity: str) -> AfterValidator:
    """For a key that the table of ranges limits: Annotated[Number, possible("budget")]."""
    return AfterValidator(partial(_possible, quantity))


IN_QUOTES = BeforeValidator(partial(_typed, "number"))

# Use these for every number: a plain float would also take true, and "24.500" as 24.5.
# In quotes they take the forms of an option or a cell: "5,7", "1/5000" and "1:3".
Number = Annotated[float, Strict(), IN_QUOTES]
Chance = Annotated[float, Strict(), BeforeValidator(partial(_typed, "probability"))]
Slope = Annotated[float, Strict(), BeforeValidator(_slope)]

# For a fixed choice in any letter case: Annotated[Literal["clay-on-sand", ...], ANY_CASE].
ANY_CASE = BeforeValidator(
    lambda word: fold(word).replace("_", "-") if isinstance(word, str) else word
)

_EXPECTED = {
    "float": "a number, without a unit",
    "int": "a whole number, without quotes",
    "string": "text in quotes",
    "bool": "true or false, without quotes",
    "list": "a list in [ ]; a table that repeats is headed [[name]]",
    "tuple": "a list in [ ]; a table that repeats is headed [[name]]",
    "dict": "a table, such as { key = 1.0 }",
    "model": "a table, such as { key = 1.0 }",
}
_BOUNDS = {
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
}


class FileModel(BaseModel):
    """Base of what a typed file holds. Keys match in any case, and unknown ones are refused.

    A validator that raises InputError gets the path of its key put in front.
    """

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, defer_build=True, protected_namespaces=()
    )

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        known = {fold(key): key for key in keys}
        if unknown := [str(key) for key in table if fold(str(key)) not in known]:
            key = unknown[0][:80]
            context = {"key": key, "remedy": suggest(key, keys), "count": len(unknown)}
            raise PydanticCustomError("unknown_key", "unknown key", context)
        matched = {}
        for spelling, value in table.items():
            if (key := known[fold(spelling)]) in matched:
                raise InputError(f"the key '{key}' is given twice. Remove one.")
            matched[key] = value
        return matched


def validate(document: object, model: type[Model]) -> Model:
    """The document as a model. Items of a list are counted from 1 in an error: layers[2].top."""
    try:
        return model.model_validate(document)
    except ValidationError as invalid:
        error = max(invalid.errors(), key=lambda each: _relevance(each, document))
    path = _key_path(error, document)
    place, remedy = (
        "".join(path).removeprefix("."),
        _misplaced(error, path, model) or _remedy(error),
    )
    raise InputError(f"{place}: {remedy}" if place else remedy)


def _misplaced(error: ErrorDetails, path: list[str], model: type[BaseModel]) -> str | None:
    """The remedy for a key that would be right under another heading."""
    top, steps = keys_of(model), [step.removeprefix(".") for step in path]
    unknown = error["type"] == "unknown_key"
    # Under [soils], any key is the name of a soil, so it is its value that fails.
    among_names = len(steps) > 1 and get_origin(top.get(fold(steps[0]))) is dict
    if among_names and len(steps) == 2 and fold(steps[1]) in top:
        return f"this is read as a name in [{steps[0]}]. {AT_THE_TOP.format(key=steps[1])}"
    if not unknown:
        return None
    key, remedy = error["ctx"]["key"], error["ctx"]["remedy"]
    # In a table within a table, such as a distribution, a stray key is no matter of headings.
    if len(steps) > 1 + among_names or not (home := home_of(key, model)):
        return None
    nearest = f" Or did{remedy[3:]}" if remedy.startswith("Did") else ""
    return f"unknown key '{key}'. {home}{nearest}"


def _relevance(error: ErrorDetails, document: object) -> tuple[int, bool, int]:
    """Each form that a value may take gives an error. The form that got furthest was meant."""
    unknown_keys = error.get("ctx", {}).get("count", 0)
    return len(_key_path(error, document)), not error["type"].endswith("_type"), -unknown_keys


def _key_path(error: ErrorDetails, value: Any) -> list[str]:
    """The path as the user spelled it, without the names that pydantic gives to alternatives."""
    path = []
    for step in error["loc"]:
        if isinstance(value, list | tuple) and isinstance(step, int) and step < len(value):
            path.append(f"[{step + 1}]")
            value = value[step]
        elif isinstance(value, Mapping) and isinstance(step, str):
            spellings = (key for key in value if fold(str(key)) == fold(step))
            if (key := step if step in value else next(spellings, None)) is not None:
                path.append(f".{key}")
                value = value[key]
    return path


def _remedy(error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    given = _shown(error["input"])
    if kind == "unknown_key":
        return f"unknown key '{context['key']}'. {context['remedy']}"
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        key = error["loc"][-1]
        if isinstance(key, int):
            return f"{given} has too few values. Add value {key + 1}."
        return f"the key '{key}' is missing. Add it."
    if kind == "too_long":
        comma = " A decimal comma makes two values of one." if context["max_length"] <= 3 else ""
        return f"{given} has too many values. Give at most {context['max_length']}.{comma}"
    if kind == "too_short":
        return f"{given} has too few values. Give at least {context['min_length']}."
    if kind in _BOUNDS:
        bound = _BOUNDS[kind].format(**context)
        return f"{given} is out of range. It must be {bound}; check the unit."
    if kind in ("literal_error", "enum"):
        return f"{given} is not a choice here. Choose {context['expected']}."
    if kind == "finite_number":
        return f"{given} is not a finite number. Give one."
    expected = _EXPECTED.get(kind.split("_")[0])
    if expected and kind.endswith(("_type", "_parsing", "_from_float")):
        return f"{given} is not what is expected here. Give {expected}."
    return f"{given} is not valid. {error['msg']}."


def _shown(value: object) -> str:
    try:
        text = str(value).lower() if isinstance(value, bool) else repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "the value"
    return text if len(text) <= 60 else f"{text[:57]}..."
