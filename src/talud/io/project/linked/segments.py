"""Which segment of a .soil file a project means, for its slope and for piping."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from talud.assumptions import Assumption, listed
from talud.errors import InputError, at
from talud.io.project.linked.survey import grid_line
from talud.io.project.linked.tables import SoilModelTable
from talud.io.soil_model import Segment, SoilModel
from talud.io.soil_model.model import PIPING, STABILITY
from talud.io.surveys.axis import Profile
from talud.notices import Notice

_NEAR = 50.0  # m between a surveyed line and the segment that it crosses


@dataclass
class Chosen:
    slope: Segment | None = None
    piping: Segment | None = None
    warnings: list[str] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)


def chosen_segments(
    model: SoilModel, table: SoilModelTable, survey: Profile | None, *, slope: bool, piping: bool
) -> Chosen:
    line = grid_line(survey)
    if not piping:
        table.refuse(["piping_segment"], "without [piping]")
    chosen = Chosen()
    for mechanism, wanted in ((STABILITY, slope), (PIPING, piping)):
        if not wanted:
            continue
        key = "piping_segment" if mechanism == PIPING and table.piping_segment else "segment"
        with at(key):
            name: str | None = getattr(table, key)
            segment = _one(model.named(name) if name else _unnamed(model, line), mechanism)
        if mechanism == STABILITY:
            chosen.slope = segment
        else:
            chosen.piping = segment
        if not name:
            how = "which the surveyed line crosses" if line else "the only one in the file"
            message = f"The subsoils are those of segment '{segment.title}', {how}."
            place = "piping.segment" if mechanism == PIPING else "subsoils.segment"
            chosen.assumptions.append(Assumption(place, message, brief=f"segment {segment.title}"))
        if segment.mechanism != mechanism:
            text = (
                f"segment '{segment.title}' is for {segment.mechanism}, and the file has no such "
                f"segment for {mechanism}. Its subsoils are taken for that too."
            )
            chosen.warnings.append(Notice("segment-of-other-mechanism", text))
        if line and (distance := segment.distance(line) or 0.0) > _NEAR:
            text = f"segment '{segment.title}' lies {distance:.0f} m from the surveyed line."
            chosen.warnings.append(Notice("segment-elsewhere", text))
    return chosen


def _unnamed(model: SoilModel, line: Sequence[tuple[float, float]] | None) -> list[Segment]:
    """The nearest of each mechanism to a surveyed line, or the only ones."""
    found = list(model.segments)
    if line:
        apart = [(distance, it) for it in found if (distance := it.distance(line)) is not None]
        near = [(distance, it) for distance, it in apart if distance <= _NEAR]
        found = [
            each
            for distance, each in near
            if distance == min(other for other, it in near if it.mechanism == each.mechanism)
        ]
    if not found or len(found) > len({each.mechanism for each in found}):
        titles = list(dict.fromkeys(each.title for each in found or model.segments))
        more = ", and others that `talud site` lists" if len(titles) > 20 else ""
        raise InputError(f"it is not given. Name one of: {', '.join(titles[:20])}{more}.")
    return found


def _one(found: Sequence[Segment], mechanism: str) -> Segment:
    own = [each for each in found if each.mechanism == mechanism] or found
    if len({each.subsoils for each in own}) > 1:
        raise InputError(
            f"{len(own)} segments have this name, with the models "
            f"{listed(repr(each.model) for each in own)}. Name the model."
        )
    return own[0]
