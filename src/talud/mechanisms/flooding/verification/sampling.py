"""Importance sampling of whole sequences of slides, in all variables and the level at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.flooding.rules import Rules
from talud.mechanisms.flooding.verification.centres import Ladder
from talud.mechanisms.flooding.verification.sequence import Outcome, Sequences
from talud.mechanisms.inner_slope.survival import Observation
from talud.mechanisms.inner_slope.verification import Overtopped, Progress
from talud.mechanisms.inner_slope.verification.centres import Part, Scout
from talud.mechanisms.inner_slope.verification.free_plane import FreePlane
from talud.mechanisms.inner_slope.verification.overtopped import Overtopper
from talud.mechanisms.inner_slope.verification.sampling import Sampled, survival_probability
from talud.notices import Notice
from talud.probability import Distribution, reliability_index
from talud.probability.importance import sample_adaptively
from talud.probability.standard_space import StandardSpace

_ERROR = 0.025  # the standard error of β: a sixth of the difference that counts as disagreement
_MOST_SAMPLES = 6000  # ten minutes or so
_WATERS = 2  # of the first slide's likeliest points, those whose water is tried for flooding too
_USUAL = 1.5  # standard deviations, within which a water is no other than the usual
_NOTABLE_SHARE = 0.1
_SCOUTING = 0.3  # of the work


@dataclass(frozen=True)
class SampledFlooding(Sampled):
    """Of the `samples`, so many flooded by their first slide and so many by a later one."""

    direct_floods: int
    successive_floods: int


def sampled_flooding(
    rules: Rules,
    load: Distribution,
    observations: Sequence[Observation],
    progress: Progress,
    overtopped: Overtopped | None = None,
) -> SampledFlooding:
    """If it can be `overtopped`, each sample draws that too. Any slide then floods."""
    # Another stream of numbers than that of the method which is checked.
    rng = np.random.default_rng([rules.case.seed, 2])
    sequences = Sequences(rules, load, observations, rng)
    planes: list[Floats] = []
    parts: list[Part] = [
        (FreePlane(each.uncertain, rules.case.where, rng, planes), each.columns)
        for each in (sequences.intact, *sequences.days)
    ]
    crest = float(load.to_standard_normal(rules.crest.level))
    ladder = Ladder(sequences, _odd_waters(sequences, parts, rng), crest)
    centres = ladder.centres(lambda share: progress(_SCOUTING * share))
    waves = _Waves(overtopped, load, sequences, parts, rng) if overtopped else None
    variables = waves.variables if waves else sequences.variables
    centres = waves.beside(centres) if waves else centres
    if not len(centres):
        raise CalculationError("no way to flood was found.")
    floods: list[Outcome] = []

    def sign(x: Floats) -> float:
        own = x[: len(sequences.variables)]
        if not sequences.survived(own):
            return 1.0
        outcome = waves.follow(x) if waves and waves.overtop(x) else sequences.follow(own)
        floods.extend([outcome] * outcome.floods)
        return -1.0 if outcome.floods else 1.0

    space = StandardSpace(lambda x: np.array([sign(e) for e in x]), variables, None)
    # The scatter of P that leaves β its error grows with β.
    rough = float(np.linalg.norm(centres[0]))
    found = sample_adaptively(
        space,
        centres if space.side > 0 else space.origin[None],
        int(rng.integers(2**62)),
        _ERROR * min(max(rough, 2), 6),
        _MOST_SAMPLES,
        lambda share: progress(_SCOUTING + (1 - _SCOUTING) * share),
        searched=True,
    )
    index, survival, scatter = found.reliability_index, 1.0, 0.0
    if observations:
        survival, scatter = survival_probability(parts[1:], sequences.variables, rng)
        index = reliability_index(min(found.failure_probability / survival, 1.0))
    direct = sum(each.slides == 1 for each in floods)
    return SampledFlooding(
        reliability_index=index,
        coefficient_of_variation=math.hypot(found.coefficient_of_variation or 0, scatter),
        survival_probability=survival,
        samples=found.evaluations,
        direct_floods=direct,
        successive_floods=len(floods) - direct,
        warnings=(*found.warnings, *_stopped(floods)),
    )


class _Waves:
    """Overtopping adds its `variables` to those of the sequences."""

    def __init__(
        self,
        given: Overtopped,
        load: Distribution,
        sequences: Sequences,
        parts: list[Part],
        rng: np.random.Generator,
    ) -> None:
        overtopper = Overtopper(given, load, sequences.variables, rng)
        self.variables, self._level = overtopper.variables, sequences.level_column
        self._full, state = overtopper.states(parts[0])[1]
        assert state is not None
        self._chance, self._columns = state.chance, state.columns
        scout = Scout(self.variables, [self._full, *parts[1:]], state)
        self._slides = scout.slides(rng, lambda _: None)
        if len(planes := self._full[0].planes) != 1:
            planes += [each.plane for each in self._slides]

    def beside(self, centres: Floats) -> Floats:
        """Those of the dry dike with those of the saturated one, the likeliest first."""
        dry = [np.pad(each, (0, len(self.variables) - len(each))) for each in centres]
        return np.array(sorted([*dry, *(each.u for each in self._slides)], key=lambda u: u @ u))

    def overtop(self, x: Floats) -> bool:
        return bool(self._chance.occurs(x[[self._level]], x[None, self._columns])[0])

    def follow(self, x: Floats) -> Outcome:
        state, columns = self._full
        slides = bool(state(x[None, columns])[0] < 0)
        return Outcome(slides, int(slides))


def _odd_waters(sequences: Sequences, parts: list[Part], rng: np.random.Generator) -> list[Floats]:
    """The likeliest points of a first slide that lie in an unusual water, by its own check."""
    slides = Scout(sequences.variables, parts).slides(rng, lambda _: None)
    water = np.setdiff1d(sequences.intact.uncertain.stress, [sequences.level_column])
    kept = [np.zeros(len(sequences.variables))]
    for slide in slides:
        if all(np.linalg.norm((slide.u - other)[water]) > _USUAL for other in kept):
            kept.append(slide.u)
    return kept[1 : 1 + _WATERS]


def _stopped(floods: Sequence[Outcome]) -> list[str]:
    reasons = [each.stopped for each in floods if each.stopped]
    if len(reasons) <= _NOTABLE_SHARE * len(floods):
        return []
    text = (
        f"In sampling, {len(reasons)} of {len(floods)} floods are sequences that could not be "
        f"followed, so its index is a lower bound. {reasons[0]}"
    )
    return [Notice("chain-unfinished", text)]
