"""A permeable layer that carries the outside water under the dike, and where it lies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from talud.arrays import Ints
from talud.errors import InputError, at, suggest
from talud.expected import expect
from talud.groundwater.bodies import Columns, Run
from talud.results import Result
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import Value, check_range

SHORTEST_LEAKAGE_LENGTH = 0.01  # m
_LONGEST_LEAKAGE_LENGTH = 1e5


@dataclass(frozen=True)
class Aquifer:
    """An aquifer, by the name of its layer or soil, with its leakage lengths in m.

    Where the name occurs at several depths, the uppermost body under the blanket is meant. With an
    intermediate aquifer, the main one lies under that. A dike on sand needs no lengths.
    """

    name: str
    outer_leakage_length: Value | None = None
    inner_leakage_length: Value | None = None

    def __post_init__(self) -> None:
        expect("The name of an aquifer", self.name, str, "Give the name of its soil or layer.")
        with at(f"aquifer '{self.name}'"):
            for key in ("outer_leakage_length", "inner_leakage_length"):
                if (length := getattr(self, key)) is not None:
                    check_range(key, length, SHORTEST_LEAKAGE_LENGTH, _LONGEST_LEAKAGE_LENGTH, "m")

    def bands(self, section: Section, above: Ints | None = None) -> tuple[Ints, Ints]:
        """Per strip, the bands at the top and base of the deepest soil of this name, or -1.

        `above` gives a band in each strip, above which it is sought. For the body that carries
        the head, see `Seepage.aquifer_bodies`.
        """
        columns = Columns(section.geometry, _kinds(section, self.name), 1)
        limits = [-1] * len(columns.runs) if above is None else above.tolist()
        deepest = [
            max(
                ((run.start, run.end) for run in runs if not 0 <= limit < run.end), default=(-1, -1)
            )
            for runs, limit in zip(columns.runs, limits, strict=True)
        ]
        return columns.as_drawn(top for top, _ in deepest), columns.as_drawn(
            base for _, base in deepest
        )


@dataclass(frozen=True)
class AquiferBody(Result):
    """The body that an aquifer's name stands for, by its top and base on the vertical at `x`.

    `others` are the tops of the other bodies of that name on the same vertical. Without any, the
    name left no choice.
    """

    name: str
    x: float
    top: float
    base: float
    others: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Located:
    """Per strip, the bands whose tops are an aquifer's top and its base; -1 where it is absent."""

    body: AquiferBody
    top: Ints
    base: Ints


def locate(
    section: Section, aquifers: Sequence[Aquifer], points: CharacteristicPoints, on_clay: bool
) -> list[Located]:
    """The main aquifer and, if there is one, the intermediate aquifer above it."""
    main, *upper = (_Search(section, each.name, points, on_clay) for each in aquifers)
    if not upper:
        return [main.located(*main.seed())]
    strip, run = upper[0].seed()
    if main.name != upper[0].name:
        main = _Search(section, main.name, points, on_clay, but=upper[0].name)
    deep = main.located(*main.seed(under=(strip, run)))
    return [deep, upper[0].located(strip, run, above=deep.top)]


def _kinds(section: Section, name: str, but: str = "") -> list[int]:
    """0 for each layer that goes by a name, and else -1."""
    if name not in section.layer_names:
        raise InputError(
            f"The aquifer '{name}' is no layer or soil of the section. "
            + suggest(name, sorted(section.layer_names))
        )
    named = (name in (it.name, it.soil.name, it.soil.family) for it in section.layers)
    return [
        0 if has_name and each.name != but and not each.has_slid else -1
        for each, has_name in zip(section.layers, named, strict=True)
    ]


class _Search:
    """Looks for the bodies of one name."""

    def __init__(
        self,
        section: Section,
        name: str,
        points: CharacteristicPoints,
        on_clay: bool,
        but: str = "",
    ) -> None:
        self.name = name
        self.columns = columns = Columns(
            section.geometry, _kinds(section, name, but), points.direction
        )
        at_ = {key: points.direction * x for key, x in points.named().items()}
        land = at_["inner_toe"], at_.get("ditch_end", at_["inner_toe"])
        crest = at_["inner_crest"], at_["inner_crest"]
        everywhere = float(columns.s[0]), float(columns.s[-1])
        # On sand, the dike itself is the only blanket.
        self.places = [land, crest, everywhere] if on_clay else [crest, land, everywhere]

    def seed(self, under: tuple[int, Run] | None = None) -> tuple[int, Run]:
        """The highest run with other soil on it. A sand dike or a sand cover has none."""
        for covered in (True, False):
            for start, end in self.places:
                found = [
                    (
                        round(float(self.columns.levels(strip, run.top, start, end).max()), 6),
                        -strip,
                        run,
                    )
                    for strip in self.columns.strips(start, end)
                    for run in self._candidates(strip, under)
                    if run.covered == covered
                ]
                if found:
                    _, strip, run = max(found)
                    return -strip, run
        raise InputError(
            f"The aquifer '{self.name}' is excavated. Name another layer."
            if under is None
            else "The intermediate aquifer lies nowhere above the main one, "
            f"'{self.name}'. Name another layer."
        )

    def located(self, strip: int, seed: Run, above: Ints | None = None) -> Located:
        columns = self.columns
        runs = columns.followed(strip, seed)
        if above is not None:
            # Where the two aquifers have become one, it is the main one.
            limits = above[:: columns.direction].tolist()
            runs = [
                run if run and (limit < 0 or run.end <= limit) else None
                for run, limit in zip(runs, limits, strict=True)
            ]
            if not any(runs):
                raise InputError(
                    f"The intermediate aquifer '{self.name}' lies nowhere above the main one. "
                    "Name another layer."
                )
        s = min(max(self.places[0][0], columns.s[strip]), columns.s[strip + 1])
        top, base, *others = (
            float(columns.levels(strip, line, s, s)[0])
            for line in (seed.top, seed.base, *(r.top for r in columns.runs[strip] if r != seed))
        )
        return Located(
            AquiferBody(self.name, columns.direction * float(s), top, base, tuple(others)),
            columns.as_drawn(run.start if run else -1 for run in runs),
            columns.as_drawn(run.end if run else -1 for run in runs),
        )

    def _candidates(self, strip: int, under: tuple[int, Run] | None) -> Iterable[Run]:
        runs = self.columns.runs[strip]
        if under is None:
            return runs
        there, upper = under
        if strip == there:
            return [run for run in runs if run.start >= upper.end]
        return [run for run in runs if max(run.top) <= min(upper.base) + 1e-6]
