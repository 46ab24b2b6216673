"""The index of the dry and the saturated dike together, against sampling of the waves too."""

from itertools import count, islice

from benchmarks.pages import table
from talud import assess
from talud.studies.probabilistic import combined, fragilities_of
from validation.dikes import Dike, as_project, kind_of, mirrored, varied_dike

DIKES = 7
MATTERS = 0.25  # the least that overtopping takes off β
_HEADER = (
    "dike",
    "Hm0 [m]",
    "overtopping per year",
    "β without",
    "saturated share",
    "β",
    "mirrored",
    "`--verify`",
    "difference",
)


def overtopping() -> str:
    return table(_HEADER, map(_row, islice(filter(_matters, count()), DIKES)))


def with_waves(dike: Dike) -> Dike:
    """Waves of 4% steepness that overtop the dike well below its design level."""
    freeboard = max(z for _, z in dike["surface"]) - dike["water"]["level"]["design"]
    height = round(0.75 * freeboard + 0.1, 2)
    return dike | {"overtopping": {"wave_height": height, "wave_period": round(4 * height**0.5, 1)}}


def _matters(number: int) -> bool:
    project = as_project(with_waves(varied_dike(number)))
    annual = combined(project, fragilities_of(project))
    return annual.overtopping.reliability_index_without - annual.reliability_index >= MATTERS


def _row(number: int) -> list[str]:
    dike = with_waves(varied_dike(number))
    result = assess(as_project(dike), verify=True)
    annual, check = result.probabilistic, result.verification.reliability_index
    mirror, parts = assess(as_project(mirrored(dike))).probabilistic, annual.overtopping
    return [
        f"{number}, {kind_of(number)}",
        f"{dike['overtopping']['wave_height']:.2f}",
        f"{parts.probability:.1e}",
        f"{parts.reliability_index_without:.2f}",
        f"{parts.saturated.share:.0%}",
        *(f"{each:.2f}" for each in (annual.reliability_index, mirror.reliability_index, check)),
        f"{annual.reliability_index - check:+.3f}",
    ]
