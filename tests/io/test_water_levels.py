import math

import pytest

from talud.errors import InputError
from talud.io.curves.water_levels import read_level_statistics

RING = "   Value   Failure probability   Return period (year)   Beta\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "levels.txt").write_text(text, encoding="utf-8")
        return read_level_statistics(tmp_path / "levels.txt")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "   2\n  2.300000   0.5000000   \n  3.000000  1.0000000D-03\n",
        "Location 12\n\n2;\n2,3;0,5\n\n3;0,001\n",
        RING + " 2.3000  0.39347  2.0000  0.27029\n 3.0000  0.99950E-03  1000.0  3.0904\n",
        "level,frequency\n2.3,0.5\n3,0.001\n",
        "Waterstand;Terugkeertijd\n3;1000\n2,3;2\n",
        "2026\nlevel,probability\n2.3,0.39347\n3,9.995e-4\n",
    ],
)
def test_every_layout_gives_the_same_table(read, text):
    statistics = read(text)
    assert (statistics.table.levels, statistics.warnings) == ((2.3, 3), ())
    expected = [1 - math.exp(-0.5), 1 - math.exp(-0.001)]
    assert statistics.table.probabilities == pytest.approx(expected, rel=1e-5)


def test_repairs_keep_the_more_dangerous_row(read):
    statistics = read("level,probability\n0,1\n1,.1\n2,.001\n3,.002\n4,1e-5\n4,1e-4\n5,0")
    assert statistics.table.levels == (1, 3, 4)
    assert statistics.table.probabilities == (0.1, 0.002, 1e-4)
    assert "rows at 0, 5 m" in statistics.warnings[0]
    assert "rows at 2, 4 m" in statistics.warnings[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3\n1 0.1\n2 0.01\n", "announces 3 rows but has 2"),
        ("2\n1 0.1\n2 -0.01\n", "line 3: -0.01 is not a frequency"),
        ("2\n1 0.1\n2 ******\n", "line 3"),
        (RING + "1 0.1 9.5\n", "line 2: there are 3 values"),
        ("level,probability\n1,10\n2,1", "row 2, column probability"),
        ("level,probability\n1,0.9\n2,0.99\n3,0.999", "does not fall"),
        (
            "level,chance\n1,0.1",
            "lacks probability or frequency or return_period or .*. It has: level, chance",
        ),
        ("1 0.1\n2 0.01\n", "no header"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("name", "rows", "first", "warnings"),
    [
        ("hfreq_2023.txt", 46, (2.3, 1 - math.exp(-0.3597618)), 0),
        ("ffq_hbn_1.txt", 51, (2.5, 1 - math.exp(-0.1648251)), 0),
        ("DESIGNTABLE_80.txt", 28, (4.35, 0.25459), 0),
        ("DESIGNTABLE_not_monotonic.txt", 7, (0.35, 0.28728), 1),
    ],
)
def test_real_tables(shared, name, rows, first, warnings):
    statistics = read_level_statistics(shared / "samples/hydra" / name)
    table = statistics.table
    assert (len(table.levels), len(statistics.warnings)) == (rows, warnings)
    assert (table.levels[0], table.probabilities[0]) == pytest.approx(first)
