"""A survey: its profiles, with the toes and the crest of each."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from talud.cli.common.output import print_table
from talud.cli.site.kinds import Options
from talud.cli.site.lines import comment, string
from talud.io.site.surveys import SurveyedDike, SurveyOverview, read_overview
from talud.io.surveys.profiles import looks_like_survey
from talud.notices import code_of

if TYPE_CHECKING:
    from talud.report.document import Document

OPTIONS = ("profile", "points", "water_side")
recognises = looks_like_survey

_HEADER = ("", "points", "width", "crest", "outer toe", "crest line", "berm", "inner toe", "ditch")


def read(path: Path, options: Options) -> SurveyOverview:
    return read_overview(path, options.profile, options.points, options.water_side)


def record(found: SurveyOverview) -> dict[str, Any]:
    return {"profiles": [_record(each) for each in found.dikes]}


def show(found: SurveyOverview) -> None:
    count = len(found.dikes)
    title = f"Survey of {count} profile{'s' * (count != 1)}; the crest is a level, the rest is x"
    print_table(title, [*_HEADER, ""], map(_row, found.dikes))


def paste(found: SurveyOverview) -> str:
    dike = max(found.dikes, key=lambda each: (bool(each.points), bool(each.profile)))
    keys = {"file": found.path.as_posix()} | ({"profile": dike.name} if found.has_several else {})
    if found.points_path:
        keys["characteristic_points"] = found.points_path.as_posix()
    table = ", ".join(f"{key} = {string(value)}" for key, value in keys.items())
    lines = [
        comment("For the top of a project file in this folder:"),
        f"surface = {{ {table} }}" if len(keys) > 1 else f"surface = {string(keys['file'])}",
    ]
    if "water-side" in map(code_of, dike.warnings):
        lines.append(comment('Add water_side = "left" or "right": see the warning.'))
    elif (points := dike.points) and points.detected:
        side = "left" if points.direction > 0 else "right"
        remark = f"  {comment('check this')}" if points.side_assumed else ""
        lines.append(f'water_side = "{side}"{remark}')
    return "\n".join(lines)


def draw(found: SurveyOverview) -> "Document":
    from talud.report.pages.site import survey_page

    return survey_page(found)


def _record(dike: SurveyedDike) -> dict[str, Any]:
    profile, points = dike.profile, dike.points
    return {
        "name": dike.name,
        "points": profile.points if profile else [],
        "start": profile and profile.start,
        "end": profile and profile.end,
        "characteristic_points": points and points.named(),
        "detected": points and points.detected,
        "fault": dike.fault or None,
    }


def _row(dike: SurveyedDike) -> list[str]:
    cells = [dike.name]
    if dike.profile:
        x, z = zip(*dike.profile.points, strict=True)
        cells += [str(len(x)), f"{x[-1] - x[0]:.1f}", f"{max(z):.2f}"]
    if (at := dike.points) is None:
        return [*cells, *[""] * (len(_HEADER) - len(cells)), "see the warning"]
    return [
        *cells,
        _span(at.outer_toe),
        _span(at.outer_crest, at.inner_crest),
        _span(at.berm_start, at.berm_end),
        _span(at.inner_toe),
        _span(*at.ditch[::3]) if at.ditch else "none",
        "detected" if at.detected else "from the survey",
    ]


def _span(*ends: float | None) -> str:
    return " to ".join(f"{x:.1f}" for x in ends if x is not None) or "none"
