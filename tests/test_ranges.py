"""The table of ranges: its slips, its page, and the classes that refuse what it does."""

import math
import re
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.groundwater import Aquifer, Seepage
from talud.mechanisms.flooding import SlideSettings
from talud.probability import Lognormal, Normal
from talud.ranges import RANGES, refuse_impossible, unusual
from talud.section import (
    CharacteristicPoints,
    LineLoad,
    MohrCoulomb,
    Shansep,
    Soil,
    State,
    SuTable,
    UniformLoad,
    WaterLines,
)
from talud.section.plausible import value_doubts
from talud.section.values import Uncertain, check_range
from talud.stability import Constraints
from talud.standards import MaterialFactors, Requirement

PAGE = Path(__file__).parents[1] / "docs" / "ranges.md"


def said(quantity, number):
    try:
        refuse_impossible("key", number, quantity)
    except InputError as error:
        return f"refused: {error}"
    return "".join(f"warned: {each}" for each in unusual("key", number, quantity))


@pytest.mark.parametrize(
    ("quantity", "number", "message"),
    [
        ("cohesion", 5000, "warned: key is 5000, .* Pa: if so, write 5"),
        ("cohesion", -5, "refused: .* a wrong sign: if so, write 5"),
        ("cohesion", -9999, "refused: .* missing value"),
        ("pop", 9999, "warned: .* missing value"),
        ("unit_weight", 1800, "refused: .* kg/m³: if so, write 17.66"),
        ("unit_weight", 18000, "refused: .* N/m³: if so, write 18"),
        ("unit_weight", 1.8, "warned: .* t/m³: if so, write 17.66"),
        ("unit_weight", 8, "warned: .* under water"),
        ("friction_angle", 0.58, "warned: .* tangent or radians"),
        ("strength_ratio", 30, "refused: .* per cent: if so, write 0.3"),
        ("ocr", 25, "warned: .* give it as pop"),
        ("intrusion_length", 150, "refused: .* centimetres: if so, write 1.5"),
        ("inner_leakage_length", 1.25, "warned: .* thousands mark .* write 1250"),
        ("trajectory_length", 24.5, "refused: .* write 24500"),
        ("cover.thickness", 800, "refused: .* millimetres: if so, write 0.8"),
        ("piping.d70", 0.26, "refused: .* millimetres: if so, write 0.00026"),
        ("piping.d70", 260, "refused: .* micrometres: if so, write 0.00026"),
        ("piping.permeability", 26, "refused: .* m/day: if so, write 0.0003009"),
        ("overtopping_probability", 5000, "refused: .* return period"),
        ("cohesion", math.nan, "refused: .* Check it and its unit"),
        ("friction_angle", 70, "warned: .* Check it and its unit"),
    ],
)
def test_the_likely_slip_is_named(quantity, number, message):
    assert re.match(message, said(quantity, number))


@pytest.mark.parametrize("quantity", RANGES)
def test_what_is_usual_is_possible_and_passes(quantity):
    allowed = RANGES[quantity]
    bounds = allowed.usual or allowed.possible
    assert [said(quantity, each) for each in bounds] == ["", ""]


@pytest.mark.parametrize(
    ("quantity", "value", "message"),
    [
        ("pop", Lognormal(25, 0.3), "very little. If 0.3 is a share of the mean, give it as cov"),
        ("friction_angle", Lognormal(35, 1.5 * 35), "If 1.5 is the standard deviation"),
        ("strength_ratio", Lognormal(0.3, 0.2), "If 0.2 is a share of the mean"),
        ("cohesion", Lognormal(5, 1000), "std has the unit of the mean"),
        ("piping.exit_level", Normal(0.5, 10), "centimetres: if so, write 0.1"),
        ("pop", Uncertain(Lognormal(25, 8), characteristic=12000), "characteristic value of key"),
    ],
)
def test_a_spread_is_judged_too(quantity, value, message):
    (only,) = value_doubts("key", value, quantity)
    assert message in only


def test_a_spread_that_is_small_on_purpose_passes():
    assert value_doubts("key", Lognormal(25, 0.001), "pop") == []


def test_a_range_outside_the_table_gets_the_slips_of_its_unit():
    with pytest.raises(InputError, match=r"per cent: if so, write 0\.7"):
        check_range("the degree of consolidation", 70, 0, 1)


def seepage(kind="clay-on-sand", **options):
    points = CharacteristicPoints(-20, -3, 3, 20)
    given = {"level": 5, "mean_level": 0, "polder_level": 0} | options
    return Seepage(kind, points, aquifer=Aquifer("sand"), **given)


SAND = MohrCoulomb(0, 30)
OF_CLAY_DIKE = ("level", "intrusion_length", "phreatic_offset", "phreatic_fall", "berm_offset")
BUILDERS = {
    "unit_weight": lambda x: Soil("a", x, SAND),
    "unit_weight_above": lambda x: Soil("a", 18, SAND, unit_weight_above=x),
    "cohesion": lambda x: MohrCoulomb(x, 30),
    "friction_angle": lambda x: MohrCoulomb(0, x),
    "dilatancy": lambda x: MohrCoulomb(0, 30, x),
    "strength_ratio": lambda x: Shansep(x, 0.9),
    "strength_exponent": lambda x: Shansep(0.3, x),
    "table_strength": lambda x: SuTable([(0, 0), (100, x)]),
    "table_factor": lambda x: SuTable([(0, 0), (100, 30)], factor=x),
    **{key: lambda x, key=key: State(key, x) for key in ("pop", "ocr", "yield_stress")},
    "uniform_load": lambda x: UniformLoad(0, 1, x),
    "line_load": lambda x: LineLoad((0, 0), x),
    "outer_leakage_length": lambda x: Aquifer("sand", x, 100),
    "inner_leakage_length": lambda x: Aquifer("sand", 100, x),
    **{key: lambda x, key=key: seepage(**{key: x}) for key in (*OF_CLAY_DIKE, "toe_offset")},
    "entry_height": lambda x: seepage("sand-on-sand", entry_height=x),
    "exit_height": lambda x: seepage("sand-on-sand", exit_height=x),
    "daily_level_std": lambda x: seepage(daily_level_std=x),
    "daily_head_std": lambda x: seepage(intrusion_length=1, daily_head_std=x),
    "rupture_start": lambda x: seepage(intrusion_length=1, rupture="step", rupture_start=x),
    "pore_pressure_ratio": lambda x: WaterLines(pore_pressure_ratio=x),
    "water_unit_weight": lambda x: WaterLines(unit_weight=x),
    "partial_factor": lambda x: MaterialFactors(pop=x),
    "min_depth": lambda x: Constraints(min_depth=x),
    "trajectory_length": lambda x: Requirement(1e-3, x),
    "subsidence": lambda x: SlideSettings(subsidence=x),
    "minimum_crest_width": lambda x: SlideSettings(minimum_crest_width=x),
}


@pytest.mark.parametrize("quantity", BUILDERS)
def test_the_classes_refuse_just_what_the_table_does(quantity):
    low, high = RANGES[quantity].possible
    for inside, outside in ((low, low - 0.001), (high, high + 0.001)):
        BUILDERS[quantity](inside)
        with pytest.raises(InputError):
            BUILDERS[quantity](outside)


def page_row(quantity):
    allowed = RANGES[quantity]

    def span(bounds):
        return f"{bounds[0]:g} to {bounds[1]:g}" if bounds else ""

    usual = ("0, or " if allowed.zero else "") + span(allowed.usual)
    spread = f"std to {allowed.std:g}" if allowed.std else span(allowed.variation)
    return f"| `{quantity}` | {allowed.unit} | {span(allowed.possible)} | {usual} | {spread} |"


def test_the_page_shows_the_table():
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    rows = [line for line in lines if line.startswith("| `") and line.count("|") == 6]
    assert rows == list(map(page_row, RANGES))
