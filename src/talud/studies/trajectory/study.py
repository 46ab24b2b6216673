"""Computing the sections of a trajectory."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from talud.assumptions import Assumption
from talud.errors import InputError
from talud.expected import expect
from talud.notices import Notice, from_record, placed
from talud.standards import scenario_weights
from talud.standards.normal import index_of
from talud.studies.runner import Batch, Outcome, Store, Unread, run_all
from talud.studies.trajectory.calculations import annual_record
from talud.studies.trajectory.influences import Influences
from talud.studies.trajectory.model import Source, Stretch, Trajectory
from talud.studies.trajectory.overview import section_assumptions, with_overview
from talud.studies.trajectory.piping_norm import idle_norm, with_assumed_norm
from talud.studies.trajectory.result import ScenarioResult, SectionResult, TrajectoryAssessment
from talud.studies.trajectory.totals import assembled
from talud.studies.trajectory.within_section import idle_lengths, with_length_effect

GIVEN = "given"


def assess_trajectory(
    trajectory: Trajectory,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: Store | None = None,
    prepare: Callable[[], object] | None = None,
    progress: Callable[[bool], object] | None = None,
) -> TrajectoryAssessment:
    """Compute and assemble all sections. The options are those of `run_all`.

    A section that fails does not raise: it leaves the result incomplete.
    """
    expect("The trajectory", trajectory, Trajectory, "Give read_trajectory(path).")
    sections = trajectory.covering()
    sources = [source for section in sections for source in section.sources]
    batch = run_all(
        annual_record,
        (Unread(each.load, each.elsewhere) for each in sources if each.load),
        workers=workers,
        scheduler=scheduler,
        store=store,
        prepare=prepare,
        progress=progress,
    )
    scenarios = _scenarios(sources, batch)
    results = [
        _section(trajectory, section, [next(scenarios) for _ in section.sources])
        for section in sections
    ]
    seconds = math.fsum(each.value["seconds"] for each in batch.outcomes if each.value)
    soils = {name for it in batch.outcomes if it.value for name in it.value.get("soils", ())}
    idle = [
        Notice("no-effect", f"spreads.{name} has no effect, as no estimate has that soil.")
        for name in trajectory.spread_soils
        if name not in soils
    ]
    idle += [*idle_lengths(trajectory, results), *idle_norm(trajectory, results)]
    trajectory = replace(trajectory, warnings=(*trajectory.warnings, *idle))
    return replace(with_overview(trajectory, assembled(trajectory, results)), seconds=seconds)


def _scenarios(sources: Sequence[Source], batch: Batch) -> Iterator[ScenarioResult]:
    outcomes = enumerate(batch.outcomes)
    for source in sources:
        known = ScenarioResult(source.name, source.weight)
        if source.load is None:
            yield replace(known, verdict=GIVEN, failure_probability=source.probability)
            continue
        number, outcome = next(outcomes)
        if number in batch.unread:
            yield replace(known, message=outcome.error or "It cannot be read.")
        else:
            yield _computed(replace(known, warnings=batch.notes[number]), outcome)


def _computed(known: ScenarioResult, outcome: Outcome) -> ScenarioResult:
    if (record := outcome.value) is None:
        return replace(known, message=f"{known.source}: {outcome.error}")
    estimate = record.get("estimate")
    return replace(
        known,
        estimated_failure_probability=estimate,
        estimated_reliability_index=None if estimate is None else index_of(estimate),
        verdict=record["verdict"],
        failure_probability=record["failure_probability"],
        factor_of_safety=record["factor_of_safety"],
        warnings=tuple(dict.fromkeys([*known.warnings, *from_record(record)])),
        assumptions=tuple(Assumption(**each) for each in record.get("assumptions", ())),
        influences=tuple(Influences(**each) for each in record.get("influences", ())),
    )


def _section(
    trajectory: Trajectory, section: Stretch, scenarios: list[ScenarioResult]
) -> SectionResult:
    result = SectionResult(
        name=section.name,
        mechanism=section.mechanism,
        start=section.start,
        end=section.end,
        length=section.end - section.start,
        status="ok",
        warnings=tuple(dict.fromkeys([*section.warnings, *_warnings(scenarios)])),
        scenarios=tuple(scenarios),
    )
    if errors := [section.error] if section.error else [s.message for s in scenarios if s.message]:
        return replace(result, status="failed", message=errors[0])
    if not section.relevant:
        return replace(result, status="not-relevant", failure_probability=0.0)
    if not scenarios and section.section_probability is None:
        message = "Nothing is given for it. Give a source, or the probability NR."
        return replace(result, status="missing", message=message)
    try:
        result = _from_cross_section(trajectory, section, result) if scenarios else result
    except InputError as error:
        return replace(result, status="failed", message=str(error))
    if section.section_probability is None:
        return result
    given = section.section_probability
    return replace(result, failure_probability=given, verdict=GIVEN)


def _from_cross_section(
    trajectory: Trajectory, stretch: Stretch, section: SectionResult
) -> SectionResult:
    weights = scenario_weights([each.weight for each in section.scenarios])
    parts = [each.failure_probability for each in section.scenarios]
    if not all(part is not None and 0 <= part <= 1 for part in parts):
        raise InputError("A scenario has no probability from 0 to 1. Check its input.")
    weighted = [weight * (part or 0) for weight, part in zip(weights, parts, strict=True)]
    probability = min(1.0, math.fsum(weighted))
    kinds = {each.verdict for each in section.scenarios}
    section = replace(
        section,
        cross_section_probability=probability,
        reliability_index=index_of(probability),
        verdict=kinds.pop() if len(kinds) == 1 else "mixed",
        assumptions=section_assumptions(section.scenarios),
        estimated_reliability_index=_estimate(section.scenarios, weights),
    )
    if stretch.section_probability is not None:
        return section
    return with_length_effect(trajectory, stretch, with_assumed_norm(trajectory, section), weighted)


def _estimate(scenarios: Sequence[ScenarioResult], weights: Sequence[float]) -> float | None:
    if all(each.estimated_failure_probability is None for each in scenarios):
        return None
    parts = (
        it.failure_probability if (own := it.estimated_failure_probability) is None else own
        for it in scenarios
    )
    return index_of(min(math.fsum(w * (p or 0) for w, p in zip(weights, parts, strict=True)), 1.0))


def _warnings(scenarios: Sequence[ScenarioResult]) -> Iterator[str]:
    """Unless all scenarios share a warning, it says whose it is."""
    for scenario in scenarios:
        for text in scenario.warnings:
            shared = all(text in other.warnings for other in scenarios)
            yield text if shared else placed(scenario.source, text)
