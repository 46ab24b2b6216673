"""The shortest stability berm that meets the target, by each verdict."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Literal

import numpy as np

from talud.assumptions import Assumption
from talud.expected import expect
from talud.mechanisms.flooding.settings import FIRST_SLIDE, FLOODING
from talud.notices import Notice
from talud.results import INTERNAL, Result
from talud.section import Material, Soil
from talud.stability import SlopeStability
from talud.stability.warm_up import load_kernels
from talud.standards import Target
from talud.studies.assumed.cautious import weighed
from talud.studies.assumed.slope import slope_assumptions, water_side
from talud.studies.berm.search import first_to_meet
from talud.studies.berm.site import (
    HEIGHT_SHARE,
    LONGEST,
    SLOPE,
    STEP,
    BermSite,
    Built,
    berm_site,
)
from talud.studies.flooding.criterion import flooding_decides, with_criterion
from talud.studies.flooding.study import damage_assumptions, require_floodable
from talud.studies.plausible.project import checked
from talud.studies.probabilistic import combined, fragilities_of, missing_for_probability
from talud.studies.project import Project, as_project
from talud.studies.survival import after_survival

# Of the height of the dike.
_HEIGHTS_TRIED = (HEIGHT_SHARE, 0.2, 0.5, 0.65)
# A longer berm that gains less than this in β is no better.
_NO_GAIN = 0.02
# Half a metre of berm seldom adds more than this to β, unless a ditch moves.
_LEAP = 0.4


@dataclass(frozen=True, eq=False)
class Berm(Result):
    """The berm by one verdict. If none meets the standard, it is the best that was tried.

    Volumes are in m³ per metre of dike. `critical` is the governing plane of that verdict;
    if it `comes_up_in_berm`, or above it, a longer berm does not help.
    """

    meets_standard: bool
    length: float
    volume: float
    excavated: float
    ditch_shift: float
    comes_up_in_berm: bool
    factor_of_safety: float
    required_factor_of_safety: float
    reliability_index: float
    failure_probability: float
    influence: dict[str, float] | None = field(repr=False)
    critical: SlopeStability = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    project: Project = field(metadata=INTERNAL, repr=False)


@dataclass(frozen=True)
class BermTrial(Result):
    """One length that was tried. `reliability_index` is None where it was not computed."""

    length: float
    volume: float
    factor_of_safety: float
    semi_probabilistic_index: float
    reliability_index: float | None


@dataclass(frozen=True)
class HeightTrial(Result):
    """The berm that one height takes; its length and volume are None if none is enough."""

    height: float
    length: float | None
    volume: float | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BermDesign(Result):
    """`berm_length` and `reliability_index` are those of the most detailed verdict.

    The length is None if no berm up to `longest` is enough. The cautious indices of the
    `assumptions` are those of the dike with that berm. `criterion` is what the probabilistic berm
    counts as failure: "first-slide" or "flooding". The rule knows the first slide only.
    """

    name: str
    berm_length: float | None
    reliability_index: float
    meets_standard: bool
    target: Target
    height: float
    slope: float
    soil: str
    longest: float
    rule: str
    semi_probabilistic: Berm
    probabilistic: Berm | None
    trials: tuple[BermTrial, ...]
    heights: tuple[HeightTrial, ...]
    seed: int
    warnings: tuple[str, ...]
    seconds: float
    water_side: str | None = None
    assumptions: tuple[Assumption, ...] = ()
    cautious_turns_verdict: bool = False
    criterion: str = FIRST_SLIDE

    @property
    def deciding(self) -> Berm:
        return self.probabilistic or self.semi_probabilistic

    def __repr__(self) -> str:
        length = "no berm is enough" if self.berm_length is None else f"{self.berm_length:g} m"
        return (
            f"<BermDesign {self.name!r}: {length}, beta={self.reliability_index:.2f}, "
            f"target {self.target.reliability_index:.2f}, {len(self.warnings)} warnings>"
        )


def design_berm(
    project: Project,
    *,
    height: float | Literal["best"] | None = None,
    slope: float | None = None,
    soil: Soil | Material | str | None = None,
    longest: float = LONGEST,
    criterion: str | None = None,
) -> BermDesign:
    """The berm that meets the target while one of 0.5 m less does not.

    `height` is above the inner toe: by default a third of the dike, and with "best" that of four
    heights which takes the least soil. The berm's own slope is 1:`slope`, by default 1:3.
    A `criterion` of "first-slide" or "flooding" replaces the project's.
    """
    project = with_criterion(checked(as_project(project)), criterion)
    project.refuse_estimate("a berm")
    if on_flooding := flooding_decides(project):
        require_floodable(project)
    if height not in (None, "best"):
        expect("height", height, Real, "Give it in m, or as 'best'.")
    expect("slope", slope, Real | None, "Give 3 for a slope of 1:3.")
    expect("longest", longest, Real, "Give it in m.")
    unsaid = {"height": height is None, "slope": slope is None, "soil": soil is None}
    slope = SLOPE if slope is None else slope
    load_kernels()
    start, target = time.process_time(), project.required().target("inner-slope")
    site = berm_site(project, height=None if height == "best" else height, slope=slope, soil=soil)
    missing, bare = missing_for_probability(site.project), site.built(0)
    heights = [site.height]
    if height == "best":
        heights = [round(share * site.dike_height, 2) for share in _HEIGHTS_TRIED]
    searches = [_Search(replace(site, height=each), bare, target, longest) for each in heights]
    berms = [each.berm(annual=not missing) for each in searches]
    deciding, search = min(zip(berms, searches, strict=True), key=lambda pair: _cost(pair[0]))
    semi = search.berm(annual=False)
    warnings = [*project.warnings, *target.warnings, *site.notes, *_proven(project, deciding)]
    warnings += search.leap(deciding)
    if missing:
        needs = "; and ".join(missing)
        warnings.append(
            Notice(
                "semi-probabilistic-only",
                f"This berm is semi-probabilistic only. An annual probability needs {needs}.",
            )
        )
    if search.longest < longest - STEP and not (semi.meets_standard and deciding.meets_standard):
        warnings.append(
            Notice(
                "no-room-for-berm",
                f"The section has room for a berm of {search.longest:g} m at most. "
                "Lengthen it on the land side to try longer ones.",
            )
        )
    assumptions, doubts = _assumed(search.built(deciding), site, project, deciding, not missing)
    warnings += doubts
    return BermDesign(
        name=project.name,
        berm_length=deciding.length if deciding.meets_standard else None,
        reliability_index=deciding.reliability_index,
        meets_standard=deciding.meets_standard,
        target=target,
        height=search.site.height,
        slope=slope,
        soil=site.soil.name,
        longest=search.longest,
        rule=project.rule.name,
        semi_probabilistic=semi,
        probabilistic=None if missing else deciding,
        trials=tuple(search.trials()),
        heights=tuple(sorted(map(_height_trial, heights, berms), key=lambda each: each.height)),
        seed=getattr(project.where, "seed", 0),
        warnings=tuple(dict.fromkeys([*warnings, *semi.warnings, *deciding.warnings])),
        seconds=time.process_time() - start,
        water_side=water_side(site.project, bare.semi),
        assumptions=(*assumptions, *(it for key, it in _shape(site).items() if unsaid[key])),
        cautious_turns_verdict=any(each.turns_verdict for each in assumptions),
        criterion=FLOODING if on_flooding else FIRST_SLIDE,
    )


def _assumed(
    built: Built, site: BermSite, given: Project, berm: Berm, annual: bool
) -> tuple[tuple[Assumption, ...], list[str]]:
    """With warnings. The cautious indices are those of a first slide, so flooding has none."""
    factors = [each.model_factor for each in built.annual.scenarios] if annual else None
    points = [site.project.points_of(each) for each in site.project.scenarios]
    assumed = slope_assumptions(built.project, built.semi, factors, points, given)
    if flooding_decides(given):
        return (*assumed, *damage_assumptions(given)), []
    known = built.fragilities if annual else None
    return weighed(assumed, built.project, built.semi, known, berm.reliability_index)


def _shape(site: BermSite) -> dict[str, Assumption]:
    """What is assumed of the berm itself for each option that is not given."""
    texts = {
        "height": (
            f"The berm is a third as high as the dike: {site.height:g} m.",
            "a third as high",
        ),
        "slope": (f"The berm's own slope is 1:{site.slope:g}.", f"at 1:{site.slope:g}"),
        "soil": (f"The berm is of the dike's core, '{site.soil.name}'.", "of the core's soil"),
    }
    return {
        key: Assumption(f"berm.{key}", message, brief=f"berm {brief}")
        for key, (message, brief) in texts.items()
    }


def _cost(berm: Berm) -> tuple[bool, float]:
    return not berm.meets_standard, berm.volume if berm.meets_standard else -berm.reliability_index


def _height_trial(height: float, berm: Berm) -> HeightTrial:
    if berm.meets_standard:
        return HeightTrial(height, berm.length, berm.volume)
    return HeightTrial(height, None, None)


def _proven(project: Project, berm: Berm) -> Iterator[str]:
    """Survived levels do count for the dike as it is, which may then need no berm at all."""
    if not project.survived or (berm.meets_standard and not berm.length):
        return
    if missing_for_probability(project) or flooding_decides(project):  # that has counted them
        return
    fragilities = fragilities_of(project)
    updated = after_survival(project, fragilities, combined(project, fragilities))
    if updated.meets_standard:
        yield (
            Notice(
                "survival-suffices",
                "With its survived levels the dike meets the standard without any berm: "
                f"beta is {updated.reliability_index:.2f}.",
            )
        )


class _Search:
    """The berms of one height. Each length is built and assessed once."""

    def __init__(self, site: BermSite, bare: Built, target: Target, longest: float) -> None:
        self.site, self._target = site, target.reliability_index
        self.longest, before_ditch = site.lengths(longest)
        self._jump = None if before_ditch is None else round(before_ditch / STEP)
        self._built = {0: bare}
        self._annual: dict[int, float] = {}

    def berm(self, *, annual: bool) -> Berm:
        def margin(step: int) -> float:
            return self._index(step, annual) - self._target

        guess = self._guess() if annual else None
        found = first_to_meet(margin, round(self.longest / STEP), guess=guess, jump=self._jump)
        if found is not None:
            return _described(self._built[found], annual)
        margins = {step: margin(step) for step in (self._annual if annual else self._built)}
        best = min(
            step for step, each in margins.items() if each >= max(margins.values()) - _NO_GAIN
        )
        longest = _described(self._built[max(margins)], annual)
        berm = _described(self._built[best], annual)
        return replace(berm, comes_up_in_berm=longest.comes_up_in_berm)

    def built(self, berm: Berm) -> Built:
        return self._built[round(berm.length / STEP)]

    def trials(self) -> Iterator[BermTrial]:
        for step, each in sorted(self._built.items()):
            factor, index = each.semi.factor_of_safety, each.semi.reliability_index
            yield BermTrial(each.length, each.volume, factor, index, self._annual.get(step))

    def leap(self, berm: Berm) -> Iterator[str]:
        """The search ends wherever β first comes out too high, should a plane be missed there."""
        step = round(berm.length / STEP)
        if not berm.meets_standard or step - 1 == self._jump or step - 1 not in self._annual:
            return
        command = "flooding" if flooding_decides(self.site.project) else "assess"
        if (before := self._annual[step - 1]) < berm.reliability_index - _LEAP:
            yield (
                Notice(
                    "berm-leap",
                    f"Beta leaps from {before:.2f} to {berm.reliability_index:.2f} in the last "
                    "half metre of this berm. If a slip plane was missed there, the berm is too "
                    "short: give it as 'berm' in the project file, and check it with "
                    f"'talud {command} --verify'.",
                )
            )

    def _index(self, step: int, annual: bool) -> float:
        if step not in self._built:
            self._built[step] = self.site.built(step * STEP)
        if not annual:
            return self._built[step].semi.reliability_index
        return self._annual.setdefault(step, self._built[step].deciding.verdict.reliability_index)

    def _guess(self) -> int | None:
        """Where the rule's index has gained as much as the annual one lacks."""
        if (lacking := self._target - self._index(0, annual=True)) <= 0:
            return None
        self.berm(annual=False)
        steps = sorted(self._built)
        gains = np.array([self._index(step, False) - self._index(0, False) for step in steps])
        if not gains.max() >= lacking:
            return None
        return max(math.ceil(np.interp(lacking, np.maximum.accumulate(gains), steps)), 1)


def _described(built: Built, annual: bool) -> Berm:
    semi = built.semi
    verdict, critical, warnings = built.deciding if annual else (semi, semi.critical, semi.warnings)
    return Berm(
        meets_standard=verdict.meets_standard,
        length=built.length,
        volume=built.volume,
        excavated=built.excavated,
        ditch_shift=built.ditch_shift,
        comes_up_in_berm=built.comes_up_in_berm(critical),
        factor_of_safety=semi.factor_of_safety,
        required_factor_of_safety=semi.required_factor_of_safety,
        reliability_index=verdict.reliability_index,
        failure_probability=verdict.failure_probability,
        influence=built.deciding.verdict.influence if annual else None,
        critical=critical,
        warnings=warnings,
        project=built.project,
    )
