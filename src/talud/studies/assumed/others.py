"""The assumptions of piping, cover sliding and a fragility curve."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import fields

from talud.assumptions import Assumption, listed, merged
from talud.mechanisms.cover import Cover
from talud.mechanisms.cover.layer import MODEL_FACTOR, VARIATIONS
from talud.mechanisms.piping import Piping
from talud.probability import Distribution, FragilityCurve
from talud.section.values import Uncertain, Value, distribution_of, mean_of
from talud.studies.assumed.profile import default_side, detected_points
from talud.studies.origins import Origins

_OF_ANY_PATH = {
    "sellmeijer_model_factor": "",
    "white_coefficient": "",
    "bedding_angle": " degrees",
    "particle_unit_weight": " kN/m3",
    "viscosity": " m2/s",
}
_OF_A_BLANKET = {"uplift_model_factor": "", "critical_gradient": ""}
_PIPING_DEFAULTS = {each.name: each.default for each in fields(Piping)}


def piping_assumptions(paths: Sequence[Piping], origins: Origins) -> tuple[Assumption, ...]:
    numbered = enumerate(paths, start=1)
    own = merged([(it.name or str(n), _of_path(it, origins.stated)) for n, it in numbered])
    return (*origins.assumed_for(piping=True), *own)


def cover_assumptions(cover: Cover, origins: Origins) -> tuple[Assumption, ...]:
    return tuple(_of_cover(cover, origins))


def curve_assumptions(curve: FragilityCurve) -> tuple[Assumption, ...]:
    first, last = curve.points[0].level, curve.points[-1].level
    message = (
        f"The reliability index is linear between the points of the curve. Below {first:g} and "
        f"above {last:g} m it follows the outer segment if that falls, and is constant otherwise."
    )
    brief = f"beta linear between the points, and extrapolated outside {first:g} to {last:g} m"
    return (Assumption("fragility", message, brief=brief),)


def _of_path(path: Piping, stated: Set[str]) -> Iterator[Assumption]:
    for name, unit in (_OF_ANY_PATH | (_OF_A_BLANKET if path.has_blanket else {})).items():
        value, key = getattr(path, name), f"piping.{name}"
        if value == _PIPING_DEFAULTS[name] and key not in stated:
            words = name.replace("_", " ").replace("sellm", "Sellm").replace("white", "White")
            message = f"The {words} {_described(value, unit)}."
            yield Assumption(key, message, brief=f"{words} {mean_of(value):g}")
    if path.has_blanket and path.polder_level is None:
        message = "The head far in the polder equals the exit level."
        yield Assumption("piping.polder_level", message, brief="polder head at the exit level")
    at_toe = path.has_blanket and path.leakage_length is not None and not path.exit_distance
    if at_toe and (key := "piping.exit_distance") not in stated:
        yield Assumption(key, "The exit lies at the inner toe.", brief="exit at the toe")


def _of_cover(cover: Cover, origins: Origins) -> Iterator[Assumption]:
    if (points := origins.cover_points) and cover.slope_angle == origins.cover_angle:
        if points.side_assumed:
            yield default_side(points.direction)
        yield from detected_points(points)
        angle = f"{cover.slope_angle:.1f} degrees"
        message = f"The slope is {angle}, from the inner crest line down to the berm or the toe."
        yield Assumption("cover.slope", message, brief=f"slope {angle}")
    spreads = [
        f"{variation:.0%} on {name.replace('_', ' ')}"
        for name, variation in VARIATIONS.items()
        if not isinstance(
            value := getattr(cover, "friction_angle" if name == "friction" else name),
            Distribution | Uncertain,
        )
        and value
    ]
    if spreads:
        message = (
            "A plain number is the mean of a normal distribution, with a coefficient of variation "
            f"of {listed(spreads)} (COV)."
        )
        yield Assumption("cover.spreads", message, brief=f"spreads of {listed(spreads)}")
    if cover.model_factor == MODEL_FACTOR and (key := "cover.model_factor") not in origins.stated:
        message = f"The model factor {_described(MODEL_FACTOR)} (COV table 5)."
        yield Assumption(key, message, brief=f"model factor {MODEL_FACTOR.mean:g}")
    if cover.clay_class is None:
        message = "In the screening, the clay counts as erosion class 2 or 3."
        yield Assumption("cover.clay_class", message, brief="clay class 2 or 3")
    if not cover.sand_below and (key := "cover.sand_below") not in origins.stated:
        yield Assumption(key, "No sand lies under the cover.", brief="no sand under the cover")


def _described(value: Value, unit: str = "") -> str:
    if (spread := distribution_of(value)) is None:
        return f"is {mean_of(value):g}{unit}"
    text = f"has a mean of {spread.mean:g}{unit} and a standard deviation of {spread.std:g}"
    if isinstance(value, Uncertain) and value.characteristic is not None:
        text += f", and a design value of {value.characteristic:g}"
    return text
