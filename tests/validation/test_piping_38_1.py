"""The norm in piping's rule, and the stored results of trajectory 38-1."""

import csv
import math

import pytest
from scipy.special import ndtri

from talud import read_project
from talud.notices import code_of
from tests.trajectories import assessed, named, replace_in, row

NORMS = {"signal_value": '"1/30000"', "lower_limit": '"1/10000"'}
SIGNAL = {"piping_norm": '"signal-value"'}
GAP = 0.43 / 0.37 * (ndtri(1 / 10000) - ndtri(1 / 30000))
COLUMNS = {
    "seepage_length": "l_voor",
    "aquifer_thickness": "d_wvp",
    "permeability": "k",
    "d70": "d70",
    "exit_level": "h_exit",
    "polder_level": "polderpeil",
    "blanket_thickness": "d_cover",
    "blanket_unit_weight": "gamma_sat",
    "damping": "r_exit",
}
PLAIN = dict(zip(COLUMNS.values(), (100, 40, 9e-4, 2.7e-4, 3.6, 3.1, 2, 15, 0.9), strict=True))


def section(folder, number, cells, level):
    keys = "".join(f"{key} = {cells[column]}\n" for key, column in COLUMNS.items())
    text = f"format = 1\n[water]\nlevel = {{ {level} }}\n[piping]\n{keys}"
    (folder / f"{number}.toml").write_text(text, encoding="utf-8")
    return row(str(number), 1000 * number, 1000 * (number + 1), "piping", file=f"{number}.toml")


def test_the_120_stored_indices_follow_from_the_signal_value(shared, tmp_path):
    with (shared / "samples/dike-38-1/piping.csv").open(encoding="utf-8") as stream:
        stored = list(csv.DictReader(stream))
    rows = [section(tmp_path, i, it, f"design = {it['wbn']}") for i, it in enumerate(stored)]
    signal = assessed(tmp_path, rows, length=120_000, **NORMS, **SIGNAL)
    lower = assessed(tmp_path, rows, length=120_000, **NORMS)
    agreeing = 0
    for number, cells in enumerate(stored):
        found, expected = named(signal, str(number)).reliability_index, -ndtri(float(cells["pf_s"]))
        if math.isinf(found):  # the blanket takes the whole head, so nothing drives a pipe
            head = float(cells["wbn"]) - float(cells["h_exit"])
            assert (head < 0.3 * float(cells["d_cover"]), 19 < expected < 22) == (True, True)
            continue
        assert found == pytest.approx(expected, abs=0.001)
        assert named(lower, str(number)).reliability_index < found - 0.15
        agreeing += 1
    assert (len(stored), agreeing) == (120, 117)


def test_the_norm_is_an_assumption_unless_it_is_stated(tmp_path):
    rows = [section(tmp_path, 0, PLAIN, "design = 10")]
    stated = ({}, {"piping_norm": '"Lower limit"'}, SIGNAL)
    default, lower, signal = (assessed(tmp_path, rows, **NORMS, **each) for each in stated)
    indices = [each.sections[0].reliability_index for each in (default, lower, signal)]
    assert indices == pytest.approx([indices[0], indices[0], indices[0] + GAP])
    (message,) = (each.message for each in default.assumptions if each.key == "piping_norm")
    assert "0.31 higher" in message
    assert not any(it.key == "piping_norm" for it in (*lower.assumptions, *signal.assumptions))
    assert (default.piping_norm, signal.piping_norm) == ("lower-limit", "signal-value")


def test_the_design_level_of_the_lower_limit_does_not_pass_for_that_of_the_signal_value(tmp_path):
    rows = [section(tmp_path, 0, PLAIN, "design = 10")]
    requirement = 'requirement = { norm = "1/10000", trajectory_length = 1000 }'
    replace_in(tmp_path / "0.toml", "[water]", f"{requirement}\n[water]")
    for keys, warned in (({}, False), (SIGNAL, True)):
        (found,) = assessed(tmp_path, rows, **NORMS, **keys).sections
        assert ("design-level-kept" in map(code_of, found.warnings)) == warned


def test_a_level_that_stays_at_another_norm_says_so_unless_the_row_replaces_it(tmp_path):
    rows = [section(tmp_path, 0, PLAIN, "design = 10")]
    requirement = 'requirement = { norm = "1/300", trajectory_length = 1000 }'
    replace_in(tmp_path / "0.toml", "[water]", f"{requirement}\n[water]")
    assert read_project(tmp_path / "0.toml").warnings == ()
    (only,) = read_project(tmp_path / "0.toml", norm="1/10000").warnings
    assert "stays 10.00 m, as the file has it for a norm of 1/300" in only
    for own, warned in (({}, True), ({"design_level": 10.8}, False)):
        (found,) = assessed(tmp_path, [rows[0] | own], **NORMS).sections
        assert ("design-level-kept" in map(code_of, found.warnings)) == warned


def test_the_norm_does_not_enter_a_probabilistic_result(tmp_path):
    rows = [section(tmp_path, 0, PLAIN, "design = 10, decimation_height = 0.6")]
    default, signal = (assessed(tmp_path, rows, **NORMS, **each) for each in ({}, SIGNAL))
    assert signal.failure_probability == default.failure_probability > 0
    assert "piping_norm has no effect" in signal.warnings[0]
    assert not any(each.key == "piping_norm" for each in default.assumptions)
