import re

import pytest
from openpyxl import Workbook, load_workbook

from talud.errors import InputError
from talud.io.access import limits
from talud.io.tables.reader import read_table
from talud.io.tables.writer import write_table


def read(path, **options):
    return read_table(path, required=["name", "crest_level"], optional=["length"], **options)


def values(path):
    rows = read(path).rows
    return [(r.text("name"), r.number("crest_level"), r.optional_number("length")) for r in rows]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return tmp_path / "a.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "name,crest_level,length\né,1.234,1500.5\nb,-0.5,\n",
        "name;crest_level;length\né;1,234;1.500,5\nb;-0,5\n",
        "Dike 12, east, 2026\n\nLENGTH\tCrest level\tName\n1 500,5\t1,234\té\n\t\t\n\t−0,5\tb\n",
        'sep=,\nname, crest-level, length,,\n"é", "1,234", "1500,5",,\nb,"-5,0E-01",,,\n',
        "name;crest_level;length\né;1.234;1,500.5\nb;-.5;\n",
    ],
)
def test_tables_as_people_save_them(saved, text):
    assert values(saved(text)) == [("é", 1.234, 1500.5), ("b", -0.5, None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name;crest_level\na;1.234", "row 2, column crest_level: '1.234' is ambiguous"),
        ("name;crest_level;length\na;0,5;24.500", "Write 24500 or 24.5000"),
        ('name,crest_level\na,"1,234"', "ambiguous"),
        ("name,crest_level\n\na,1,5", "row 3, column 3: '5' has no name"),
        ("name,crest_level\na,NaN", "not a number"),
        ("name,crest_level\na,1e999", "too large"),
        ("name,crest_level\na,5 m", "without a unit"),
        ("name,crest_level\na,", "empty"),
        ("name,crest_level,lenght\na,1,2", "Did you mean 'length'"),
        ("name,length\na,1", "lacks crest_level"),
        ("name,crest_level,Name\na,1,b", "twice"),
        ('name,crest_level\n"a,1\nb,2\n', "quote"),
        ("name,crest_level\na,1\nTotaal,1", "row 3 holds totals"),
        ("name,crest_level\n", "no rows"),
        ("", "no header"),
        ("PK\x03\x04broken", "damaged"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        values(saved(text))


def test_nothing_is_dropped_silently(saved):
    path = saved("z,1,2\nname,crest_level,Owner\na,1,WSRL")
    above, unused = read(path).warnings
    assert "row 1 holds numbers" in above
    assert "not used: Owner" in unused
    table = read(path, keep_other_columns=True)
    assert (table.other_columns, table.rows[0].text("Owner")) == (("Owner",), "WSRL")


def test_the_limit_on_rows(saved, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 10)
    with pytest.raises(InputError, match="limit"):
        read(saved("name,crest_level\n" + "a,1\n" * 10))


def test_a_workbook_with_a_cover_sheet(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("Dikes")
    for row in (["Title"], [], ["Name", "Crest level"], [12, 1.234], ["b", "0,5"]):
        sheet.append(row)
    workbook.save(tmp_path / "a.xlsx")
    assert values(tmp_path / "a.xlsx") == [("12", 1.234, None), ("b", 0.5, None)]
    assert "only the sheet 'Dikes'" in read(tmp_path / "a.xlsx").warnings[0]
    sheet["B4"] = "=1+1"
    workbook.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="B4 holds a formula without a result"):
        read(tmp_path / "a.xlsx")


ROWS = [("=1+1", -1.234, None), ("+III", 1e-7, 3), ('é, "a";=b\nc', 0, None), ("#N/A", 1, 2)]


@pytest.mark.parametrize("name", ["a.csv", "a.XLSX"])
def test_written_tables_read_back(tmp_path, name):
    write_table(tmp_path / name, [("name", "crest_level", "length"), *ROWS], inputs=[])
    assert values(tmp_path / name) == ROWS


def test_text_never_becomes_a_formula(tmp_path):
    rows = [["=a"], ["@b"], ["\t-c"], ["d;=e"], [-1.5], [float("nan")], ["\x07"]]
    write_table(tmp_path / "a.csv", rows, inputs=[])
    lines = (tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[:6] == ["'=a", "'@b", "'\t-c", "d;'=e", "-1.5", '""']
    write_table(tmp_path / "a.xlsx", rows, inputs=[])
    assert "".join(c.data_type for c in load_workbook(tmp_path / "a.xlsx").active["A"]) == "ssssnns"
