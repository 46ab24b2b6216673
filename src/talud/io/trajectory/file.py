"""The keys of a trajectory file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from talud.errors import InputError
from talud.io.project.analysis import AnalysisTable
from talud.io.project.linked.tables import SoilModelLink
from talud.io.project.loads import TrafficTable
from talud.io.project.standard import RuleTable
from talud.io.project.table import Flag, Name, Table
from talud.io.project.water import WaterTable
from talud.io.values.names import fold
from talud.io.values.validation import ANY_CASE, Number, possible


class CorrelationTable(Table):
    length: Annotated[Number, possible("correlation_length")] | None = None
    residual: Annotated[Number, possible("residual_correlation")] = 0.0


def _by_variable(given: object) -> object:
    """A number stands for its length. TOML makes peat.pop without quotes a table in a table."""
    if not isinstance(given, dict):
        return given
    found: dict[str, object] = {}
    for name, value in given.items():
        nested = isinstance(value, dict) and value and not _is_correlation(value)
        for key, each in value.items() if nested else [("", value)]:
            if (variable := f"{name}.{key}" if nested else name) in found:
                raise InputError(f"'{variable}' is given twice. Remove one.")
            found[variable] = each if isinstance(each, dict) else {"length": each}
    return found


def _is_correlation(table: dict[str, object]) -> bool:
    return any(fold(key) in CorrelationTable.model_fields for key in table)


class MechanismTable(Table):
    length_effect: Annotated[Number, Field(ge=1, le=1e6)] | None = None
    correlated: Flag = False
    sensitive_fraction: Number | None = None
    independent_length: Number | None = None
    correlation_lengths: Annotated[dict[str, CorrelationTable], BeforeValidator(_by_variable)] = (
        Field(default_factory=dict)
    )


class ProfilesTable(Table):
    """The tables behind the rows with a profile, and the project keys that those rows share."""

    surface_lines: Name
    characteristic_points: Name | None = None
    layers: Name | None = None
    subsoils: SoilModelLink | None = None
    soils: Name | None = None
    water_side: Annotated[Literal["left", "right"], ANY_CASE] | None = None
    dike_soil: Name | None = None
    traffic: Flag | TrafficTable = False
    water: WaterTable | None = None
    analysis: AnalysisTable | None = None


class TrajectoryFile(Table):
    format: int
    name: str = ""
    signal_value: str | Number
    lower_limit: str | Number
    length: Number
    start: Annotated[Number, Field(ge=-1e7, le=1e7)] = 0.0
    sections: Name
    rule: Name | RuleTable | None = None
    stix_search: Name | None = None
    estimate: Flag = False
    spreads: dict[str, dict[str, Number | Name]] = Field(default_factory=dict)
    upper_rivers: Flag = False
    piping_norm: Annotated[Literal["lower-limit", "signal-value"], ANY_CASE] | None = None
    section_length_effect: Annotated[Literal["sum", "maximum"], ANY_CASE] = "sum"
    mechanisms: dict[str, MechanismTable] = Field(default_factory=dict)
    profiles: ProfilesTable | None = None
