"""The assessment for each value of one or two keys, and where its verdict turns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from talud.notices import Notice, as_record, code_of, from_record
from talud.results import INTERNAL, Result
from talud.stability.warm_up import load_kernels
from talud.studies.assessment import assess
from talud.studies.project import Project
from talud.studies.runner import Outcome, run_all


@dataclass(frozen=True)
class SweepPoint(Result):
    """`reliability_index` is that of the verdict, which is of this `analysis`. A calculation
    that failed has an `error` and no numbers."""

    values: dict[str, Any]
    factor_of_safety: float | None = None
    required_factor_of_safety: float | None = None
    reliability_index: float | None = None
    semi_probabilistic_index: float | None = None
    target_index: float | None = None
    analysis: str | None = None
    meets_standard: bool | None = None
    cautious_turns_verdict: bool = False
    warnings: tuple[str, ...] = ()
    error: str | None = None

    @property
    def margin(self) -> float:
        if self.reliability_index is None or self.target_index is None:
            return math.nan
        return self.reliability_index - self.target_index


@dataclass(frozen=True)
class Turn(Result):
    """The standard is met with the first key at `meets`, and not at `fails`, which is next to it.

    `at` is interpolated, if those are numbers. `others` has the value of the second key.
    """

    meets: Any
    fails: Any
    at: float | None
    others: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """In `results` the first key runs fastest. `notes` say what a change keeps as it was."""

    name: str
    keys: tuple[str, ...]
    results: tuple[SweepPoint, ...]
    turns: tuple[Turn, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    seconds: float
    # The number that each value of the first key stands for, if all do.
    positions: tuple[float, ...] | None = field(metadata=INTERNAL)
    is_logarithmic: bool = field(metadata=INTERNAL)

    def series(self) -> list[tuple[dict[str, Any], list[SweepPoint]]]:
        """The results for each value of the second key."""
        return _series(self.keys, self.results)

    def __repr__(self) -> str:
        return f"<Sweep of {' and '.join(self.keys)}: {len(self.results)} results>"


def sweep_projects(
    variants: Sequence[tuple[dict[str, Any], Project]],
    positions: Sequence[float] | None,
    *,
    is_logarithmic: bool = False,
    notes: Sequence[str] = (),
    **place: Any,
) -> Sweep:
    """Each variant has its values by key. `place` holds the options of `run_all`."""
    projects = [project for _, project in variants]
    outcomes = run_all(_assessed, projects, **{"prepare": load_kernels, **place}).outcomes
    results = tuple(_point(values, it) for (values, _), it in zip(variants, outcomes, strict=True))
    keys = tuple(variants[0][0])
    turns = (
        turn
        for others, own in _series(keys, results)
        for turn in _turns(keys[0], others, own, positions, is_logarithmic)
    )
    return Sweep(
        name=projects[0].name,
        keys=keys,
        results=results,
        turns=tuple(turns),
        notes=tuple(dict.fromkeys(notes)),
        warnings=(*_gathered(results), *_idle(keys, results)),
        seconds=sum(each.value["seconds"] for each in outcomes if each.value),
        positions=None if positions is None else tuple(positions),
        is_logarithmic=is_logarithmic,
    )


def described(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {shown(value)}" for key, value in values.items())


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:z.10g}" if isinstance(value, float) else str(value)


def _assessed(project: Project) -> dict[str, Any]:
    found = assess(project)
    assert found.semi_probabilistic is not None
    semi, deciding = found.semi_probabilistic, found.deciding
    analysis = "updated" if deciding is found.updated else "probabilistic"
    return {
        "factor_of_safety": semi.deciding.factor_of_safety,
        "required_factor_of_safety": semi.deciding.required_factor_of_safety,
        "reliability_index": found.reliability_index,
        "semi_probabilistic_index": semi.reliability_index,
        "target_index": found.target.reliability_index,
        "analysis": "semi-probabilistic" if deciding is semi else analysis,
        "meets_standard": found.meets_standard,
        "cautious_turns_verdict": found.cautious_turns_verdict,
        "seconds": found.seconds,
        **as_record(found.warnings),
    }


def _point(values: dict[str, Any], outcome: Outcome) -> SweepPoint:
    if (record := outcome.value) is None:
        return SweepPoint(values, error=outcome.error)
    numbers = {key: record[key] for key in record.keys() - {"seconds", *as_record(())}}
    return SweepPoint(values, **numbers, warnings=from_record(record))


def _series(
    keys: Sequence[str], results: Sequence[SweepPoint]
) -> list[tuple[dict[str, Any], list[SweepPoint]]]:
    groups: dict[str, tuple[dict[str, Any], list[SweepPoint]]] = {}
    for each in results:
        others = {key: each.values[key] for key in keys[1:]}
        groups.setdefault(repr(others), (others, []))[1].append(each)
    return list(groups.values())


def _turns(
    key: str,
    others: dict[str, Any],
    points: Sequence[SweepPoint],
    positions: Sequence[float] | None,
    is_logarithmic: bool,
) -> Iterator[Turn]:
    placed = sorted(zip(positions or range(len(points)), points, strict=True), key=lambda e: e[0])
    for (start, one), (end, other) in pairwise(each for each in placed if not each[1].error):
        if one.meets_standard == other.meets_standard:
            continue
        at, share = None, one.margin / (one.margin - other.margin)
        if positions and math.isfinite(share):
            at = start * (end / start) ** share if is_logarithmic else start + share * (end - start)
        meets, fails = (one, other) if one.meets_standard else (other, one)
        yield Turn(meets.values[key], fails.values[key], at, others)


def _gathered(results: Sequence[SweepPoint]) -> Iterator[str]:
    """A warning that all have stands as it is. Of the others, the first of each code says whose."""
    computed = [each for each in results if not each.error]
    owners: dict[str, list[tuple[SweepPoint, str]]] = {}
    for point in computed:
        for warning in point.warnings:
            if not all(warning in other.warnings for other in computed):
                owners.setdefault(code_of(warning), []).append((point, warning))
            elif point is computed[0]:
                yield warning
    for code, ((point, warning), *rest) in owners.items():
        more = len({id(each) for each, _ in rest} - {id(point)})
        also = f", and in {more} more of the results" if more else ""
        yield Notice(code, f"With {described(point.values)}{also}: {warning}")


def _idle(keys: Sequence[str], results: Sequence[SweepPoint]) -> Iterator[str]:
    for key in keys:
        others = [each for each in keys if each != key]
        outcomes = [
            {(it.factor_of_safety, it.reliability_index, it.target_index) for it in own}
            for _, own in _series([key, *others], results)
            if len(own) > 1 and not any(it.error for it in own)
        ]
        if outcomes and all(len(each) == 1 for each in outcomes):
            text = f"{key} changes no result. It may be replaced by a subsoil, or not be in use."
            yield Notice("no-effect", text)
