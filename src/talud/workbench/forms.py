"""The fields of the page, each with its key, its unit and what the file has for it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import talud
from talud.errors import InputError
from talud.io.editing.keys import Document, Steps, key_of, steps_of, value_at
from talud.io.project.changes import default_moments
from talud.io.values.names import fold
from talud.report.units import NONE, unit_of
from talud.standards import RULES

Group = dict[str, Any]

_LABELS = {
    "unit_weight_above": "Unit weight, dry",
    "strength_ratio": "Strength ratio S",
    "strength_exponent": "Exponent m",
    "pop": "POP",
    "ocr": "OCR",
    "design": "Design level",
    "exceedance": "Exceeded a year",
    "shift": "Shift for climate",
    "mode": "Gumbel mode",
    "scale": "Gumbel scale",
    "mean_level": "Mean river level",
    "layer": "Soil or layer",
    "outer_leakage_length": "Leakage, outer",
    "inner_leakage_length": "Leakage, inner",
    "daily_outer_level": "Daily level, outer",
    "daily_inner_level": "Daily level, inner",
    "daily_outer_head": "Daily head, outer",
    "daily_inner_head": "Daily head, inner",
    "norm": "Norm, per year",
}
_OF_SOIL = (
    *("unit_weight", "unit_weight_above", "cohesion", "friction_angle", "dilatancy"),
    *("strength_ratio", "strength_exponent", "table_factor", "pop", "ocr", "yield_stress"),
)
_DAILY = ("daily_outer_level", "daily_inner_level", "daily_outer_head", "daily_inner_head")


def forms(document: Document) -> dict[str, list[Group]]:
    """By tab. A text that is valid TOML gets its forms, whatever else is wrong in it."""
    fields = _Fields(document)
    return {
        "soils": list(_soils(fields)),
        "water": list(_water(fields)),
        "norm": list(_norm(fields)),
    }


class _Fields:
    def __init__(self, document: Document) -> None:
        self._document = document

    def value(self, steps: Steps) -> Any:
        with suppress(InputError):
            return value_at(self._document, steps)
        return None

    def default(self, steps: Steps) -> dict[str, float]:
        with suppress(InputError):
            moments = default_moments(self._document, steps)
            return moments[len(steps) > 3] if moments else {}
        return {}

    def plain(self, key: str, *, choices: Iterable[str] = (), hint: str = "") -> Group:
        steps = steps_of(key)
        return _row(steps, [_cell(steps, self.value(steps), hint) | {"choices": list(choices)}])

    def uncertain(self, steps: Steps) -> Group:
        """A mean and a spread. Another kind of distribution is a table to type."""
        given, default = self.value(steps), self.default(steps)
        own = {fold(k): v for k, v in given.items()} if isinstance(given, dict) else {"mean": given}
        if "mean" not in own:
            return _row(steps, [_cell(steps, given)])
        cells = [
            _cell((*steps, key), own.get(key), default.get(key, key if key != "mean" else ""))
            for key in ("mean", "cov" if "cov" in own else "std")
        ]
        return _row(steps, cells) | {"between": "cov" if "cov" in own else "±"}


def _row(steps: Steps, cells: Sequence[Group]) -> Group:
    name, unit = str(steps[-1]), unit_of(str(steps[-1]))
    label = _LABELS.get(name, name.replace("_", " ").capitalize())
    return {"key": key_of(steps), "label": label, "unit": unit.replace(NONE, ""), "cells": cells}


def _cell(steps: Steps, value: Any, hint: object = "") -> Group:
    return {"key": key_of(steps), "value": _typed(value), "hint": _typed(hint)}


def _typed(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_literal(each)}' for key, each in value.items())} }}"
    return "" if value is None else value if isinstance(value, str) else _literal(value)


def _literal(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return _typed(value) if isinstance(value, dict) else json.dumps(value, default=str)


def _soils(fields: _Fields) -> Iterator[Group]:
    soils = fields.value(("soils",))
    parts = {"above": "above the phreatic line", "below_dike": "below the dike"}
    for name in soils if isinstance(soils, dict) else ():
        default = fields.value(("soils", name, "default"))
        note = f"Grey numbers are those of '{default}'." if default else ""
        yield {"title": name, "note": note, "rows": list(_properties(fields, ("soils", name)))}
        for key, words in parts.items():
            if fields.value(steps := ("soils", name, key)):
                yield {"title": words, "is_part": True, "rows": list(_properties(fields, steps))}


def _properties(fields: _Fields, steps: Steps) -> Iterator[Group]:
    def has(key: str) -> bool:
        return fields.value((*steps, key)) is not None

    is_whole = len(steps) == 2
    wanted = {"unit_weight"} if is_whole else set()
    wanted |= {"cohesion", "friction_angle", "dilatancy"} if has("friction_angle") else set()
    wanted |= {"friction_angle"} if has("cohesion") else set()
    wanted |= {"strength_ratio", "strength_exponent"} if has("strength_ratio") else set()
    if is_whole and has("strength_ratio") and not has("ocr") and not has("yield_stress"):
        wanted.add("pop")
    for key in _OF_SOIL:
        by_default = is_whole and not has("friction_angle") and fields.default((*steps, key))
        if has(key) or key in wanted or by_default:
            yield fields.uncertain((*steps, key))


def _water(fields: _Fields) -> Iterator[Group]:
    subsoils = fields.value(("subsoils",))
    for number in range(len(subsoils)) if isinstance(subsoils, list) else ():
        if isinstance(own := fields.value(("subsoils", number, "water")), dict):
            name = _typed(fields.value(("subsoils", number, "name")) or number + 1)
            note = f"It has its own {', '.join(own)}: see the text. That replaces what is below."
            yield {"title": f"The water of subsoil {name}", "note": note, "rows": []}
    level = fields.value(("water", "level"))
    given = set(map(fold, level)) if isinstance(level, dict) else set()
    keys = next(
        (own for own in (["mode", "scale"], ["table"], ["annual_maximum"]) if given & set(own)),
        ["design", "decimation_height"],
    )
    keys += [key for key in ("design", "exceedance") if key in given and key not in keys]
    rows = [fields.plain(f"water.level.{key}") for key in (*keys, "shift")]
    if level is not None and not isinstance(level, dict):
        rows[0]["cells"][0]["value"] = _typed(level)
    yield {"title": "The annual maximum of the river", "rows": rows}
    if fields.value(("water", "dike_type")) is None:
        yield {"title": "In the dike", "note": "The water is drawn: see the text.", "rows": []}
        return
    rows = [fields.plain("water.dike_type", choices=talud.DikeType)]
    rows += [fields.plain(f"water.{key}") for key in ("mean_level", "polder_level")]
    rows += [fields.uncertain(("water", key)) for key in _DAILY]
    yield {"title": "In and around the dike", "rows": rows}
    lengths = (("water", "aquifer", f"{side}_leakage_length") for side in ("outer", "inner"))
    rows = [fields.plain("water.aquifer.layer"), *map(fields.uncertain, lengths)]
    rows.append(fields.uncertain(("water", "intrusion_length")))
    note = "A length without a spread of its own gets the default one."
    yield {"title": "The aquifer", "note": note, "rows": rows}


def _norm(fields: _Fields) -> Iterator[Group]:
    rows = [
        fields.plain("requirement.norm", hint="such as 1/3000"),
        fields.plain("requirement.trajectory_length"),
        fields.plain("analysis.method", choices=talud.Method, hint="uplift-van"),
    ]
    if not isinstance(fields.value(("rule",)), dict):
        rows.append(fields.plain("rule", choices=RULES, hint=next(iter(RULES))))
    yield {"title": "The standard", "rows": rows}
    subsoils = fields.value(("subsoils",))
    if isinstance(subsoils, list) and len(subsoils) > 1:
        rows = [
            fields.plain(f"subsoils[{number + 1}].probability")
            | {"label": _typed(fields.value(("subsoils", number, "name")) or number + 1)}
            for number in range(len(subsoils))
        ]
        yield {"title": "The probability of each subsoil", "rows": rows}
    if fields.value(("berm",)):
        rows = [fields.plain(f"berm.{key}") for key in ("length", "height")]
        yield {"title": "The new berm", "rows": [*rows, fields.plain("berm.slope", hint="1:3")]}
