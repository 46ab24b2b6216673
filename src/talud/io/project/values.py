"""A number, or a distribution in its place."""

import dataclasses
import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from talud.errors import InputError, at
from talud.io.project.table import Count, Table
from talud.io.values.validation import ANY_CASE, Chance, Number
from talud.probability import (
    Distribution,
    ExceedanceTable,
    Gumbel,
    Lognormal,
    Normal,
    TruncatedNormal,
    Uniform,
    averaged_std,
    variance_reduction,
)
from talud.section.values import Uncertain, Value

_Size = Annotated[Number, Field(ge=-1e9, le=1e9)]
_Spread = Annotated[Number, Field(ge=0, le=1e9)]
_MOMENTS = ("mean", "std", "cov", "averaging")
_KEYS = {
    "lognormal": (*_MOMENTS, "shift"),
    "normal": _MOMENTS,
    "truncated-normal": (*_MOMENTS, "lower", "upper"),
    "uniform": ("lower", "upper"),
    "gumbel": ("mode", "scale"),
    "exceedance-table": ("levels", "probabilities"),
}
_LARGEST_COV = 3.0


def _not_per_cent(cov: float) -> float:
    if cov > _LARGEST_COV:
        raise InputError(
            f"{cov:g} is too large for a share of the mean. If it is per cent, write "
            f"{cov / 100:g}. If it is a standard deviation, give it as std."
        )
    return cov


class Averaging(Table):
    """CAL D. Without a thickness, all local variance averages out."""

    thickness: Number | None = None
    correlation_length: Number | None = None
    local_share: Number = 0.75
    tests: Count | None = None

    def applied(self, std: float) -> float:
        reduction = 0.0
        if self.thickness is not None or self.correlation_length is not None:
            self.need("thickness", "correlation_length", why="averaging over a layer")
            reduction = variance_reduction(self.thickness or 0, self.correlation_length or 0)
        return averaged_std(
            std, reduction=reduction, local_share=self.local_share, tests=self.tests
        )


class DistributionTable(Table):
    distribution: Annotated[
        Literal["lognormal", "normal", "truncated-normal", "uniform", "gumbel", "exceedance-table"],
        ANY_CASE,
    ] = "lognormal"
    mean: _Size = 0.0
    std: _Spread = 0.0
    cov: Annotated[Number, Field(ge=0), AfterValidator(_not_per_cent)] = 0.0
    averaging: Averaging | None = None
    shift: _Size = 0.0
    lower: _Size = -math.inf
    upper: _Size = math.inf
    mode: _Size = 0.0
    scale: _Spread = 0.0
    levels: tuple[Number, ...] = ()
    probabilities: tuple[Chance, ...] = ()
    characteristic: Number | None = None
    deterministic: Number | None = None

    def value(self) -> Value:
        own = self.given(("characteristic", "deterministic"))
        return Uncertain(self._distribution(), **own) if own else self._distribution()

    def _distribution(self) -> Distribution:
        kind, keys = self.distribution, _KEYS[self.distribution]
        others = [key for each in _KEYS.values() for key in each if key not in keys]
        self.refuse(others, f"in a {kind} distribution")
        if "mean" not in keys:
            self.need(*keys, why=f"a {kind} distribution")
        if kind == "uniform":
            return Uniform(self.lower, self.upper)
        if kind == "gumbel":
            return Gumbel(self.mode, self.scale)
        if kind == "exceedance-table":
            return ExceedanceTable(self.levels, self.probabilities)
        self.need("mean", self.one_of(("std", "cov")) or "std", why=f"a {kind} distribution")
        std = self.std or self.cov * abs(self.mean)
        if self.averaging:
            with at("averaging"):
                std = self.averaging.applied(std)
        if kind == "truncated-normal":
            return TruncatedNormal(self.mean, std, self.lower, self.upper)
        if kind == "normal" or (std == 0 and self.mean <= self.shift):
            return Normal(self.mean, std)
        return Lognormal(self.mean, std, self.shift)


Quantity = Number | DistributionTable


def value_of(key: str, quantity: float | DistributionTable) -> Value:
    with at(key):
        return quantity.value() if isinstance(quantity, DistributionTable) else quantity


def resolved(given: dict[str, Any]) -> dict[str, Any]:
    """Keys and values, with each distribution built."""
    return {key: value_of(key, each) for key, each in given.items()}


def written(value: Value) -> float | dict[str, Any]:
    """The inverse of `value_of`."""
    if isinstance(value, Uncertain):
        table = _written_distribution(value.distribution)
        own = {"characteristic": value.characteristic, "deterministic": value.deterministic}
        return table | {key: float(each) for key, each in own.items() if each is not None}
    return _written_distribution(value) if isinstance(value, Distribution) else float(value)


def _written_distribution(distribution: Distribution) -> dict[str, Any]:
    kind = distribution.kind.replace("_", "-")
    if kind not in _KEYS:
        raise InputError(f"A project file cannot hold a distribution of the kind '{kind}'.")
    table: dict[str, Any] = {} if kind == "lognormal" else {"distribution": kind}
    renamed = {"location": "mean", "scale": "std"} if kind == "truncated-normal" else {}
    for field in dataclasses.fields(distribution):
        if (value := getattr(distribution, field.name)) != field.default:
            table[renamed.get(field.name, field.name)] = value
    return table
