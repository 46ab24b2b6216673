"""A sweep of a project file, and its table."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from talud.errors import InputError, at
from talud.expected import expect
from talud.io.access import limits
from talud.io.access.text import PathLike, read_text
from talud.io.editing.keys import Changes, Document, as_changes, steps_of
from talud.io.project.changes import NORM, changed_project, river_lacks_norm
from talud.io.project.reader import read_project
from talud.io.tables.writer import Value, write_table
from talud.io.values.names import fold
from talud.io.values.numbers import looks_typed, parse_typed
from talud.io.values.toml import parse_toml
from talud.results import plain
from talud.standards import SafetyRule, parse_norm
from talud.studies.sweep.study import Sweep, described, shown, sweep_projects

MOST_RESULTS = 1000
_COLUMNS = (
    "factor_of_safety",
    "required_factor_of_safety",
    "reliability_index",
    "semi_probabilistic_index",
    "target_index",
    "analysis",
    "meets_standard",
    "cautious_turns_verdict",
    "error",
)


def sweep(
    path: PathLike,
    vary: Mapping[str, Iterable[object]],
    *,
    changes: Changes | None = None,
    rule: SafetyRule | None = None,
    workers: int | None = None,
    progress: Callable[[bool], object] | None = None,
) -> Sweep:
    """Assess a project file for each value of one key, or each pair of values of two.

    The keys are those of `changes` in `read_project`, which here hold for all results. Every
    variant is read before any is computed. `progress` is called once for each result.
    """
    lists, changes = values_by_key(vary), as_changes(changes)
    if both := {_name(key) for key in lists} & {_name(key) for key in changes}:
        raise InputError(f"{'.'.join(both.pop())} is both set and varied. Keep one.")
    text, variants, notes = read_text(path, limit=limits.TOML_BYTES), [], []
    with at(path):
        document = parse_toml(text)
    for row in product(*reversed(lists.values())):
        values = dict(zip(lists, reversed(row), strict=True))
        with at(f"With {described(values)}"):
            _require_one_river(document, changes, values)
            project = read_project(path, changes={**changes, **values}, text=text)
            project.required().target("inner-slope"), project.weights
        variants.append((values, replace(project, rule=rule) if rule else project))
        notes += changed_project(document, {**changes, **values})[1]
    key, first = next(iter(lists.items()))
    is_norm = _name(key)[-1] == NORM
    return sweep_projects(
        variants,
        [parse_norm(each) for each in first] if is_norm else _numbers(first),
        is_logarithmic=is_norm,
        notes=notes,
        workers=workers,
        progress=progress,
    )


def _require_one_river(document: Document, changes: Changes, values: Changes) -> None:
    others = {key: each for key, each in values.items() if _name(key) != (NORM,)}
    if others != values and river_lacks_norm(changed_project(document, {**changes, **others})[0]):
        raise InputError(
            "the file does not say to which norm its design level belongs, so each norm would get "
            'another river. Add such as exceedance = "1/3000" to water.level.'
        )


def write_sweep(path: PathLike, result: Sweep, *, inputs: Iterable[PathLike] = ()) -> None:
    """A row for each result, as .csv or .xlsx."""

    def cell(value: Any) -> Value:
        is_typed = isinstance(value, str) and not {"/", ":"} & set(value)
        if is_typed and (numbers := _numbers([value])):
            return numbers[0]
        return value if isinstance(value, int | float) else shown(value)

    rows = [
        [
            *map(cell, each.values.values()),
            *(getattr(each, column) for column in _COLUMNS),
            " ".join(each.warnings),
        ]
        for each in result.results
    ]
    write_table(path, [[*result.keys, *_COLUMNS, "warnings"], *rows], inputs=inputs)


def values_by_key(vary: Mapping[str, Iterable[object]]) -> dict[str, list[Any]]:
    remedy = "Give such as {'water.polder_level': [-0.5, 0, 0.5]}."
    expect("vary", vary, Mapping, remedy)
    if not 1 <= len({_name(key) for key in vary}) == len(vary) <= 2:
        raise InputError("Vary one key, or two different ones.")
    lists = {}
    for key, given in vary.items():
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise InputError(f"The values of {key} are no list. {remedy}")
        lists[key] = values = [plain(each) for each in given]
        if not values or None in values or len(set(map(repr, values))) < len(values):
            raise InputError(f"{key}: give one or more values, each once, and none empty or nan.")
    if (count := math.prod(map(len, lists.values()))) > MOST_RESULTS:
        raise InputError(f"That makes {count:,} assessments. Give at most {MOST_RESULTS:,}.")
    return lists


def _name(key: str) -> tuple[str, ...]:
    with at(key):
        return tuple(fold(str(step)) for step in steps_of(key))


def _numbers(values: Sequence[Any]) -> list[float] | None:
    def is_number(value: Any) -> bool:
        return looks_typed(value) if isinstance(value, str) else type(value) in (int, float)

    if not all(map(is_number, values)):
        return None
    return [parse_typed(it, "", "slope" if str(it)[:2] == "1:" else "number") for it in values]
