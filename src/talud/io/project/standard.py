"""The requirement and the safety rule of a project file."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from talud.errors import at
from talud.io.project.level import beside
from talud.io.project.table import Flag, Name, Table
from talud.io.values.validation import Chance, Number, possible
from talud.standards import MaterialFactors, Requirement, SafetyRule, parse_norm, safety_rule


class RequirementTable(Table):
    norm: str | Number | None = None
    trajectory_length: Number | None = None
    budgets: dict[str, Annotated[Chance, possible("budget")]] = Field(default_factory=dict)
    upper_rivers: Flag = False
    overtopping_length_effect: Number | None = None

    def own_norm(self) -> float | None:
        with at("norm"):
            return None if self.norm is None else parse_norm(self.norm)

    def requirement(self, norm: float | None, length: float | None) -> Requirement | None:
        """None if the file has no requirement, and the caller no complete one."""
        changes = {"norm": norm, "trajectory_length": length}
        table = self.under({key: each for key, each in changes.items() if each is not None})
        if not self.given() and None in changes.values():
            return None
        table.need("norm", "trajectory_length", why="a requirement")
        return Requirement(**table.given())


class MaterialFactorsTable(Table):
    strength_ratio: Number = 1.0
    pop: Number = 1.0
    cohesion: Number = 1.0
    friction: Number = 1.0


class RuleTable(Table):
    name: Name | None = None
    file: Name | None = None
    model_factor: Number | None = None
    schematisation_factor: Number | None = None
    material_factors: MaterialFactorsTable | None = None


def read_rule_table(given: str | RuleTable | None, folder: Path) -> SafetyRule:
    if not isinstance(given, RuleTable):
        return safety_rule() if given is None else safety_rule(given)
    given.one_of(("name", "file"))
    if given.file is None:
        rule = read_rule_table(given.name, folder)
    else:
        from talud.io.calibration.rule_file import read_rule

        rule = read_rule(beside(folder, given.file))
        rule.require_mechanism("inner-slope")
    materials = given.material_factors
    return rule.with_factors(
        model_factor=given.model_factor,
        schematisation_factor=given.schematisation_factor,
        materials=MaterialFactors(**materials.given()) if materials else None,
    )
