"""What a slide does to a dike, and how much of the dike must remain."""

from dataclasses import dataclass

from talud.errors import InputError, suggest
from talud.expected import expect
from talud.section.values import check_range

FIRST_SLIDE, FLOODING = "first-slide", "flooding"
CRITERIA = (FIRST_SLIDE, FLOODING)


@dataclass(frozen=True, kw_only=True)
class SlideSettings:
    """`subsidence` is how far the head of a mass sinks, by default half the height of the dike.

    `strength_loss` is the share of its strength that soil loses by sliding. The dike floods when
    less than `minimum_crest_width` of intact ground is left between the waterline and the scarp.
    `criterion` is what a berm and a trajectory count as failure: "first-slide" or "flooding".
    """

    subsidence: float | None = None
    strength_loss: float = 0.0
    minimum_crest_width: float = 0.0
    criterion: str = FIRST_SLIDE

    def __post_init__(self) -> None:
        if self.subsidence is not None:
            check_range("subsidence", self.subsidence, 0.01, 30, "m")
        check_range("strength_loss", self.strength_loss, 0, 1)
        check_range("minimum_crest_width", self.minimum_crest_width, 0, 100, "m")
        object.__setattr__(self, "criterion", criterion_named(self.criterion))


def criterion_named(name: str) -> str:
    """In any letter case, and with a space or an underscore for its hyphen."""
    expect("criterion", name, str, f"Give {' or '.join(CRITERIA)}.")
    if (found := "-".join(name.lower().replace("_", " ").split())) not in CRITERIA:
        raise InputError(f"There is no criterion '{name}'. {suggest(name, CRITERIA)}")
    return found
