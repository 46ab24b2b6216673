import math
import re

import pytest
from openpyxl import Workbook
from scipy.stats import norm

from talud.errors import InputError
from talud.io.calibration.points_table import holds_covers, read_points
from talud.io.cover_table import read_cover_table
from talud.io.curves.fragility_file import read_fragility_curve, write_fragility_curve
from talud.io.curves.water_levels import read_level_statistics
from talud.io.project.overtopping import OvertoppingTable, read_overtopping
from talud.io.tables.reader import read_table
from talud.io.trajectory import cells
from talud.io.trajectory.ground import LayerRows, SoilRows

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
    soils = SoilRows(soils)
    soil = soils.soil("klei")
    assert (soil.pop.mean, soil.pop.std, soil.strength_ratio.std) == (20, 5, 0.03)
    (row,) = read_table(saved("subsoil\nA", "c.csv"), required=["subsoil"]).rows
    ground = LayerRows(layers, soils, [row])
    assert (ground.keys(row, "klei", None)["layers"][0].top, ground.warnings) == (-0.5, [])


def test_covers_and_points_with_units_and_in_dutch(saved):
    path = saved("Dikte [cm];phi (°);Cohesie [kPa];Volumegewicht;Taludhelling\n80;30;2;18;1:3")
    (cover,) = read_cover_table(path).covers
    assert (cover.thickness, cover.cohesion, holds_covers(path)) == (0.8, 2, True)
    path = saved("Dijk;Stabiliteitsfactor [-];Beta;Bermlengte [m];cohesie\nA;1,2;4,5;10;2")
    (point,) = read_points(path).points
    assert (point.case, point.berm_length, holds_covers(path)) == ("A", 10, False)


def levels(path):
    table = read_level_statistics(path).table
    return dict(zip(table.levels, table.probabilities, strict=True))


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


BY_PERIOD = {2.5: -math.expm1(-0.1), 3.5: -math.expm1(-0.001)}


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        ("h [m+NAP];T [jaar]\n2,5;10\n3,5;1000", ""),
        ("WaterLevel,FrequencyPerYear\n2.5,0.1\n3.5,0.001", ""),
        ("Lokale waterstand h (m+NAP);Overschr. freq.\n2.5;1/10\n3.5;1/1000", ""),
        ("level [cm NAP]  return_period (jaar)\n  250   10\n  350 1000\n", ""),
        ("year;level;return_period\n1995;2.5;10\n1953;3.5;1000", ""),
        ("Waterstand 2050;Terugkeertijd\n2.5;10\n3.5;1000", ""),
        ("Terugkeertijd;2023;2100\n10;2;2.5\n100;3;\n1000;3.2;3.5", "#2100"),
        ("Terugkeertijd;Lobith;Tiel [cm]\n10;9;250\n1000;11;350", "#tiel"),
        ("Terugkeertijd;Waterstand (2023);Waterstand (2100)\n10;2;2.5\n1000;3;3.5", "#2100"),
        ("T;Waterstand;Waterstand 2100 [cm]\n10;2;250\n1000;3;350", "#2100"),
        ("T;level_2023_cm;level_2100_cm\n10;200;250\n1000;300;350", "#2100"),
        ("T;h2023;h2100\n[jaar];[m];[cm]\n10;2;250\n1000;3;350", "#2100"),
        ("level;frequency G;frequency W\n2.5;0.01;0.1\n3.5;1e-4;1e-3", "#W"),
        ("vak;T;G;W\n1;10;1;2\n1;1000;2;3\n2;10;2;2.5\n2;1000;3;3.5", "#W,2"),
        ("Locatie;T10;T1000\n;cm;cm\nA;250;350", "#A"),
        ("Locatie;Jaar;T10;T1000\nA;2023;2;3\nA;2100;2.5;3.5", "#row3"),
        ("Locatie;T10;T=1.000\nA;2;3\nB;2,5;3,5", "#B"),
        ("Waterstand T10 [cm];Waterstand T1000 [cm]\n250;350", ""),
    ],
)
def test_layouts_of_water_levels(saved, text, chosen):
    assert levels(f"{saved(text)}{chosen}") == pytest.approx(BY_PERIOD)


def test_water_levels_by_index_and_by_target_probability(saved):
    path = saved("year,water_level,beta\n2025,2,1\n2025,3,2\n2100,2.5,1\n2100,3.5,3")
    assert levels(f"{path}#2100") == pytest.approx({2.5: norm.sf(1), 3.5: norm.sf(3)})
    path = saved("Naam;X;h(1/100);h(1/10.000)\nA;155000;2;3\nB;155100;2.5;3.5")
    assert levels(f"{path}#B") == pytest.approx({2.5: 0.01, 3.5: 0.0001})


@pytest.mark.parametrize(
    ("text", "chosen", "message"),
    [
        ("id;level;kans\nA;2;0.1\nA;3;0.01\nB;2.5;0.05\nC;3.5;0.001", "", "There are: A; B; C."),
        ("locatie;level;kans\nA;2;0.1\nB;3;0.01", "", "holds 2 curves"),
        ("Locatie;T10;T100\nA;2;3\nB;4;5", "", "There are: A; B."),
        ("Locatie;T10;T100;T10;T100\nA;2;3;4;5", "", "has a return period twice"),
        ("Locatie,T10,T100\nA,2,5,3,5", "", "row 2 has more cells than the header"),
        ("Locatie;T10 [ft];T100 [ft]\nA;2;3", "", "'ft' is not known"),
        ("T;2023;2100\n10;2;3\n100;3;4", "", "as in a.csv#2023. There are: 2023; 2100."),
        ("T;2023;2100\n10;2;3\n100;3;4", "#2050", "There are: 2023; 2100."),
        ("T;2023;2100\n10;2;3\n100;3;4", "#2023,A", "'2023' is one curve. Remove ',A'."),
        ("T;2023 [ft];2100 [ft]\n10;2;3\n100;3;4", "#2023", "'ft' is not known"),
        ("level;probability density\n2;0.1\n3;0.01", "#density", "the header lacks probability"),
        ("level;beta\n2;4\n3;3\n4;1", "", "the probability does not fall"),
        ("probability level in cm\n0.1 200\n0.01 300", "", "more words than the rows have numbers"),
    ],
)
def test_water_levels_that_are_refused(saved, text, chosen, message):
    with pytest.raises(InputError, match=re.escape(message)):
        levels(f"{saved(text)}{chosen}")


def test_an_id_chooses_the_worksheet(tmp_path):
    header = ["vak", "level", "pf"]
    path = workbook(
        tmp_path / "a.xlsx",
        piping=[header, [7, 3, 0.5], [7, 4, 0.6]],
        STBI=[header, [7, 3, 0.001], [7, 4, 0.1], [8, 3, 0.002], [8, 4, 0.2]],
    )
    assert probabilities(f"{path}#piping") == pytest.approx({3: 0.5, 4: 0.6})
    assert probabilities(f"{path}#stbi,8") == pytest.approx({3: 0.002, 4: 0.2})
    assert [each.code for each in read_fragility_curve(path).warnings] == ["unread-sheets"]
    with pytest.raises(InputError, match=re.escape("as in a.xlsx#STBI,7. There are: 7; 8.")):
        read_fragility_curve(f"{path}#STBI")


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        ("Buitenwaterstand h [m+NAP];P(f|h)\n3;0,002\n4;0,2", ""),
        ("level;pf\n3;0.002\n3;0.002\n4;0.2", ""),
        ("level;Pf piping;Pf STBI [%]\n3;0.5;0.2\n4;0.6;20", "#STBI"),
        (
            CURVES.replace("\n8,", "\n7,").replace(",0,5,", ",1,5,").replace(",0,6,", ",1,6,"),
            "#7,2050,0",
        ),
        ("vak;level;pf\né;3;0.002\ne\u0301;4;0.2", ""),
    ],
)
def test_layouts_of_curves(saved, text, chosen):
    assert probabilities(f"{saved(text)}{chosen}") == pytest.approx({3: 0.002, 4: 0.2})


def test_the_ends_of_a_curve_as_programs_round_them(saved):
    text = "level;Reliability index (beta);pf\n1;inf;0\n2;4.5;0.0000\n3;;1.0000000000000002"
    points = read_fragility_curve(saved(text)).curve.points
    assert [each.reliability_index for each in points] == [math.inf, 4.5, -math.inf]
    with pytest.raises(InputError, match="disagree"):
        read_fragility_curve(saved("level;beta;pf\n1;2;0"))


def test_a_curve_is_not_written_over_a_table_that_was_read_by_id(saved):
    path = saved(CURVES)
    with pytest.raises(InputError, match="this is an input"):
        write_fragility_curve(
            path, read_fragility_curve(f"{path}#7,2050").curve, inputs=[f"{path}#7"]
        )
    assert path.read_text(encoding="utf-8") == CURVES


def test_an_overtopping_curve_has_the_headings_of_any_curve(saved):
    folder = saved("Peil [cm];Overslagkans [%]\n300;1\n400;50").parent
    table = OvertoppingTable(curve="a.csv")
    assert read_overtopping(table, folder)[0].curve == ((3, 0.01), (4, 0.5))


def test_a_slope_is_an_angle_or_a_ratio_by_its_unit_alone(saved):
    def angle(heading, cell):
        path = saved(f"dikte;phi;c;gamma;{heading}\n0.8;30;2;18;{cell}")
        return read_cover_table(path).covers[0].slope_angle

    assert (angle("Helling [°]", 20), angle("talud (1:n)", 1)) == (20, pytest.approx(45))
    with pytest.raises(InputError, match="may be 'slope_deg' or 'slope_ratio'"):
        angle("Helling", 3)


def test_a_table_of_sections_in_dutch(saved):
    def read(last):
        path = saved(f";Vaknaam;Van [km];Metrering tot (m);{last}\n0;A;1,25;1500;0,5")
        return cells.table_of(path, cells.REQUIRED, cells.OPTIONAL)

    (row,) = read("Kans [%]").rows
    assert [row.number(each) for each in ("start", "end", "probability")] == [1250, 1500, 0.005]
    with pytest.raises(InputError, match="may be 'probability' or 'section_probability'"):
        read("Faalkans [1/jaar]")
