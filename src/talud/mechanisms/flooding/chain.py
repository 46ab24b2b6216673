"""The ways to flood at one water level: RET's event tree.

Whatever cannot be computed is taken to happen.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from talud.errors import CalculationError, InputError
from talud.mechanisms.flooding.at_level import NOTABLE_BOUND, Ending, FloodingAtLevel, Slide
from talud.mechanisms.flooding.profiles import Profile
from talud.mechanisms.flooding.proof import Proof
from talud.mechanisms.flooding.rules import MOST_SLIDES
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, in_series
from talud.notices import Notice
from talud.probability import (
    FragilityPoint,
    Linearised,
    failure_probability,
    parallel_system,
    reliability_index,
)
from talud.probability.systems import SystemReliability

# A chain no longer matters when it has this share of the probability of a way to flood, or an
# index this high.
_SMALL_SHARE, _NEGLIGIBLE = 0.03, 8.0
# Higher indices are cut to this, so that they do not lift the curve between two levels.
_HIGHEST = 15.0
_NOTABLY_LOWER = 0.1


class EventTree:
    """The slides that may follow a first one, at its water level and given a `proof`, if any."""

    def __init__(
        self, intact: Profile, first: AtLevel, solver: LevelSolver, proof: Proof | None
    ) -> None:
        self._intact, self._rules, self._proof = intact, intact.rules, proof
        self._level = first.water_level
        self._warnings: list[str] = []
        self._slides = [self._slide(first, solver, [])]
        self._branches: list[list[Slide]] = []

    def solve(self, annual_index: float = math.inf, to_the_end: bool = False) -> FloodingAtLevel:
        """`annual_index` is that of the flooding which other levels are known to give."""
        first = self._slides[0]
        direct = first if first.floods else self._direct()
        ending = self._follow(min((direct or first).reliability_index, annual_index), to_the_end)
        chains = [*self._branches, self._slides]
        points = self._combined(chains, (direct or first).point)
        at_best = self._combined(
            chains if ending is Ending.FLOODS else self._branches,
            direct.point if direct else self._point(first.point, _HIGHEST),
        )
        indices = {name: point.reliability_index for name, point in points.items()}
        return FloodingAtLevel(
            water_level=self._level,
            **indices,
            bounds=tuple(
                name
                for name, index in indices.items()
                if index == _HIGHEST or _index(at_best[name]) > index + NOTABLE_BOUND
            ),
            ending=ending,
            slides=tuple(self._slides),
            shortcuts=tuple(each[-1] for each in self._branches),
            direct_slide=None if first.floods else direct,
            warnings=tuple(dict.fromkeys(self._warnings)),
            points=points,
            at_best=at_best,
        )

    def _direct(self) -> Slide | None:
        try:
            slide = self._flooding(self._intact, [])
        except CalculationError as error:
            self._warnings.append(
                Notice("no-direct-slide", f"The first slide stands in for the direct one. {error}")
            )
            return None
        if _index(slide.prior) < _index(self._slides[0].prior) - _NOTABLY_LOWER:
            self._warnings.append(
                Notice(
                    "direct-slide-likelier",
                    "A slide that floods at once is more likely than the one that the project's "
                    "own plane or search gives, and takes its place. Widen that search.",
                )
            )
        return slide

    def _follow(self, likeliest: float, to_the_end: bool) -> Ending:
        """Add slides to the chain. A large slide in a damaged profile may beat the rest of it."""
        slides, profile = self._slides, self._intact
        while not slides[-1].floods:
            small = reliability_index(_SMALL_SHARE * failure_probability(likeliest))
            if not to_the_end and slides[-1].chain_index >= min(small, _NEGLIGIBLE):
                return Ending.NEGLIGIBLE
            try:
                if len(slides) == MOST_SLIDES:
                    raise CalculationError("The crest is still above the water.")
                if len(slides) > 1:
                    self._branches.append([*slides[:-1], self._flooding(profile, slides[:-1])])
                    likeliest = min(likeliest, self._branches[-1][-1].chain_index)
                profile = profile.after(slides[-1].critical)
                slides[-1] = replace(slides[-1], damaged=profile.standing.dike)
                self._warnings += profile.standing.dike.warnings
                reach = self._rules.next_reach(profile.standing, self._level)
                slides.append(self._likeliest(profile, reach, slides))
            except (CalculationError, InputError) as error:
                self._warnings.append(
                    Notice(
                        "chain-unfinished",
                        f"The chain stops after slide {len(slides)}, which then counts as a flood: "
                        f"an upper bound. {error}",
                    )
                )
                return Ending.UNFINISHED
        return Ending.FLOODS

    def _flooding(self, profile: Profile, before: Sequence[Slide]) -> Slide:
        reach = self._rules.flooding_reach(profile.standing, self._level)
        return self._likeliest(profile, reach, before)

    def _likeliest(self, profile: Profile, reach: float, before: Sequence[Slide]) -> Slide:
        found, solver = profile.likeliest(self._level, reach)
        self._warnings += found.warnings
        return self._slide(found, solver, before)

    def _slide(self, found: AtLevel, solver: LevelSolver, before: Sequence[Slide]) -> Slide:
        critical, prior = found.critical, self._point(found.point)
        point = self._point(prior, self._proof.index(solver, self._level)) if self._proof else prior
        slide = Slide(
            reliability_index=point.reliability_index,
            entry=critical.entry,
            exit=critical.exit,
            depth=critical.depth,
            floods=self._rules.floods(critical, self._level),
            chain_index=point.reliability_index,
            bounds=(),
            critical=critical,
            point=point,
            prior=prior,
        )
        chain = _index(self._point(self._all_of([*before, slide])))
        indices = {"reliability_index": slide.reliability_index, "chain_index": chain}
        bounds = tuple(name for name, index in indices.items() if index == _HIGHEST)
        return replace(slide, chain_index=chain, bounds=bounds)

    def _all_of(self, slides: Sequence[Slide]) -> SystemReliability:
        priors = [each.prior for each in slides]
        if self._proof is None:
            return parallel_system(priors)
        return self._proof.all_of(priors, [each.reliability_index for each in slides])

    def _combined(
        self, branches: Sequence[Sequence[Slide]], direct: FragilityPoint
    ) -> dict[str, FragilityPoint]:
        """Every flood starts with a slide, so no mode is more likely than that."""
        first, chains = self._slides[0].point, [self._all_of(each) for each in branches]

        def any_chain(indices: Sequence[float]) -> FragilityPoint:
            each = [self._point(chain, index) for chain, index in zip(chains, indices, strict=True)]
            found = self._point(in_series(each)) if each else self._point(first, _HIGHEST)
            return max(first, found, key=_index)

        successive = any_chain([chain.reliability_index for chain in chains])
        dependent = any_chain([chain.dependent_index for chain in chains])
        independent = any_chain([chain.independent_index for chain in chains])
        any_slide = min(first, direct, key=_index)
        return {
            "first_slide": any_slide,
            "successive": successive,
            "fully_dependent": min(dependent, successive, key=_index),
            "independent": max(independent, successive, key=_index),
            "direct": direct,
            "flooding": max(any_slide, self._point(in_series([successive, direct])), key=_index),
        }

    def _point(self, plane: Linearised, index: float | None = None) -> FragilityPoint:
        index = plane.reliability_index if index is None else index
        # Two planes at the limit are in series a little under it, and still no more than a bound.
        index = _HIGHEST if index > _HIGHEST - 0.2 else max(index, -_HIGHEST)
        return FragilityPoint(self._level, index, plane.alphas, plane.correlations)


def _index(point: FragilityPoint) -> float:
    return point.reliability_index
