"""The study file of a calibration. docs/commands.md describes each key."""

from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from talud.errors import InputError, at
from talud.io.access.text import PathLike, as_path
from talud.io.calibration.points_table import holds_covers, read_points
from talud.io.cover_table import read_cover_table
from talud.io.editing.keys import Changes
from talud.io.project import read_project
from talud.io.project.table import Count, Name, Table, numbered
from talud.io.values.toml import read_toml, read_toml_as
from talud.io.values.validation import ANY_CASE, Number, Slope
from talud.mechanisms.cover import Cover
from talud.notices import Notice
from talud.stability import Method
from talud.standards import MaterialFactors
from talud.studies.calibration import Cloud, Settings, cover_cloud
from talud.studies.calibration.slopes import Berms, Case, Dike, cases_of, slope_cloud
from talud.studies.cover import cover_of
from talud.studies.probabilistic import missing_for_probability
from talud.studies.project import Project
from talud.studies.synthetic import DikeRanges, synthetic_dikes


@dataclass(frozen=True, kw_only=True)
class Study:
    """It holds `cases` of the inner slope, `covers`, or the `points` of a table.

    `files` are all that were read.
    """

    settings: Settings
    files: tuple[Path, ...]
    cases: tuple[Case, ...] = ()
    berms: Berms = field(default_factory=Berms)
    covers: tuple[Cover, ...] = ()
    points: Cloud | None = None
    warnings: tuple[str, ...] = ()

    def cloud(self, **running: Any) -> Cloud:
        """Compute the points. `running` holds the options of `run_all`, for the `cases`."""
        if self.cases:
            found = slope_cloud(self.cases, self.settings, self.berms, **running)
        else:
            found = self.points or cover_cloud(self.covers, self.settings)
        return replace(found, warnings=(*self.warnings, *found.warnings))


class _Listed(Table):
    file: Name
    labels: dict[str, str] = Field(default_factory=dict)


class _Draw(Table):
    count: Count
    seed: Count = 0
    dike_types: list[Annotated[str, ANY_CASE]] | None = None
    norms: list[str | Number] | None = None


_DRAWN: dict[str, Any] = {
    each.name: (tuple[Number, Number] if isinstance(each.default, tuple) else Number, each.default)
    for each in fields(DikeRanges)
    if each.name not in _Draw.model_fields
}
_DRAWN |= {
    name: (tuple[Slope, Slope], default) for name, (_, default) in _DRAWN.items() if "slope" in name
}
_Synthetic = create_model("_Synthetic", __base__=_Draw, **_DRAWN)


class _Berms(Table):
    lengths: list[Number] | None = None
    height_share: Number | None = None
    slope: Slope | None = None
    points_per_case: Count | None = None


class _Materials(Table):
    strength_ratio: Number | None = None
    pop: Number | None = None
    cohesion: Number | None = None
    friction: Number | None = None


class _Fit(Table):
    reference_index: Number | None = None
    range_of_interest: tuple[Number, Number] | None = None
    highest_index: Number | None = None
    highest_factor: Number | None = None
    seed: Count | None = None
    # pydantic before 2.10 keeps names that start with model_ for itself.
    factor: Annotated[
        Annotated[Literal["derived"], ANY_CASE] | Number | None, Field(alias="model_factor")
    ] = None
    material_factors: _Materials | None = None
    strengths: Annotated[Literal["characteristic", "mean"], ANY_CASE] | None = None


class _StudyFile(Table):
    format: int
    name: Name = "calibrated"
    mechanism: str | None = None
    projects: list[Name | _Listed] = Field(default_factory=list)
    synthetic: _Synthetic | None = None  # type: ignore[valid-type]
    covers: Name | None = None
    points: Name | None = None
    methods: list[str] = Field(default_factory=list)
    berms: _Berms | None = None
    fit: _Fit | None = None


def read_study(path: PathLike, *, changes: Changes | None = None) -> Study:
    """A study file; or a table of points or of covers, with the default settings.

    `changes` count as edits of a study file.
    """
    path = as_path(path)
    if path.suffix.lower() != ".toml":
        if changes:
            raise InputError(f"{path}: a table has no keys to change. Name it in a study file.")
        with at(path):
            of_covers = holds_covers(path)
        if not of_covers:
            return Study(settings=Settings.of(), files=(path,), points=read_points(path))
        return _with_covers(Study(settings=Settings.of("cover-sliding"), files=(path,)), path)
    if read_toml(path).keys() & {"soils", "cover", "requirement"}:
        raise InputError(
            f"{path}: this is a project file, and a calibration takes a study of many. "
            "Start from 'talud example calibration'."
        )
    file = read_toml_as(path, _StudyFile, changes)
    with at(path):
        return _study(file, path)


def _study(file: _StudyFile, path: Path) -> Study:
    settings = Settings.of(file.mechanism or ("cover-sliding" if file.covers else "inner-slope"))
    with at("fit"):
        settings = _settings(replace(settings, name=file.name), file.fit or _Fit())
    study = Study(settings=settings, files=(path,))
    if file.points:
        file.refuse(["projects", "synthetic", "covers", "methods", "berms"], "beside points")
        table = path.parent / file.points
        return replace(study, files=(path, table), points=read_points(table, settings.mechanism))
    listed = [
        _listed(place, each, path.parent, settings)
        for place, each in numbered("projects", file.projects)
    ]
    _refuse_doubles([each for each, _ in listed])
    study = replace(study, files=(path, *(each for each, _ in listed)))
    dikes = [dike for _, dike in listed]
    if settings.of_slope:
        study = _with_slopes(study, file, dikes)
    else:
        file.refuse(["synthetic", "methods", "berms"], "on cover sliding")
        covers = (replace(cover_of(each.project), name=each.name) for each in dikes)
        study = replace(study, covers=tuple(covers))
        study = _with_covers(study, path.parent / file.covers) if file.covers else study
    if not (study.cases or study.covers):
        raise InputError("the study has no cases. Give projects, [synthetic], covers or points.")
    return study


def _settings(settings: Settings, fit: _Fit) -> Settings:
    rule = settings.safety_format
    if fit.material_factors:
        given = fit.material_factors.given()
        rule = rule.with_factors(materials=MaterialFactors(**given))
    if isinstance(fit.factor, float | int):
        rule = rule.with_factors(model_factor=fit.factor)
    keys = ["reference_index", "range_of_interest", "highest_index", "highest_factor", "seed"]
    return replace(
        settings,
        safety_format=replace(rule, strengths=fit.strengths or rule.strengths),
        derive_model_factors=fit.factor == "derived",
        **fit.given(keys),
    )


def _listed(place: str, item: str | _Listed, folder: Path, settings: Settings) -> tuple[Path, Dike]:
    name, labels = (item, {}) if isinstance(item, str) else (item.file, item.labels)
    path = folder / name
    with at(place):
        if path.suffix.lower() == ".stix":
            raise InputError(
                f"{name} holds no norm or water level statistics. "
                "Make a project file of it with 'talud convert', and add them."
            )
        project = read_project(path)
        with at(path):
            if settings.of_slope:
                _check_slope(project)
            elif labels:
                raise InputError("labels have no effect on cover sliding. Remove them.")
            else:
                cover_of(project)
    return path, Dike(name, project, labels)


def _check_slope(project: Project) -> None:
    _ = project.weights, project.required()
    if missing := missing_for_probability(project):
        raise InputError(f"An annual probability needs {'; and '.join(missing)}.")


def _refuse_doubles(paths: list[Path]) -> None:
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"projects: {path.name} is listed twice. Remove one.")
        seen.add(path.resolve())


def _with_slopes(study: Study, file: _StudyFile, dikes: list[Dike]) -> Study:
    file.refuse(["covers"], "on the inner slope")
    with at("methods"):
        methods = list(dict.fromkeys(map(Method.named, file.methods)))
    with at("berms"):
        berms = Berms(**(file.berms.given() if file.berms else {}))
    draw: _Draw | None = file.synthetic
    if draw:
        ranges = {key: each for key, each in draw.given().items() if key not in ("count", "seed")}
        with at("synthetic"):
            drawn = synthetic_dikes(draw.count, seed=draw.seed, ranges=DikeRanges(**ranges))
        dikes = dikes + [Dike(each.project.name, each.project, each.labels) for each in drawn]
    text = "Synthetic dikes are no sample of real ones, and make no legal rule."
    warnings = (Notice("synthetic-dikes", text),) if draw else ()
    return replace(study, cases=tuple(cases_of(dikes, methods)), berms=berms, warnings=warnings)


def _with_covers(study: Study, path: Path) -> Study:
    table = read_cover_table(path)
    covers, files = (*study.covers, *table.covers), (*study.files, path)
    return replace(study, covers=covers, files=files, warnings=table.warnings)
