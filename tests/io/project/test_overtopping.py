"""The [overtopping] of a project file."""

import re
from pathlib import Path

import pytest

from talud import Overtopping, assess_cover, read_project, write_project, write_stix
from talud.errors import InputError
from talud.notices import code_of
from talud.studies.overtopping import overtopping_probability

TEXT = (Path(__file__).parents[3] / "examples" / "overtopping.toml").read_text(encoding="utf-8")
WAVES = "wave_height = 0.9\nwave_period = 3.2\n"


@pytest.fixture
def read(tmp_path):
    (tmp_path / "w.csv").write_text("Waterstand;Kans\n3,5;1\n2,5;0\n3;0,5\n")
    (tmp_path / "ffq.txt").write_text("3\n3.5 0.1\n4.5 0.001\n5.5 0.00001\n")

    def project(table, text=TEXT):
        file = tmp_path / "dike.toml"
        file.write_text(re.sub(r"(?s)(\[overtopping\]\n).*?\n\n", rf"\1{table}\n\n", text))
        return read_project(file)

    return project


def test_a_curve_is_the_same_inline_and_in_a_file(read):
    expected = Overtopping(curve=[(2.5, 0), (3, 0.5), (3.5, 1)])
    assert read('curve = "w.csv"').overtopping == expected
    assert read('curve = [[2.5, 0], [3, "1/2"], [3.5, 1]]').overtopping == expected


@pytest.mark.parametrize(
    "table",
    [
        f'{WAVES}outer_slope = "1:4"\nroughness = 0.9\nangle = 0\ncrest_level = 4.4',
        'curve = "w.csv"',
        'load_levels = "ffq.txt"',
    ],
)
def test_it_is_written_and_read_back(read, tmp_path, table):
    project = read(table)
    write_project(tmp_path / "copy.toml", project)
    assert read_project(tmp_path / "copy.toml").overtopping == project.overtopping


def test_a_stix_file_loses_it(read, tmp_path):
    assert any("overtopping" in each for each in write_stix(tmp_path / "a.stix", read(WAVES)))


def test_the_cover_takes_its_probability_with_or_without_an_inner_slope(read):
    found = assess_cover(read('load_levels = "ffq.txt"'), verify=False)
    assert found.cover.overtopping_probability == pytest.approx(0.001, rel=1e-3)
    head, level = TEXT[: TEXT.index("dike_soil")], re.search("level = {.*", TEXT)[0]
    alone = f"{head}[overtopping]\n\n\n[water]\n{level}\n{TEXT[TEXT.index('[cover]') :]}"
    found = assess_cover(read(WAVES, alone), verify=False)
    assert found.cover.overtopping_probability == overtopping_probability(read(WAVES))
    assert "overtopping.outer_slope" in [each.key for each in found.assumptions]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("crest_level = 4.5", "overtopping: nothing says how likely"),
        ("wave_height = 0.9", "no wave_period"),
        ("wave_height = 90\nwave_period = 3", "centimetres: if so, write 0.9"),
        (f"{WAVES}roughness = 90", "per cent"),
        (f"{WAVES}angle = 270", "compass bearing"),
        ("wave_height = 0.3\nwave_period = 12", "overtopping: these waves have a breaker"),
        (f'{WAVES}curve = "w.csv"', "exclude each other"),
        ('curve = "w.csv"\nangle = 10', "angle has no effect beside curve"),
        ("curve = [[3, 0.1], [4, 0.001]]", "goes in load_levels"),
        ("curve = [[3, 0], [4, 50]]", "at 4 m: 50 is not a probability"),
        ("curve = [[3, 0]]", "two or more levels"),
        ("curve = [[300, 0], [400, 1]]", "not under the crest"),
        ('curve = "ffq.txt"', "overtopping.*curve.*ffq.txt"),
        ('load_levels = "absent.txt"', "overtopping.*load_levels.*absent.txt"),
    ],
)
def test_mistakes_are_named(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_it_may_not_be_given_twice(read):
    with pytest.raises(InputError, match=r"cover: overtopping_probability is for a file without"):
        read(WAVES, f"{TEXT}overtopping_probability = 1e-3\n")


@pytest.mark.parametrize(
    ("table", "codes"),
    [
        (WAVES, []),
        (f"{WAVES}crest_level = 6", ["unusual-level"]),
        (f"{WAVES}angle = 100", ["unusual-value"]),
        ("curve = [[2, 0], [3, 0.4]]", ["overtopping-curve-ends"]),
        ("curve = [[3, 0.01], [4, 1]]", ["overtopping-curve-ends"]),
        ("load_levels = [[3, 0.1], [4, 0.01]]", ["overtopping-table-ends"]),
        ("load_levels = [[3, 1e-4], [5, 1e-12]]", ["overtopping-under-water"]),
    ],
)
def test_doubts(read, table, codes):
    assert list(map(code_of, read(table).warnings)) == codes
