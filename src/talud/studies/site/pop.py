"""A POP for each layer of a section, from a cone test in it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import expect
from talud.notices import Notice, placed
from talud.ranges import RANGES, refuse_impossible, unusual
from talud.results import INTERNAL, Result
from talud.section import Layer, Section, Shansep
from talud.section.values import mean_of
from talud.studies.site.cone import Cone
from talud.studies.site.cone_doubts import correction_doubts, gauge_doubts, ground_doubts
from talud.studies.site.cone_factor import DEFAULT_FACTOR, DEFAULT_VARIATION
from talud.studies.site.series import Fitted
from talud.studies.site.vertical import Band, Vertical

MARGIN = 0.15  # m on both sides of a boundary, where the cone feels two layers
YIELD_VARIATION = 0.85  # V(σ'y) over V(su)
_LEAST_READINGS = 5
_LEAST_COVERED = 0.5  # of the part of a layer that could count
_SAND = 2000.0  # kPa; soft clay and peat stay far under this
_MIXED = 0.2  # the share of readings in sand from which a layer gets no POP
_UNEVEN = 1.5  # the yield stress that one half of a layer asks, over that of the other


@dataclass(frozen=True)
class LayerPop:
    """Without a `pop`, `message` says why. The stresses are means over the readings that count."""

    soil: str
    top: float
    bottom: float
    layer: Layer = field(metadata=INTERNAL, repr=False)
    pop: Fitted | None = None
    message: str = ""
    readings: int = 0
    strength_ratio: float | None = None
    strength_exponent: float | None = None
    effective_stress: float | None = None
    net_resistance: float | None = None


@dataclass(frozen=True, eq=False)
class Readings:
    """Along the cone. `pop` is NaN where a reading does not count."""

    level: Floats
    net_resistance: Floats
    effective_stress: Floats
    pop: Floats


@dataclass(frozen=True)
class ConePop(Result):
    """The layers at `x`, from the top down, and the `cone_factor` that was used."""

    cone: Cone
    x: float
    surface_level: float
    phreatic_level: float | None
    cone_factor: dict[str, float]
    layers: tuple[LayerPop, ...]
    warnings: tuple[str, ...]
    section: Section = field(metadata=INTERNAL, repr=False)
    readings: Readings = field(metadata=INTERNAL, repr=False)


def yield_stress(
    net_resistance: ArrayLike, effective: ArrayLike, ratio: float, exponent: float, factor: float
) -> Floats:
    """σ'y = σ'v (su/(S σ'v))^(1/m), with su = qnet/Nkt."""
    stress, strength = np.asarray(effective), np.maximum(net_resistance, 0) / factor
    return np.asarray(stress * (strength / (ratio * stress)) ** (1 / exponent))


def cone_pop(
    cone: Cone,
    section: Section,
    x: float,
    *,
    cone_factor: float | None = None,
    variation: float | None = None,
) -> ConePop:
    """The POP that a cone at `x` gives each layer with a `Shansep` strength.

    The section gives the layers, their mean weights, S and m, and the daily water. Its own states
    are not used. `cone_factor` is Nkt, by default 20, with a `variation` of by default 0.25.
    """
    expect("The cone", cone, Cone, "Give read_cone(path).")
    expect("The section", section, Section, "Give project.scenarios[0].section.")
    factor, spread, doubts = _chosen_factor(cone_factor, variation)
    if cone.ground_level is None:
        raise InputError("the cone test has no ground level. Give it, as --ground-level.")
    vertical, level = Vertical(section, x), cone.ground_level - cone.depth
    doubts += [*vertical.doubts(), *ground_doubts(cone, cone.ground_level, vertical)]
    total, effective = vertical.stresses(level)
    readings = Readings(
        level, cone.total_resistance - total, effective, np.full_like(level, np.nan)
    )
    layers = []
    for band in vertical.bands:
        layer, own = _layer_pop(band, vertical, readings, factor, spread)
        place = f"{layer.soil}, from {band.top:z.2f} to {band.bottom:z.2f}"
        doubts += [placed(place, each) for each in own]
        layers.append(layer)
    used = np.isfinite(readings.pop)
    if fitted := [(it.net_resistance, it.soil) for it in layers if it.net_resistance is not None]:
        doubts += correction_doubts(cone, used, readings.net_resistance)
        doubts += gauge_doubts(cone, *min(fitted))
    else:
        doubts.append(Notice("no-pop", f"no layer at x = {x:g} gets a POP."))
    return ConePop(
        cone,
        x,
        vertical.surface,
        vertical.phreatic,
        {"mean": factor, "variation": spread},
        tuple(layers),
        (*cone.warnings, *doubts),
        vertical.stage,
        readings,
    )


def _chosen_factor(
    factor: float | None, variation: float | None
) -> tuple[float, float, list[Notice]]:
    doubts, defaults = [], []
    for key, given, quantity, default in (
        ("cone factor", factor, "site.cone_factor", DEFAULT_FACTOR),
        ("variation of the cone factor", variation, "site.cone_variation", DEFAULT_VARIATION),
    ):
        if given is None:
            defaults.append(f"the {key} is {default:g}")
        else:
            refuse_impossible(f"the {key}", given, quantity)
            doubts += unusual(f"the {key}", given, quantity)
    if defaults:
        text = f"by default, {' and '.join(defaults)}. Pairs of qnet and su give your own."
        doubts.append(Notice("default-cone-factor", text))
    return factor or DEFAULT_FACTOR, DEFAULT_VARIATION if variation is None else variation, doubts


def _layer_pop(
    band: Band, vertical: Vertical, readings: Readings, factor: float, variation: float
) -> tuple[LayerPop, list[Notice]]:
    """Also fills in the POP of the readings that count."""
    strength = band.layer.soil.strength
    empty = LayerPop(band.layer.soil.name, band.top, band.bottom, band.layer)
    if not isinstance(strength, Shansep):
        return replace(empty, message="has no strength_ratio"), []
    ratio, exponent = mean_of(strength.strength_ratio), mean_of(strength.strength_exponent)
    top, bottom = band.top - MARGIN, band.bottom + MARGIN
    if top <= bottom:
        return _without_pop(empty, "too thin")
    if min(ratio, exponent) < 0.05:
        return _without_pop(empty, "S or m is about 0")
    # Suction makes a dry crust far stronger than its POP would, so Nkt does not hold there.
    if vertical.phreatic is not None and (top := min(top, vertical.phreatic)) <= bottom:
        return _without_pop(empty, "above the daily water")
    used = (bottom <= readings.level) & (readings.level <= top) & (readings.effective_stress > 0)
    if used.sum() < _LEAST_READINGS:
        return _without_pop(empty, f"fewer than {_LEAST_READINGS} readings")
    qnet, stress = readings.net_resistance[used], readings.effective_stress[used]
    if (share := float((qnet > _SAND).mean())) > _MIXED:
        return _without_pop(empty, f"{share:.0%} reads over {_SAND / 1000:g} MPa, as sand does")
    pops = readings.pop[used] = yield_stress(qnet, stress, ratio, exponent, factor) - stress
    # The median, as a lens of sand or a piece of wood would lift the mean.
    median = float(np.median(pops))
    pop = Fitted.of(median, YIELD_VARIATION * variation * float(stress.mean() + median))
    layer = replace(
        empty,
        pop=pop,
        readings=int(used.sum()),
        strength_ratio=ratio,
        strength_exponent=exponent,
        effective_stress=float(stress.mean()),
        net_resistance=float(qnet.mean()),
    )
    return layer, [
        *_cover_doubts(readings.level[used], top - bottom),
        *_pop_doubts(pop, median),
        *_layer_doubts(pops, float(stress.mean())),
    ]


def _without_pop(layer: LayerPop, reason: str) -> tuple[LayerPop, list[Notice]]:
    return replace(layer, message=reason), [Notice("no-pop", f"it gets no POP: {reason}.")]


def _cover_doubts(levels: Floats, thickness: float) -> Iterator[Notice]:
    covered = len(levels) * float(np.median(np.abs(np.diff(levels))))
    if covered < _LEAST_COVERED * thickness:
        text = f"the readings cover only {covered:.2f} of {thickness:.2f} m."
        yield Notice("layer-partly-read", text)


def _pop_doubts(pop: Fitted, median: float) -> Iterator[Notice]:
    if median <= 0:
        yield Notice(
            "weaker-than-normal",
            f"the cone gives a POP of {median:.1f} kPa, which is taken as 0. So the soil is "
            "weaker there than the project has it, even without a POP. Check S, the unit weights, "
            "the cone factor, and whether the layer is still consolidating.",
        )
    elif pop.std > pop.mean:
        yield Notice(
            "scattered-values",
            f"the POP of {pop.mean:.1f} kPa is less than its spread of {pop.std:.1f}, so the cone "
            "says little about it. Oedometer tests tell more.",
        )
    elif not RANGES["pop"].is_usual(pop.mean):
        yield Notice(
            "unusual-value",
            f"a POP of {pop.mean:.0f} kPa is unusually high. Compare the layers with the cone, and "
            "check S and the cone factor.",
        )


def _layer_doubts(pops: Floats, stress: float) -> Iterator[Notice]:
    upper, lower = (max(float(np.median(half)), 0) for half in np.array_split(pops, 2))
    if stress + max(upper, lower) > _UNEVEN * (stress + min(upper, lower)):
        yield Notice(
            "layer-not-uniform",
            f"the POP is {upper:.0f} kPa in the upper half and {lower:.0f} in the lower. Compare "
            "the layers with the cone, and split this one.",
        )
