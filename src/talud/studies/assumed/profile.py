"""The side of the water, and the points of the dike."""

from collections.abc import Iterator

from talud.assumptions import Assumption
from talud.section import CharacteristicPoints


def side_of(direction: int) -> str:
    """Where the water is, if the land lies in this direction."""
    return "left" if direction > 0 else "right"


def default_side(direction: int) -> Assumption:
    side = side_of(direction)
    message = f"The water is taken to be on the {side}, so the inner slope is on the other side."
    return Assumption("water_side", message, brief=f"water on the {side}")


def side_by_plane(direction: int) -> Assumption:
    side = side_of(direction)
    message = (
        f"The slope down which the critical plane slides is taken as the inner one, so the water "
        f"is on the {side}."
    )
    return Assumption("water_side", message, brief=f"water on the {side}, going by the plane")


def detected_points(points: CharacteristicPoints | None) -> Iterator[Assumption]:
    if points is None or not points.detected:
        return
    toes = f"toes at x = {points.outer_toe:z.1f} and {points.inner_toe:z.1f}"
    crest = f"crest {points.outer_crest:z.1f} to {points.inner_crest:z.1f}"
    berm, ditch, old = "no berm", "no ditch", ""
    if points.berm_start is not None and points.berm_end is not None:
        berm = f"berm {points.berm_start:z.1f} to {points.berm_end:z.1f}"
        old = (
            " The berm is taken as old: the POP comes on top of its weight. Give a new one as "
            "'berm', which does not overstate the strength under it."
        )
        berm = f"old {berm}"
    if points.ditch:
        ditch = f"ditch {points.ditch[0]:z.1f} to {points.ditch[3]:z.1f}"
    yield Assumption(
        "points",
        f"Detected in the surface: {toes}, {crest}, {berm} and {ditch}.{old}",
        brief=f"{toes}, {berm}, {ditch}",
    )
