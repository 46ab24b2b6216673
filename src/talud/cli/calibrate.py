"""`talud calibrate`: a safety rule from a study, or from a table of points."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, chosen_changes
from talud.cli.common.exits import CALCULATION_FAILED
from talud.cli.common.output import (
    print_facts,
    print_line,
    print_table,
    report_error,
    warn,
)
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import (
    BatchOptions,
    running,
)
from talud.errors import InputError, at, suggest
from talud.formatting import format_factor, format_influence
from talud.notices import Notice

if TYPE_CHECKING:
    from talud.studies.calibration import Calibration

_MOST_GROUPS = 4


def calibrate(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A study (.toml), or a table of points or of covers."),
    ],
    write_rule: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the rule as a file for --rule.")
    ] = None,
    group: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Show all the fits by this label.")
    ] = None,
    settings: SetOption = None,
    *,
    batch: BatchOptions,
    reporter: Reporter,
) -> None:
    """Calibrate a semi-probabilistic rule on the reliability of many cases."""
    from talud.io.access.output import check_output
    from talud.io.calibration import rule_file
    from talud.io.calibration.study_file import read_study
    from talud.studies import calibration

    study = read_study(file, changes=chosen_changes(settings, file))
    if write_rule:
        check_output(write_rule, inputs=study.files)
    if study.cases:
        with batch.store() as store, running("Cases", len(study.cases), store) as progress:
            cloud = study.cloud(
                workers=batch.workers,
                scheduler=batch.scheduler,
                store=store,
                prepare=kernels.prepare,
                progress=progress,
            )
    elif batch != BatchOptions():
        raise InputError(
            "--workers, --scheduler and --out are for dikes with berms. Leave them out."
        )
    else:
        cloud = study.cloud()
    for each in cloud.failed:
        report_error(f"{each.case}: {each.message}")
    with at(file):
        result = calibration.calibrate(cloud, study.settings)
    warn(result.warnings)
    labels = {each.label for each in result.groups}
    if group is not None and group not in labels:
        warn(
            [
                Notice(
                    "no-effect",
                    f"--group: no label '{group}' splits the points. "
                    f"{suggest(group, sorted(labels))}",
                )
            ]
        )
    reporter.print(
        file, result, lambda it: _print(it, group if group in labels else None, write_rule)
    )
    if write_rule:
        rule_file.write_rule(write_rule, result.rule, inputs=study.files)
        reporter.wrote(write_rule)
    reporter.write(result, study=study)
    if result.failed:
        raise typer.Exit(CALCULATION_FAILED)


def _print(result: "Calibration", group: str | None, written: Path | None) -> None:
    print_facts(f"Damage factor = {_line(result.slope, result.intercept)}", _facts(result))
    print_line()
    indices = [f"F at {each:g}" for each in result.comparison[0].indices]
    berms = ["berm m"] if result.consequences else []
    header = ["", "damage factor", *indices, "too high", *berms]
    print_table(
        "Required factor of safety, and how often beta is put too high", header, _rules(result)
    )
    if result.consequences:
        own = result.consequences[0]
        print_line(
            f"  Berms are the mean of {own.compared} cases. By this rule {own.need_berm} need one, "
            f"and for {own.unsolved} none is enough."
        )
    if result.groups:
        print_line()
        title = f"By {group}" if group else "Groups that differ most"
        header = ["", "points", "beta offset", "damage factor"]
        print_table(title, header, _groups(result, group))
    print_line()
    command = "assess" if result.mechanism == "inner-slope" else "cover"
    if written:
        print_line(f"Next: talud {command} FILE --rule {written}")
    else:
        print_line(f"Next: --write-rule FILE saves this rule for `talud {command} --rule`.")


def _line(slope: float, intercept: float) -> str:
    # The rule is stored with four decimals. Rounding to those first shows it as its fit is shown.
    slope, intercept = round(slope, 4), round(intercept, 4)
    return f"{slope:.3f} beta {'-' if intercept < 0 else '+'} {abs(intercept):.3f}"


def _facts(result: "Calibration") -> Iterator[tuple[str, str]]:
    fit, (low, high) = result.fit, result.fit.damage_factor_interval
    counts = {
        "points over the cut-off": len(result.points) - fit.points,
        "cases out of range": len(result.outside),
        "cases failed": len(result.failed),
    }
    lost = "".join(f"; {count} {what}" for what, count in counts.items() if count)
    yield "20% quantile of", f"{fit.points} points of {fit.cases} cases{lost}"
    yield (
        f"At beta {result.reference_index:g}",
        f"{fit.damage_factor:.3f} (95%: {low:.3f} to {high:.3f}); "
        f"beta scatters by {fit.standard_error:.2f}",
    )
    yield "By mean probability", _line(fit.slope, fit.mean_probability_intercept)
    if result.influence:
        yield "Influence", format_influence(result.influence)
    if result.model_factors:
        yield "Model factor", ", ".join(_model_factors(result))
    if result.material_factors:
        named = (
            f"{key.replace('_', ' ')} {each:.2f}" for key, each in result.material_factors.items()
        )
        yield "Material factors", f"{', '.join(named)} (derived, not applied)"


def _model_factors(result: "Calibration") -> Iterator[str]:
    for method, derived in result.model_factors.items():
        used, drained = result.rule.model_factors[method], result.drained_model_factors.get(method)
        pairs = [(method, derived, used.value)]
        pairs += [("drained", drained, used.drained or used.value)] if drained else []
        for name, own, applied in pairs:
            yield f"{name} {own:.2f}" + (
                "" if abs(own - applied) < 0.005 else f" (rule has {applied:.2f})"
            )


def _rules(result: "Calibration") -> Iterator[list[str]]:
    lengths = {
        each.rule: "-" if each.mean_length is None else f"{each.mean_length:.1f}"
        for each in result.consequences
    }
    for number, each in enumerate(result.comparison):
        share = each.optimistic_share
        yield [
            each.rule if number else "this rule",
            _line(each.slope, each.intercept),
            *map(format_factor, each.required_factors or [None] * len(each.indices)),
            "-" if share is None else f"{share:.0%}",
            *([lengths.get(each.rule, "-")] if lengths else []),
        ]
    if lengths:
        yield ["probabilistic", *[""] * 5, lengths["probabilistic"]]


def _groups(result: "Calibration", label: str | None) -> Iterator[list[str]]:
    groups = [each for each in result.groups if each.label == label]
    if label is None:
        ranked = sorted(result.groups, key=lambda each: -abs(each.offset) * each.points**0.5)
        groups = ranked[:_MOST_GROUPS]
    for each in groups:
        line = _line(each.fit.slope, each.fit.intercept) if each.fit else "no fit of its own"
        yield [f"{each.label}: {each.value}", str(each.points), f"{each.offset:+.2f}", line]
