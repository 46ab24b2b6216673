import math
import re

import pytest
from scipy.stats import norm

from talud.errors import InputError
from talud.io.cover_table import read_cover_table
from talud.io.fragility import read_fragility_curve
from talud.io.points_table import holds_covers, read_points
from talud.io.project.overtopping import OvertoppingTable, read_overtopping
from talud.io.trajectory.ground import GroundTables
from talud.io.water_levels import read_level_statistics

CURVES = (
    "section_id,year,measure_id,hydraulicload,failure_probability\n"
    "7,2025,0,3,0.001\n7,2025,0,4,0.1\n7,2050,0,3,0.002\n7,2050,0,4,0.2\n"
    "8,2050,0,5,0.003\n8,2050,0,6,0.3\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="a.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def probabilities(path):
    read = read_fragility_curve(path)
    assert read.warnings == ()
    return {each.level: norm.sf(each.reliability_index) for each in read.curve.points}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("level [m+NAP];return_period [jaar]\n2,5;10\n3,5;100", -math.expm1(-0.01)),
        ("Waterstand (cm NAP);Overschrijdingsfrequentie [1/jaar]\n250;0,1\n350;0,01", 0.00995017),
        ("waarde,kans\n2.5,0.1\n3.5,0.01", 0.01),
        ("waterlevels,probability_exceedance [%]\n2.5,10\n3.5,1", 0.01),
    ],
)
def test_water_levels_of_other_programs(saved, text, expected):
    read = read_level_statistics(saved(text))
    assert (list(read.table.levels), read.warnings) == ([2.5, 3.5], ())
    assert read.table.probabilities[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "Waterlevel,Beta\n2,3\n3,1",
        f",water_level,failureprobability\n0,2,{norm.sf(3)}\n1,3,{norm.sf(1)}",
        "id;buitenwaterstand;β [-]\n7;2;3\n7;3;1",
    ],
)
def test_curves_of_other_programs(saved, text):
    assert probabilities(saved(text)) == pytest.approx({2: norm.sf(3), 3: norm.sf(1)})


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        (CURVES, "7,2050"),
        (CURVES, "7, 2050, 0"),
        (CURVES, "Year=2050,section_id=7"),
        ("vak;h;kans\nA+50;1;0,001\n;2;0,1\nb/2;3;0,002\n;4;0,2", "B/2"),
        ("run,level,pf\nx,3,0.1\ny,3,0.002\nx,4,0.5\ny,4,0.2", "y"),
        (",level,pf\n0,3,0.1\n1,4,0.5\n0,3,0.002\n1,4,0.2", "2"),
    ],
)
def test_an_id_chooses_the_curve(saved, text, chosen):
    assert probabilities(f"{saved(text)}#{chosen}") == pytest.approx({3: 0.002, 4: 0.2})


@pytest.mark.parametrize(
    ("text", "chosen", "message"),
    [
        (CURVES, "", "section_id,year after the name of the file, as in a.csv#7,2025. There are: "),
        (CURVES, "", "7,2025; 7,2050; 8,2050."),
        (CURVES, "#year=2050", "holds 2 curves with 'year=2050'"),
        (CURVES, "#9", "has no curve '9'"),
        ("id,level,beta\n7,2,3\n7,3,1", "#8", "has no curve '8'"),
        ("level,beta\n2,3\n3,1", "#8", "has one curve, without an id"),
    ],
)
def test_without_the_right_id_the_curves_are_listed(saved, text, chosen, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_fragility_curve(f"{saved(text)}{chosen}")


def test_statistics_of_two_places_are_never_merged(saved):
    path = saved("punt,level,probability\nA,2,0.1\nA,3,0.01\nB,2.5,0.05\nB,4,0.001")
    with pytest.raises(InputError, match="There are: A; B"):
        read_level_statistics(path)
    assert list(read_level_statistics(f"{path}#B").table.levels) == [2.5, 4]


def test_a_remark_is_no_id_and_a_name_may_hold_the_sign(saved):
    path = saved("level,beta,how\n1,5,FORM\n2,4,MC\n3,3,FORM\n4,2,MC", "a.csv#1")
    read = read_fragility_curve(path)
    assert (len(read.curve.points), read.warnings[0].code) == (4, "unused-columns")


def test_a_project_file_takes_an_id(saved):
    table = OvertoppingTable(curve="a.csv#8,2050")
    assert read_overtopping(table, saved(CURVES).parent)[0].curve == ((5, 0.003), (6, 0.3))


def test_soils_and_layers_with_units_and_in_dutch(saved):
    soils = saved(
        "Grondsoort;Volumegewicht [kN/m³];S;S sd;m;POP [MPa];POP std (kPa)\n"
        "klei;17;0,3;0,03;0,9;0,02;5"
    )
    layers = saved("Ondergrond;Grond;Bovenkant [cm NAP]\nA;Klei;-50", "b.csv")
    ground = GroundTables(soils, layers, ["A"])
    soil = ground.soil("klei")
    assert (soil.pop.mean, soil.pop.std, soil.strength_ratio.std) == (20, 5, 0.03)
    assert (ground.layers("A")[0].top, ground.warnings) == (-0.5, [])


def test_covers_and_points_with_units_and_in_dutch(saved):
    path = saved("Dikte [cm];phi (°);Cohesie [kPa];Volumegewicht;Taludhelling\n80;30;2;18;1:3")
    (cover,) = read_cover_table(path).covers
    assert (cover.thickness, cover.cohesion, holds_covers(path)) == (0.8, 2, True)
    path = saved("Dijk;Stabiliteitsfactor [-];Beta;Bermlengte [m];cohesie\nA;1,2;4,5;10;2")
    (point,) = read_points(path).points
    assert (point.case, point.berm_length, holds_covers(path)) == ("A", 10, False)
