import math
import random
import re

import numpy as np
import pytest
from openpyxl import Workbook

from talud.errors import InputError
from talud.io.access import limits
from talud.io.surveys.profiles import looks_like_survey, read_profiles

DIKE = ((-20, 0.5), (-10, 1), (0, 4.5), (5, 4.5), (15, 0), (30, -0.25))
FROM_ZERO = [(x + 20, z) for x, z in DIKE]
GRID = [(155_000 + 0.6 * x, 430_000 - 0.8 * x, z) for x, z in DIKE]
LABELS = ("", "BUT", "Kruin buitentalud", "inner_crest", "binnenteen", "")
NAMED = {"outer_toe": DIKE[1], "outer_crest": DIKE[2], "inner_crest": DIKE[3], "inner_toe": DIKE[4]}


def lines(template, points):
    return "".join(template.format(*point) + "\n" for point in points)


def points_file(points, name="A"):
    names = {0: "Maaiveld buitenwaarts", 2: "Kruin buitentalud", 5: "Maaiveld binnenwaarts"}
    header = [f"{axis}_{each}" for each in names.values() for axis in "XYZ"]
    cells = [str(number) for place in names for number in points[place]]
    return f"LOCATIONID;{';'.join(header)}\n{name};{';'.join(cells)}\n"


@pytest.fixture
def read(tmp_path):
    def read(text, points=None):
        (tmp_path / "dp 7.csv").write_text(text, encoding="utf-8")
        (tmp_path / "p.krp.csv").write_text(points or "", encoding="utf-8")
        return read_profiles(tmp_path / "dp 7.csv", tmp_path / "p.krp.csv" if points else None)

    return read


def codes(read):
    return [each.code for each in read.warnings]


WITH_DISTANCES = [
    lines("{},{}", DIKE),
    lines("{};{}", DIKE[::-1]).replace(".", ","),
    lines("  {}   {}", DIKE).replace(".", ","),
    "Profile 7\n\n" + lines("{}\t{}", (*DIKE[:3], *DIKE[2:])),
    "x,y\n" + lines("{},{}", DIKE),
    "x z\n" + lines("{} {}", DIKE),
    "Hoogte [cm+NAP];Afstand (m)\n" + lines("{1:g};{0}", [(x, 100 * z) for x, z in DIKE]),
    ",x,z\n" + lines("{},{},{}", [(number, *point) for number, point in enumerate(DIKE)]),
    lines("{},{},{},{},{},{}", zip(*DIKE, strict=True)),
    "x [m] z [cm NAP]\n" + lines("{} {:g}", [(x, 100 * z) for x, z in DIKE]),
    "LOCATIONID;X1;Z1;X2;Z2\ndp 7" + lines(";{};{}", DIKE).replace("\n", ""),
]
IN_THE_GRID = [
    lines("{} {} {}", GRID),
    "X (RD);Y (RD);Z [m NAP]\n" + lines("{};{};{}", GRID),
    "CODE;SUBCODE;X;Y;Z;NAME\n" + lines("99;999;{};{};{};dp 7", GRID + GRID),
    "CODE;SUBCODE;X;Y;Z;RFLNAAM\n" + lines("99;999;{};{};{};dp 7", GRID).replace(".", ","),
    "CODE;SUBCODE;X;Y;Z;Lijn\n" + lines("99;999;{};{};{};dp 7", GRID),
    lines("99;999;{};{};{};dp 7", GRID),
    "LOCATIONID;X;Y;Z\ndp 7" + lines(";{};{};{}", GRID).replace("\n", ""),
    "dp 7" + lines(",{},{},{}", GRID).replace("\n", ""),
    "NAME;Z;Y;X;SUBCODE;CODE\n" + lines("dp 7;{2};{1};{0};999;99", GRID),
    "Profielnaam;Geologischprofiel;X_GridPoint;Y_GridPoint;Cluster;X1;Y1;Z1;...\ndp 7;g;1;2;3"
    + lines(";{};{};{}", GRID).replace("\n", ""),
    ",LOCATIONID,X1,Y1,Z1\n0,dp 7" + lines(",{},{},{}", GRID).replace("\n", ""),
    "LOCATIONID;X1 [m];Y1 [m];Z1 [cm]\ndp 7"
    + lines(";{};{};{:g}", [(x, y, 100 * z) for x, y, z in GRID]).replace("\n", ""),
]


@pytest.mark.parametrize("text", WITH_DISTANCES)
def test_distances_stay_as_they_are_given(read, text):
    profiles = read(text)
    profile = profiles.by_name["dp 7"]
    assert (profile.points, profile.start, profile.water_side) == (DIKE, None, None)
    assert (*profiles.warnings, *profile.warnings) == ()
    assert looks_like_survey(text.encode("utf-16"))


@pytest.mark.parametrize("text", IN_THE_GRID)
def test_a_grid_is_projected(read, text):
    profile = read(text).by_name["dp 7"]
    np.testing.assert_allclose(profile.points, FROM_ZERO, atol=1e-9)
    assert (profile.start, profile.warnings) == (GRID[0][:2], ())
    assert looks_like_survey(text.encode())


@pytest.mark.parametrize("rows", [DIKE, [("x", "y", "z"), *GRID]])
def test_a_workbook(tmp_path, rows):
    workbook = Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("Survey")
    for row in rows:
        sheet.append(row)
    workbook.save(tmp_path / "a.xlsx")
    profile = read_profiles(tmp_path / "a.xlsx").chosen("a")
    assert [z for _, z in profile.points] == [z for _, z in DIKE]
    assert looks_like_survey((tmp_path / "a.xlsx").read_bytes())


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_and_doubled_points_give_the_lines_they_came_from(read, seed):
    chance, rows, expected = random.Random(seed), [], {}
    for name in "ABC":
        angle = chance.uniform(0, math.tau)
        along = [0, *sorted(chance.sample(range(1, 100), 30)), 100]
        expected[name] = [(x, round(chance.uniform(-2, 6), 2)) for x in along]
        for x, z in expected[name]:
            label = {0: "Maaiveld buitenwaarts", 100: "Maaiveld binnenwaarts"}.get(x, "")
            east, north = 1e5 + x * math.cos(angle), 4e5 + x * math.sin(angle)
            rows += [f"{name};{east:.3f};{north:.3f};{z};{label}\n"] * chance.choice((1, 1, 2))
    chance.shuffle(rows)
    profiles = read("profiel;x;y;z;punt\n" + "".join(rows))
    for name, points in expected.items():
        np.testing.assert_allclose(profiles.by_name[name].points, points, atol=0.002)
        assert "profile-sorted" in codes(profiles.by_name[name])


@pytest.mark.parametrize("template", ["name,x,z\n", ",x,z\n", ""])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_names_the_points(read, template, sign):
    rows = [(label, sign * x, z) for label, (x, z) in zip(LABELS, DIKE, strict=True)]
    profile = read(template + lines("{},{},{}", rows)).chosen("dp 7")
    assert profile.named_points == {key: (sign * x, z) for key, (x, z) in NAMED.items()}
    assert (profile.water_side, profile.warnings) == ("left" if sign > 0 else "right", ())


@pytest.mark.parametrize(
    ("survey", "points", "crest"),
    [
        (lines("{};{};{}", GRID[::-1]), points_file(GRID), (20, 4.5)),
        (lines("{};{}", DIKE), points_file(GRID), (0, 4.5)),
        (lines("{};{}", [(3 - x, z) for x, z in DIKE]), points_file(GRID), (3, 4.5)),
        (lines("{};{}", DIKE), points_file([(x, 0, z) for x, z in DIKE]), (0, 4.5)),
        (lines("{};{}", DIKE), "X,Z,name\n0,4.5,BUK\n5,4.5,BIK\n", (0, 4.5)),
    ],
)
def test_a_file_of_points_goes_with_any_form(read, survey, points, crest):
    profile = read(survey, points).chosen()
    assert profile.named_points["outer_crest"] == pytest.approx(crest, abs=1e-9)
    assert "point-misplaced" not in codes(profile)


def test_points_in_a_grid_must_fit_a_line_of_distances(read):
    with pytest.raises(InputError, match="do not show how they lie on it"):
        read(lines("{};{}", [(x, z + 1) for x, z in DIKE]), points_file(GRID)).chosen()


@pytest.mark.parametrize(
    "text",
    [
        "x;y;z;name\n" + lines("{};{};{};A", GRID) + "1;2;3;B\n1;3;-9999;B\n",
        "A" + lines(";{};{};{}", GRID).replace("\n", "") + "\nB;1;2;3;1;3;-9999\n",
    ],
)
def test_a_bad_profile_blocks_no_other(read, text):
    profiles = read(text)
    assert (list(profiles.by_name), "B" in profiles.by_name) == (["A", "B"], True)
    assert len(profiles.by_name["A"].points) == 6
    with pytest.raises(InputError, match=r"dp 7\.csv: .*-9999, which marks a missing value"):
        profiles.by_name.get("B")
    with pytest.raises(InputError, match=r"2 profiles. Name one of: A, B"):
        profiles.chosen()
    with pytest.raises(InputError, match="no profile 'C'"):
        profiles.chosen("C")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0;1\n10;4\n5;4\n30;0\n", "row 3 lies 5.00 m back"),
        ("O;1\n10;4\n15;4\n30;0\n", "row 1, column x: 'O' is not a number"),
        ("x;z\n0;1\n10;\n30;0\n", "row 3, column z: the cell is empty"),
        ("x,z\n0,1\n10,4,5\n30,0\n", "row 3, column 3: '5' has no name"),
        ("a [ft];b [ft]\n0;1\n10;4\n", "'ft' is not known"),
        ("hoogte;plek\n1;0\n4;10\n", "Row 1 has: hoogte, plek."),
        ("1;0;1\n2;10;4\n3;30;0\n", "under the header x, z or x, y, z"),
        ("x;noord;z\n" + lines("{};{};{}", GRID), "no distance across a dike"),
        ("x;y;z\n5.1;52.1;1\n5.1004;52.1002;4\n", "not in degrees"),
        ("x;z;punt\n0;1;BUT\n10;4;BUT\n", "row 3: the point 'BUT' is there twice"),
        (lines("{};{};{}", GRID + [(x + 80, y + 60, z) for x, y, z in GRID]), "not make one line"),
        (
            "x;y;z\n" + lines("{};0;{}", [(x + z / 4, z) for z in (0, 1) for x in range(20)]),
            "not make one line",
        ),
        ("afstand;diepte\n0;1\n10;4\n", "'diepte' holds depths"),
        ("x;y;diepte\n" + lines("{};{};{}", GRID), "'diepte' holds depths"),
        ("x;y;ahn\n0;0;1\n10;10;4\n", "the level may be y or 'ahn'"),
        ("x;y;ahn3;ahn4\n" + lines("{0};{1};{2};{2}", GRID), "may be y or 'ahn3' or 'ahn4'"),
        ('{"x": [1, 2]}', "this is JSON"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text).chosen()


def test_what_is_assumed_or_left_out_is_said(read):
    guessed = read("Vanaf de as [cm];Meting\n0;1\n1000;4\n")
    assert (guessed.chosen().points, codes(guessed)) == (((0, 1), (10, 4)), ["columns-guessed"])
    profile = read("x;z;punt\n0;1;BUT\n5;nan\n10;4;hek\n").chosen()
    assert codes(profile) == ["unknown-point-names", "profile-gaps"]
    assert codes(read("x;z;name\n0;1;A\n5;;2;A\n9;1;A\n9;2;A")) == ["row-without-profile"]


def test_the_one_column_after_grid_coordinates_is_the_level(read):
    profiles = read("POINT_X,POINT_Y,RASTERVALU\n" + lines("{},{},{}", GRID))
    np.testing.assert_allclose(profiles.chosen().points, FROM_ZERO, atol=1e-9)
    assert codes(profiles) == ["columns-guessed"]


def saved_workbook(path, sheets, hidden=()):
    workbook = Workbook()
    workbook.active.append(["Read me"])
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for line in text.splitlines():
            sheet.append(line.split(";"))
    workbook.save(path)
    return path


def test_each_visible_worksheet_may_hold_a_profile(tmp_path):
    texts = {
        "old": "x;z\n0;0\n9;9",
        "dp 7": "x;z\n" + lines("{};{}", DIKE),
        "dp 8": "x;z\n0;1\n9;2",
    }
    profiles = read_profiles(saved_workbook(tmp_path / "a.xlsx", texts, hidden=["old"]))
    found = {name: each.points for name, each in profiles.by_name.items()}
    assert found == {"dp 7": DIKE, "dp 8": ((0, 1), (9, 2))}
    (warning,) = profiles.warnings
    assert warning.endswith("these sheets are not read: 'Sheet', 'old'.")


def test_one_workbook_may_hold_the_line_and_its_points(tmp_path):
    line = "LOCATIONID;X1;Y1;Z1\nA" + lines(";{};{};{}", GRID).replace("\n", "")
    path = saved_workbook(tmp_path / "a.xlsx", {"points": points_file(GRID), "lines": line})
    profile = read_profiles(path, path).chosen()
    assert len(profile.points) == len(GRID)
    assert profile.named_points["outer_crest"] == pytest.approx((20, 4.5))


def test_an_accent_apart_does_not_split_a_profile(read):
    profiles = read("profile;x;z\né;0;0\né;5;2\ne\u0301;9;2\ne\u0301;15;0")
    assert len(profiles.chosen("é").points) == 4


def test_the_limit_on_points(read, monkeypatch):
    monkeypatch.setattr(limits, "PROFILE_POINTS", 5)
    with pytest.raises(InputError, match="Give 2 to 5"):
        read(lines("{};{}", DIKE)).chosen()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x00\x01\xff",
        b"PK\x03\x04",
        b"level,probability\n2,0.1\n3,0.001\n4,0.00001\n",
        b"1.17;0.064\n0.82;0.043\n1.25;0.066\n",
        b"200;12\n400;31\n900;58\n",
        b"test;a;b;c;d;e;f\nM1;-5.7;1;10.3;95;170;424\nM2;-3.3;1;10.1;28;55;138\n",
    ],
)
def test_other_files_do_not_look_like_a_survey(content):
    assert not looks_like_survey(content)


def test_every_real_file_is_told_apart_and_read(shared):
    for path in (shared / "samples/profiles").iterdir():
        assert looks_like_survey(path.read_bytes())
        assert all(len(each.points) >= 2 for each in read_profiles(path).by_name.values())
    for folder in ("site", "hydra", "fragility"):
        files = [each for each in (shared / "samples" / folder).rglob("*") if each.is_file()]
        assert [each for each in files if looks_like_survey(each.read_bytes())] == []
