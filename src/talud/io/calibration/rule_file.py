"""A calibrated safety rule as a TOML file, which `--rule` accepts."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Annotated, Any, Literal

from pydantic import Field

from talud.errors import InputError, at
from talud.expected import expect
from talud.io.access.output import write_text
from talud.io.access.text import PathLike
from talud.io.values.names import fold
from talud.io.values.toml import FORMAT, read_toml_as
from talud.io.values.validation import ANY_CASE, FileModel, Number
from talud.standards import RULES, MaterialFactors, ModelFactor, SafetyRule


class _ModelFactor(FileModel):
    value: Number
    uplift: Number | None = None
    drained: Number | None = None
    drained_uplift: Number | None = None


class _MaterialFactors(FileModel):
    strength_ratio: Number = 1.0
    pop: Number = 1.0
    cohesion: Number = 1.0
    friction: Number = 1.0


class _RuleFile(FileModel):
    format: int
    name: Annotated[str, Field(min_length=1)]
    mechanism: str = "inner-slope"
    source: str = ""
    slope: Annotated[Number, Field(gt=0)]
    intercept: Number
    strengths: Annotated[Literal["characteristic", "mean"], ANY_CASE] = "characteristic"
    schematisation_factor: Number = 1.0
    calibrated_on: Annotated[Literal["undrained", "drained"], ANY_CASE] | None = None
    calibrated_range: tuple[Number, Number] | None = None
    # pydantic before 2.10 keeps names that start with model_ for itself.
    by_method: Annotated[
        dict[str, Number | _ModelFactor], Field(alias="model_factors", min_length=1)
    ]
    material_factors: _MaterialFactors | None = None
    material_factors_by_soil: dict[str, _MaterialFactors] = Field(default_factory=dict)


def read_rule(path: PathLike) -> SafetyRule:
    """The rule in a rule file."""
    file = read_toml_as(path, _RuleFile)
    with at(path):
        _check_name(file.name)
        return SafetyRule(
            name=file.name,
            mechanism=file.mechanism,
            source=file.source,
            slope=file.slope,
            intercept=file.intercept,
            strengths=file.strengths,
            schematisation_factor=file.schematisation_factor,
            calibrated_on=file.calibrated_on,
            calibrated_range=file.calibrated_range,
            model_factors={
                method: _model_factor(f"model_factors.{method}", factor)
                for method, factor in file.by_method.items()
            },
            materials=_materials("material_factors", file.material_factors),
            materials_by_soil={
                kind: _materials(f"material_factors_by_soil.{kind}", factors)
                for kind, factors in file.material_factors_by_soil.items()
            },
        )


def write_rule(path: PathLike, rule: SafetyRule, *, inputs: Iterable[PathLike]) -> None:
    """Write a calibrated rule so that `read_rule` gives it back."""
    import tomlkit

    expect("rule", rule, SafetyRule, "Give one, such as calibration.rule.")
    _check_name(rule.name)
    if rule.slope == 0 or rule.schematisation_factor is None or not rule.model_factors:
        raise InputError(
            f"The rule {rule.name} cannot be saved. "
            "Give it a slope, a model factor and a schematisation factor."
        )
    values = {
        "format": FORMAT,
        "name": rule.name,
        "mechanism": rule.mechanism,
        "source": rule.source or None,
        "slope": rule.slope,
        "intercept": rule.intercept,
        "strengths": rule.strengths,
        "schematisation_factor": rule.schematisation_factor,
        "calibrated_on": rule.calibrated_on,
        "calibrated_range": rule.calibrated_range,
        "model_factors": {
            method: factor.value if factor == ModelFactor(factor.value) else _given(asdict(factor))
            for method, factor in rule.model_factors.items()
        },
        "material_factors": asdict(rule.materials),
        "material_factors_by_soil": {
            kind: asdict(factors) for kind, factors in rule.materials_by_soil.items()
        }
        or None,
    }
    heading = "# A safety rule: damage factor = slope * reliability index + intercept\n"
    write_text(path, heading + tomlkit.dumps(_given(values)), inputs=inputs)


def _check_name(name: str) -> None:
    """Results record a rule by its name, so a file may not pass for a published rule."""
    if fold(name) in RULES:
        raise InputError(f"name: '{name}' is a published rule. Give this one a name of its own.")


def _model_factor(key: str, factor: float | _ModelFactor) -> ModelFactor:
    with at(key):
        if isinstance(factor, _ModelFactor):
            return ModelFactor(**factor.model_dump())
        return ModelFactor(factor)


def _materials(key: str, factors: _MaterialFactors | None) -> MaterialFactors:
    with at(key):
        return MaterialFactors(**(factors.model_dump() if factors else {}))


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
