import re
from typing import Annotated, Literal

import pytest
from pydantic import Field

from talud.errors import InputError
from talud.io.values.toml import read_toml_as
from talud.io.values.validation import ANY_CASE, FileModel, Number


class Spread(FileModel):
    mean: Number
    std: Annotated[Number, Field(ge=0)]


class Tabled(FileModel):
    table: str


class Soil(FileModel):
    pop: Number | Tabled | Spread


class Dike(FileModel):
    format: int
    dike_type: Annotated[Literal["clay-on-clay", "sand-on-clay"], ANY_CASE] = "clay-on-clay"
    surface: list[tuple[Number, Number]] = Field(default_factory=list)
    soils: dict[str, Soil] = Field(default_factory=dict)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        return read_toml_as(tmp_path / "a.toml", Dike)

    return read


def test_keys_match_in_any_case_but_names_keep_theirs(read):
    dike = read("FORMAT = 1\nDike-Type = 'Sand on clay'\n[Soils.Veen]\nPOP = {Mean = 19, STD = 8}")
    assert dike.dike_type == "sand-on-clay"
    assert dike.soils == {"Veen": Soil(pop=Spread(mean=19, std=8))}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("surfase = []", "a.toml: unknown key 'surfase'. Did you mean 'surface'?"),
        ("soils.a.pop = {mean = 1, sdt = 2}", "soils.a.pop: unknown key 'sdt'. Did you mean 'std'"),
        ("soils.a.pop = {mean = 1}", "soils.a.pop: the key 'std' is missing"),
        ("soils.a.pop = {mean = 1, STD = -1}", "soils.a.pop.STD: -1 is out of range"),
        ("soils.a.pop = nan", "soils.a.pop: nan is not a finite number"),
        ("soils.a.pop = true", "Give a number"),
        ("soils.a.pop = '1.500'", "'1.500' is ambiguous"),
        ("soils.a.pop = '19 kPa'", "Give a number, without a unit"),
        ("soils.a = {pop = 1, Pop = 2}", "soils.a: the key 'pop' is given twice"),
        ("surface = [[0, 1], [2, 0,5]]", "surface[2]: [2, 0, 5] has too many values"),
        ("surface = [[0]]", "surface[1]: [0] has too few values"),
        ("dike_type = 'clay'", "Choose 'clay-on-clay' or 'sand-on-clay'"),
        ("soils.a.pop = 0,5", "line 2 is not valid TOML"),
        ("soils.a.pop = {mean = 0,5, std = 1}", "decimal comma"),
        ("soils.a.pop = 19 kPa", "without a unit"),
        ("norm = 1/3000", "in quotes"),
        ('table = "C:\\Users\\a.txt"', "use /"),
        ("format = 1", "given twice"),
        ("surface = [[0, 1],", "line 2"),
        pytest.param("a = " + "[" * 40 + "]" * 40, "nested", id="deep"),
        pytest.param("a = " + "[" * 100_000, "nested", id="very deep"),
        pytest.param("a" + ".a" * 100_000 + " = 1", "nested", id="dotted"),
        pytest.param("a = " + "9" * 5000, "line 2", id="long integer"),
    ],
)
def test_errors_name_the_place_and_the_remedy(read, line, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(f"format = 1\n{line}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "format = 1"), ("format = true", "format = 1"), ("format = 2\nnew = 1", "Upgrade")],
)
def test_the_format_is_checked_first(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
