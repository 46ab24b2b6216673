"""What there is to show of a result, apart from how: as a page, as figures or in a notebook.

All text in here is plain text. Pictures are drawn only when they are asked for.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from talud.report.figures.sheet import Sheet


@dataclass(frozen=True)
class Table:
    """Without a header, the first cell of each row is its label. `folded` opens on a click."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    _: KW_ONLY
    note: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Picture:
    """`name` serves in `plot(name)` and in the names of files."""

    name: str
    caption: str
    draw: Callable[[], "Sheet"]


@dataclass(frozen=True)
class Slider:
    """Pictures in which what is marked with `at_stop(i)` shows at stop i only."""

    label: str
    stops: Sequence[str]
    start: int
    caption: str
    draws: Sequence[Callable[[], "Sheet"]]


Block: TypeAlias = str | Table | Picture | Slider


class Chapter(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Headline(NamedTuple):
    """A number that stands in large type under the verdict."""

    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Document:
    """`meets` is None where no standard is judged. The first picture is the main one.

    `caveat` says under the verdict which cautious choice would turn it.
    """

    subject: str
    name: str = ""
    verdict: str
    meets: bool | None = None
    caveat: str = ""
    headlines: Sequence[Headline] = ()
    summary: Sequence[Table] = ()
    warnings: Sequence[str] = ()
    chapters: Sequence[Chapter] = ()
    inputs: Sequence[Block] = ()
    method: Sequence[Block] = ()

    @property
    def pictures(self) -> dict[str, Picture]:
        return {each.name: each for each in self._blocks() if isinstance(each, Picture)}

    def _blocks(self) -> Iterator[Block]:
        for chapter in self.chapters:
            yield from chapter.blocks


def facts(title: str, pairs: Sequence[tuple[str, str]]) -> Table:
    return Table(title, (), pairs)
