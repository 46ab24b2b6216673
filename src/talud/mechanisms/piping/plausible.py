"""What is unusual in the numbers of a seepage path, and its levels against the outside water."""

from collections.abc import Iterator

from talud.errors import InputError
from talud.mechanisms.piping.subsoil import Piping
from talud.notices import Notice
from talud.ranges import RANGES
from talud.section.plausible import DRY_MARGIN, LEVEL_MARGIN, value_doubts
from talud.section.values import Uncertain, mean_of

_LARGEST_HEAD = 12.0  # m


def piping_doubts(path: Piping, design_level: float | None) -> Iterator[Notice]:
    """Raises InputError on a level that cannot be that of the land behind this water."""
    for quantity in RANGES:
        if quantity.startswith("piping."):
            yield from value_doubts(quantity, getattr(path, quantity.split(".")[1]), quantity)
    for key in ("exit_level", "polder_level"):
        if design_level is None or (value := getattr(path, key)) is None:
            continue
        own = value.characteristic if isinstance(value, Uncertain) else None
        for level in [mean_of(value), *([] if own is None else [own])]:
            if doubt := _level_doubt(key, level, design_level):
                yield doubt
                return


def _level_doubt(key: str, level: float, design_level: float) -> Notice | None:
    head = design_level - level
    if 0 < head <= _LARGEST_HEAD:
        return None
    text = (
        f"{key} is {level:g}, which is {abs(head):.1f} m {'under' if head > 0 else 'above'} the "
        f"design level of {design_level:.2f}. Give both in metres, not centimetres, above the "
        "same datum."
    )
    if not -LEVEL_MARGIN <= head <= DRY_MARGIN:
        raise InputError(text)
    return Notice("unusual-level", f"piping.{text}")
