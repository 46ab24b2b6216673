"""Whatever happens to a file, a reader gives a result or an InputError."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.io.calibration.rule_file import read_rule
from talud.io.curves.fragility_file import read_fragility_curve, write_fragility_curve
from talud.io.curves.water_levels import read_level_statistics
from talud.io.surveys.profiles import read_profiles
from talud.probability import FragilityCurve, FragilityPoint

CURVE = FragilityCurve([FragilityPoint(1.5, 4, {"a.pop": 1}), FragilityPoint(2, 3, {"b": -1})])
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\x81\"'\n\r\t ,;.-=[]{}09e"),
    *(b"", b"nan", b"1e999", b"1e-320", b"9" * 400, b"true", b"null", b"\xc2\xb2", b"sep=\n"),
]
FILES = {
    "rule.toml": (
        read_rule,
        (Path(__file__).parents[1] / "fixtures/format1/rule.toml").read_bytes(),
    ),
    "hfreq.txt": (read_level_statistics, b"3\n1.0 0.5\n2.0 1E-02\n3.0 1E-04\n"),
    "ring.txt": (
        read_level_statistics,
        b"Value  Failure probability  Return period (year)  Beta\n1 0.1 9.5 1.28\n2 0.01 99 2.33\n",
    ),
    "levels.csv": (read_level_statistics, b"level;return period\n1,5;10\n2,5;1000\n"),
    "lines.csv": (read_profiles, b"LOCATIONID;X1\nA;0;0;0;3;4;2.5;6;8;0\nB;0;0;0;1;0;1\n"),
    "curve.json": (read_fragility_curve, None),
    "curve.csv": (read_fragility_curve, None),
    "curve.xlsx": (read_fragility_curve, None),
}


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_result_or_our_error(tmp_path, name):
    read, content = FILES[name]
    path, generator = tmp_path / name, random.Random(1)
    if content is None:
        write_fragility_curve(path, CURVE, inputs=[])
        content = path.read_bytes()
    path.write_bytes(content)
    assert read(path)
    for _ in range(200):
        damaged = bytearray(content)
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(damaged))
            damaged[start : start + generator.randint(0, 3)] = generator.choice(PIECES)
        path.write_bytes(damaged)
        with suppress(InputError):
            read(path)
