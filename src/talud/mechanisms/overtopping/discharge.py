"""The mean discharge over a dike (TAW 2002), for a breaker parameter up to 5."""

import math
from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.probability import Normal

SATURATING = 1.0  # l/s/m
BREAKING, NOT_BREAKING = Normal(4.75, 0.5), Normal(2.6, 0.35)  # fb and fn

_GRAVITY = 9.80665  # standard gravity
_HIGHEST_BREAKER = 5.0
_WIDEST_ANGLE = 80.0  # degrees; waves that come in more obliquely count as at this angle


@dataclass(frozen=True)
class Waves:
    """Waves on a slope of 1:`slope` without a berm."""

    height: float
    period: float
    slope: float
    roughness: float = 1.0
    angle: float = 0.0

    def __post_init__(self) -> None:
        if self.breaker > _HIGHEST_BREAKER:
            raise InputError(
                f"these waves have a breaker parameter of {self.breaker:.1f} on a slope of "
                f"1:{self.slope:.2g}, but the formula holds up to {_HIGHEST_BREAKER:g}. Check the "
                "wave_period and the outer_slope, or give a curve or load_levels."
            )

    @property
    def breaker(self) -> float:
        """ξ = tan α / √(Hm0/L0)."""
        length = _GRAVITY * self.period**2 / math.tau
        return math.sqrt(length / self.height) / self.slope

    def discharge(self, freeboard: Floats, fb: Floats, fn: Floats) -> Floats:
        """In l/s/m."""
        (breaking, its_decay), (most, decay) = self._formulas()
        return np.asarray(
            np.minimum(
                breaking * np.exp(-fb * freeboard / its_decay),
                most * np.exp(-fn * freeboard / decay),
            )
        )

    def limits(self, freeboard: Floats) -> list[Floats]:
        """The highest fb and fn at which the discharge saturates, for a freeboard above 0."""
        return [math.log(top / SATURATING) * decay / freeboard for top, decay in self._formulas()]

    def _formulas(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Each is q = top · exp(−f Rc / decay): for breaking waves, and the upper limit."""
        scale = 1000 * math.sqrt(_GRAVITY * self.height**3)
        oblique = 1 - 0.0033 * min(abs(self.angle), _WIDEST_ANGLE)
        decay = self.height * self.roughness * oblique
        breaking = 0.067 * math.sqrt(self.slope) * self.breaker * scale
        return (breaking, decay * self.breaker), (0.2 * scale, decay)
