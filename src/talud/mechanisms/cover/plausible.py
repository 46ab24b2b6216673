"""What is unusual in the numbers of a cover."""

from collections.abc import Iterator

from talud.mechanisms.cover.layer import Cover
from talud.notices import Notice
from talud.ranges import RANGES
from talud.section.plausible import value_doubts


def cover_doubts(cover: Cover) -> Iterator[Notice]:
    for quantity in RANGES:
        if quantity.startswith("cover."):
            yield from value_doubts(quantity, getattr(cover, quantity.split(".")[1]), quantity)
