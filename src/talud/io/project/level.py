"""The outside water level: its statistics and its design value."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from talud.errors import InputError, at
from talud.io.project.table import Name, Table
from talud.io.project.values import DistributionTable, value_of
from talud.io.values.validation import Number, possible
from talud.probability import Distribution, Gumbel
from talud.standards import parse_norm

_LARGEST_SHIFT = 5.0  # m
# The fields of the distributions that are levels.
_LEVELS = ("mode", "mean", "shift", "location", "lower", "upper", "levels")


class LevelTable(Table):
    design: Number | None = None
    decimation_height: Annotated[Number, Field(gt=0), possible("decimation_height")] = 0.0
    exceedance: str | Number | None = None
    mode: Number = 0.0
    scale: Annotated[Number, Field(gt=0), possible("gumbel_scale")] = 0.0
    table: Name | None = None
    annual_maximum: DistributionTable | None = None
    shift: Annotated[Number, Field(ge=-_LARGEST_SHIFT, le=_LARGEST_SHIFT)] = 0.0


@dataclass(frozen=True)
class Level:
    """`design` is set where it does not follow from the statistics and the norm."""

    statistics: Distribution | None = None
    design: float | None = None
    warnings: tuple[str, ...] = ()

    def at_norm(self, norm: float | None) -> float | None:
        if self.design is not None or self.statistics is None:
            return self.design
        if norm is None:
            raise InputError(
                "there is no norm at which to take the design level. "
                'Add requirement = { norm = "1/3000", ... }, or give a design level.'
            )
        return float(self.statistics.quantile(1 - norm))


def read_level(given: float | LevelTable | None, norm: float | None, folder: Path) -> Level:
    """A design level with a decimation height is exceeded with the probability `norm`."""
    if not isinstance(given, LevelTable):
        return Level(design=given)
    level = _unshifted(given, norm, folder)
    if not given.shift:
        return level
    design = None if level.design is None else level.design + given.shift
    return replace(level, statistics=_shifted(level.statistics, given.shift), design=design)


def _shifted(statistics: Any, shift: float) -> Distribution | None:
    if statistics is None:
        return None
    names = [each.name for each in fields(statistics) if each.name in _LEVELS]
    moved = {name: np.add(getattr(statistics, name), shift).tolist() for name in names}
    shifted: Distribution = replace(statistics, **moved)
    return shifted


def _unshifted(given: LevelTable, norm: float | None, folder: Path) -> Level:
    if given.given(("mode", "scale")):
        given.need("mode", "scale", why="a Gumbel distribution")
    kind = given.one_of(("decimation_height", "mode", "table", "annual_maximum"))
    if kind == "decimation_height":
        given.need("design", why="a decimation height")
        if given.exceedance is not None:
            with at("exceedance"):
                norm = parse_norm(given.exceedance)
        if norm is None:
            raise InputError(
                "the design level belongs to a norm, but there is none. "
                'Add requirement = { norm = "1/3000", ... }, or exceedance = "1/3000" here.'
            )
        return Level(Gumbel.from_design_level(given.design or 0, given.decimation_height, norm))
    given.refuse(["exceedance"], "without a decimation_height")
    if kind == "mode":
        return Level(Gumbel(given.mode, given.scale), given.design)
    if given.table is not None:
        from talud.io.curves.water_levels import read_level_statistics

        with at("table"):
            read = read_level_statistics(beside(folder, given.table))
        return Level(read.table, given.design, read.warnings)
    if given.annual_maximum is not None:
        given.annual_maximum.refuse(("characteristic", "deterministic"), "in annual_maximum")
        statistics = value_of("annual_maximum", given.annual_maximum)
        assert isinstance(statistics, Distribution)
        return Level(statistics, given.design)
    given.need("design", why="a level without statistics")
    return Level(design=given.design)


def beside(folder: Path, name: str) -> Path:
    """A file that the project file refers to, also when that was typed on Windows."""
    return folder / name.replace("\\", "/")
