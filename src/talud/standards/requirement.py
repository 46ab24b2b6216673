"""From the norm of a trajectory to the target of one cross-section (REQ, CAL 5)."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from talud.errors import InputError
from talud.expected import expect
from talud.notices import Notice
from talud.results import Result
from talud.standards.budgets import redistribute
from talud.standards.checks import known_name, within
from talud.standards.length_effect import (
    LENGTH_EFFECTS,
    LONGEST_STRETCH,
    UPPER_RIVER_PIPING,
    LengthEffect,
)
from talud.standards.normal import index_of
from talud.standards.norms import parse_norm

MECHANISMS = ("inner-slope", "piping", "overtopping", "cover-sliding")

# No trajectory is this short, so a smaller number is almost surely in kilometres.
_SHORTEST_TRAJECTORY = 100.0


@dataclass(frozen=True)
class Target(Result):
    """The largest failure probability that one cross-section may have for one mechanism.

    It is per year, unless `overtopping_probability` is set: then it holds given overtopping.
    Where it reaches 1 the index is minus infinity, and every cross-section meets it.
    """

    mechanism: str
    norm: float
    trajectory_length: float
    budget: float
    length_effect: float
    failure_probability: float
    reliability_index: float
    overtopping_probability: float | None = None
    warnings: tuple[str, ...] = ()

    def is_met_by(self, reliability_index: float) -> bool:
        """Whether a cross-section with this index meets the target."""
        return bool(reliability_index >= self.reliability_index)


@dataclass(frozen=True)
class Requirement:
    """The standard of a trajectory: its norm per year (see `parse_norm`) and length in m.

    `budgets` holds changes to the default budgets. `upper_rivers` raises the length effect of
    piping. `overtopping_length_effect` is from 1 to 3, and is set by law for each trajectory.
    """

    norm: float
    trajectory_length: float
    _: KW_ONLY
    budgets: Mapping[str, float] = field(default_factory=dict, hash=False)
    upper_rivers: bool = False
    overtopping_length_effect: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "norm", parse_norm(self.norm))
        expect("budgets", self.budgets, Mapping, "Give a share for each mechanism by name.")
        object.__setattr__(self, "budgets", dict(self.budgets))
        within(
            "The trajectory length",
            self.trajectory_length,
            _SHORTEST_TRAJECTORY,
            LONGEST_STRETCH,
            " m. Give it in metres, without a thousands mark: 24500",
        )
        redistribute(self.budgets)
        if self.overtopping_length_effect is not None:
            within("The length effect of overtopping", self.overtopping_length_effect, 1, 3)

    def target(
        self, mechanism: str = "inner-slope", *, overtopping_probability: float | None = None
    ) -> Target:
        """P = ω · norm / N.

        For cover sliding, the annual probability of 1 l/s/m of overtopping makes the target
        conditional on that overtopping, as the rules for the cover need it.
        """
        mechanism = known_name("mechanism", mechanism, MECHANISMS)
        budget = redistribute(self.budgets)[mechanism]
        if budget == 0:
            raise InputError(f"The budget of {mechanism} is 0, which no dike meets. Raise it.")
        length_effect, warnings = self._trajectory_factor(mechanism)
        probability = budget * self.norm / length_effect
        if overtopping_probability is not None:
            probability = _given_overtopping(mechanism, probability, overtopping_probability)
        return Target(
            mechanism=mechanism,
            norm=self.norm,
            trajectory_length=self.trajectory_length,
            budget=budget,
            length_effect=length_effect,
            failure_probability=probability,
            reliability_index=index_of(probability),
            overtopping_probability=overtopping_probability,
            warnings=warnings,
        )

    def length_effect(self, mechanism: str) -> LengthEffect:
        """The a and b of a mechanism on this trajectory. Overtopping has none."""
        mechanism = known_name("mechanism with a length effect", mechanism, LENGTH_EFFECTS)
        if mechanism == "piping" and self.upper_rivers:
            return UPPER_RIVER_PIPING
        return LENGTH_EFFECTS[mechanism]

    def _trajectory_factor(self, mechanism: str) -> tuple[float, tuple[str, ...]]:
        if mechanism != "overtopping":
            return self.length_effect(mechanism).factor(self.trajectory_length), ()
        if self.overtopping_length_effect is not None:
            return self.overtopping_length_effect, ()
        return 1.0, (
            Notice(
                "no-length-effect",
                "The length effect of overtopping is not given, and is taken as 1. "
                "It is 2 or 3 on some trajectories, which makes the target stricter.",
            ),
        )


def _given_overtopping(mechanism: str, annual: float, overtopping: float) -> float:
    if mechanism != "cover-sliding":
        raise InputError(
            f"An overtopping probability applies to cover-sliding, not to {mechanism}. "
            "Leave it out."
        )
    within("The overtopping probability", overtopping, 0, 1, " per year")
    return annual / overtopping if overtopping > annual else 1.0
