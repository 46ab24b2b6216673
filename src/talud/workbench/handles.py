"""What can be dragged: each with the key of the file that holds it."""

from collections.abc import Iterator
from typing import Any

import talud
from talud.io.editing.keys import Document, Steps, key_of, value_at
from talud.section.survey.detection import DITCH


def handles(document: Document, scenario: int, bare: talud.Project | None) -> dict[str, Any]:
    """`bare` is the project without its new berm. If the text has a mistake, there is none."""
    own = _subsoil(document, scenario)

    def holder(key: str) -> Steps:
        return (*own, key) if own and value_at(document, (*own, key)) is not None else (key,)

    lines = list(_line(document, holder("surface"), "surface", "Surface"))
    stages = _items(document, holder("stages"))
    for layers in (holder("layers"), *((*each, "layers") for each in stages)):
        for steps in _items(document, layers):
            soil = value_at(document, (*steps, "soil"))
            lines += _line(document, (*steps, "top"), "top", f"Top of {soil}")
            lines += _line(document, (*steps, "polygon"), "polygon", f"Outline of {soil}")
    found: dict[str, Any] = {"lines": lines, "points": None, "ground": None, "berm": None}
    # A subsoil with a surface of its own has its own points too.
    steps = (*own, "points") if len(holder("surface")) > 1 else holder("points")
    if not bare and isinstance(given := value_at(document, steps), dict):
        # A corner of the surface may move only if the point that lies on it can go along.
        if all(map(_is_place, given.items())):
            found["points"] = {"key": key_of(steps), "table": given, "given": True}
        else:
            found["lines"] = [each for each in lines if each["kind"] != "surface"]
    if bare and (points := bare.points_of(chosen := bare.scenarios[scenario])):
        named = points.named()
        table = {key: round(x, 3) for key, x in named.items() if key not in DITCH}
        table_ditch = {"ditch": [round(x, 3) for x in points.ditch]} if points.ditch else {}
        found["points"] = {
            "key": key_of(steps),
            "table": table | table_ditch,
            "given": isinstance(value_at(document, steps), dict),
        }
        found["ground"] = chosen.section.surface
        size = {key: value_at(document, ("berm", key)) for key in ("length", "height")}
        found["berm"] = size if all(map(_is_number, size.values())) else None
    return found


def _items(document: Document, steps: Steps) -> list[Steps]:
    """The tables in a list."""
    items = value_at(document, steps)
    listed = enumerate(items if isinstance(items, list) else ())
    return [(*steps, number) for number, each in listed if isinstance(each, dict)]


def _subsoil(document: Document, scenario: int) -> Steps:
    """Each subsoil has a scenario for each way that its water may be."""
    for steps in _items(document, ("subsoils",)):
        ways = value_at(document, (*steps, "water", "scenarios"))
        ways = ways or value_at(document, ("water", "scenarios"))
        if (scenario := scenario - (len(ways) if isinstance(ways, list) and ways else 1)) < 0:
            return steps
    return ()


def _line(document: Document, steps: Steps, kind: str, name: str) -> Iterator[dict[str, Any]]:
    value = value_at(document, steps)
    found = {"key": key_of(steps), "kind": kind, "name": name}
    if kind == "top" and _is_number(value):
        yield found | {"level": value}
    elif isinstance(value, list) and value and all(map(_is_point, value)):
        yield found | {"points": value}


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9


def _is_place(item: tuple[str, object]) -> bool:
    key, value = item
    return all(map(_is_number, value if key == "ditch" and isinstance(value, list) else [value]))


def _is_point(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_is_number, value))
