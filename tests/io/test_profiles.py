import numpy as np
import pytest

from talud.errors import InputError
from talud.io.surveys.profiles import read_profiles

HEADER = "LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn\n"
LINE = "A;100;200;0;106;208;4.5;109;212;4.5;115;220;-1;;;;\n"
POINTS = (
    "locationid;X_Kruin binnentalud;Y_Kruin_binnentalud;Z_KRUIN BINNENTALUD;"
    "X_Kruin buitentalud;Y_Kruin buitentalud;Z_Kruin buitentalud;"
    "X_Teen geul;Y_Teen geul;Z_Teen geul\nA;109;212;4.5;106;208;4.5;-1;-1;-1\n"
)


@pytest.fixture
def read(tmp_path):
    def read(lines, points=POINTS):
        (tmp_path / "lines.csv").write_text(lines, encoding="utf-8")
        (tmp_path / "points.csv").write_text(points, encoding="utf-8")
        return read_profiles(tmp_path / "lines.csv", tmp_path / "points.csv")

    return read


@pytest.mark.parametrize(
    ("lines", "warnings"),
    [
        (HEADER + LINE, 0),
        (LINE.replace(".", ","), 0),
        ("Profielnaam;Geologischprofiel;X1\n" + LINE.replace("A;", "A;soil 1;"), 0),
        (HEADER + "A;115;220;-1;109;212;4.5;106;208;4.5;106;208;4.5;100;200;0", 1),
    ],
)
def test_points_are_measured_along_the_axis_from_the_water(read, lines, warnings):
    profile = read(lines).by_name["A"]
    assert profile.points == ((0, 0), (10, 4.5), (15, 4.5), (25, -1))
    assert profile.named_points == {"outer_crest": (10, 4.5), "inner_crest": (15, 4.5)}
    assert (profile.start, len(profile.warnings)) == ((100, 200), warnings)


def test_doubts_are_said(read):
    profiles = read(LINE + "B;0;0;0;5;3;1;10;0;0", POINTS.replace("212;4.5", "212;5.5"))
    assert "no points for 1" in profiles.warnings[0]
    assert "'Kruin binnentalud' does not lie on" in profiles.by_name["A"].warnings[0]
    assert "bends 3.0 m" in profiles.by_name["B"].warnings[0]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("A;0;0;0;1;0;0;2", "row 2: there are 7 values"),
        ("A;0;0;0;1;O;0", "row 2, column 6"),
        ("A;0;0;0;5;0;1;4;0;1;9;0;0", "profile A: point 3 lies 1.00 m back"),
        ("A;0;0;0;0;0;1", "ends where it starts"),
        (LINE + LINE, "twice"),
        ("", "no surface line"),
    ],
)
def test_refusals(read, lines, cause):
    with pytest.raises(InputError, match=cause):
        read(HEADER + lines, POINTS.replace("\nA", "\nZ")).chosen()


def test_the_real_profile(shared):
    folder = shared / "samples/profiles"
    profiles = read_profiles(folder / "surfaceline_41-1.csv", folder / "surfaceline_41-1.krp.csv")
    profile = profiles.by_name["Vak_41-1_109"]
    assert (len(profile.points), len(profile.named_points), profile.warnings) == (148, 10, ())
    assert profile.points[-1][0] == pytest.approx(np.hypot(2.84, 73.71))
    assert set(profile.named_points.values()) <= set(profile.points)
