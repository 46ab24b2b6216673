import math
import re

import pytest
from openpyxl import Workbook

from talud.errors import InputError
from talud.io.tables.reader import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "a.csv", **options)

    return read


@pytest.mark.parametrize(
    ("heading", "wanted", "expected"),
    [
        ("q", "kPa", 250),
        ("q [MPa]", "kPa", 250_000),
        ("Q (kN/m²)", "MPa", 0.25),
        ("q [N/mm^2]", "kPa", 250_000),
        ("q_pa", "kPa", 0.25),
        ("q_kn_m3", "kN/m3", 250),
        ("q [N/m³]", "kN/m3", 0.25),
        ("q in cm", "m", 2.5),
        ("q, millimeter", "m", 0.25),
        ("q [km]", "m", 250_000),
        ("q [µm]", "mm", 0.25),
        ("q [cm t.o.v. N.A.P.]", "m+NAP", 2.5),
        ("q (NAP + m)", "m+NAP", 250),
        ("q m+NAP", "m+NAP", 250),
        ("q [cm]", "m+NAP", 2.5),
        ("q [cm -mv]", "m-mv", 2.5),
        ("q [°]", "degrees", 250),
        ("q (graden)", "deg", 250),
        ("q [rad]", "degrees", math.degrees(250)),
        ("q %", "-", 2.5),
        ("q [-]", "%", 25_000),
        ("q [1/jaar]", "1/year", 250),
        ("q (per year)", "1/year", 250),
        ("q [jr⁻¹]", "1/year", 250),
        ("q [%]", "1/year", 2.5),
        ("q [jaren]", "year", 250),
        ("q [m/dag]", "m/s", 250 / 86_400),
        ("q [m/s]", "m/day", 250 * 86_400),
        ("q [m3/m/s]", "l/s/m", 250_000),
        ("q\n[cm]", "m", 2.5),
    ],
)
def test_a_unit_in_a_heading_is_converted(read, heading, wanted, expected):
    table = read(f'"{heading}";name\n250;a\n', required=["q", "name"], units={"q": wanted})
    assert table.rows[0].number("q") == pytest.approx(expected, rel=1e-14)
    assert table.warnings == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top [ft];soil\n1;a", "column 'top [ft]': the unit 'ft' is not known. Give the numbers"),
        ("top [m-NAP];soil\n1;a", "'m-NAP' is not known"),
        ("top [m-mv];soil\n1;a", "'m-mv' does not fit"),
        ("top [kPa];soil\n1;a", "'kPa' does not fit"),
        ("top;soil;thickness [m+NAP]\n1;a;1", "'m+NAP' does not fit"),
        ("top;soil [m]\n1;a", "takes no unit"),
        ("top;soil\n[ft];[-]\n1;a", "'ft' is not known"),
        ("top [m];soil\ncm;\n1;a", "different units"),
        ("top [cm];soil\n-9999;a", "missing value"),
        ("top;top [cm];soil\n1;100;a", "twice, as 'top' and 'top [cm]'"),
        ("top;soil;POP mean [kPa]\n1;a;2", "Did you mean 'pop'"),
        ("top;soil;Thikness (m)\n1;a;2", "Did you mean 'thickness'"),
        ("top;soil;pop;popCoV\n1;a;2;0.3", "a spread of 'pop'"),
        ("Title\nfoo;bar\n1;2", "Row 2 has: foo, bar. Start the table with a row that names: top,"),
        ("top;bar\n1;2", "lacks soil. It has: top, bar. Wanted: top, soil; optional: pop, thick"),
    ],
)
def test_what_is_not_understood_is_refused(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text, required=["top", "soil"], optional=["pop", "thickness"]).rows[0].level("top")


@pytest.mark.parametrize(
    "text",
    [
        "Bovenkant [cm+NAP];Grondsoort\n-510;a\n",
        "TopLevel;SoilName\n-5.1;a\n",
        "top;soil\n[cm];[-]\n-510;a\n",
        "top;soil\nmm NAP\n-5100;a\n",
        ",top,soil\n0,-5.1,a\n",
        ",Unnamed: 0,top,soil\n0,7,-5.1,a\n",
        ";;top;soil\n;;-5.1;a\n",
    ],
)
def test_other_headings_give_the_very_same_number(read, text):
    table = read(text, required=["top", "soil"])
    assert [(row.level("top"), row.text("soil")) for row in table.rows] == [(-5.1, "a")]
    assert table.warnings == ()


def test_an_unnamed_column_that_is_no_index_is_said(read):
    table = read(",top,top (old)\nB1,1,2\nB2,2,3\n", required=["top"])
    assert "not used: the first column, top (old)." in table.warnings[0]


def test_a_percentage_is_divided_once(read, tmp_path):
    assert read("weight [%]\n5%\n", required=["weight"]).rows[0].number("weight") == 0.05
    workbook = Workbook()
    for row in (["weight [%]"], [0.05], [5], [5]):
        workbook.active.append(row)
    workbook.active["A2"].number_format = "0.0%"
    workbook.active["A4"].number_format = '0"%"'
    workbook.save(tmp_path / "a.xlsx")
    rows = read_table(tmp_path / "a.xlsx", required=["weight"]).rows
    assert [row.number("weight") for row in rows] == [0.05] * 3


def test_a_hidden_sheet_is_the_last_resort(tmp_path):
    def read(*heading):
        workbook = Workbook()
        hidden, shown = workbook.active, workbook.create_sheet("New")
        for row in (["top", "soil"], [1, "a"]):
            hidden.append(row)
        for row in (heading, [2, "b"]):
            shown.append(row)
        workbook.active, hidden.sheet_state = shown, "hidden"
        workbook.save(tmp_path / "a.xlsx")
        table = read_table(tmp_path / "a.xlsx", required=["top", "soil"])
        return table.rows[0].number("top"), table.warnings[0].split(": ")[-1]

    assert read("top", "soil") == (2, "only the sheet 'New' is read, and not 'Sheet'.")
    assert read("Notes") == (1, "only the hidden sheet 'Sheet' is read, and not 'New'.")
    with pytest.raises(InputError, match="lacks soil"):
        read("top", "kind")
