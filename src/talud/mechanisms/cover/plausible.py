"""What is unusual in the numbers of a cover."""

from collections.abc import Iterator

from talud.mechanisms.cover.layer import Cover
from talud.notices import Notice
from talud.ranges import RANGES
from talud.section.plausible import value_doubts

_FIELDS = {each: each.removeprefix("cover.") for each in RANGES if each.startswith("cover.")}


def cover_doubts(cover: Cover) -> Iterator[Notice]:
    for quantity, field in _FIELDS.items():
        yield from value_doubts(quantity, getattr(cover, field), quantity)
