"""`talud run`: its statuses, messages and exit codes."""

import pytest

from talud.probability import Lognormal
from talud.stability import Circle
from tests.stix_files import small_section, small_stix

KEYS = {"file", "scenario", "calculation", "status", "message", "planes_evaluated", "seconds"}


def test_factors_and_indices_have_their_keys(talud, tmp_path):
    plain = small_stix(tmp_path / "a b.stix", [small_section(1), small_section(3)])
    odds = small_stix(tmp_path / "é.stix", probabilistic=True, model_factor=Lognormal(1, 0.03))
    outcome = talud("run", plain, odds, "--json")
    low, high, index = outcome.json["results"]
    assert outcome.code == 0
    assert all(each.keys() >= KEYS and each["status"] == "ok" for each in (low, high, index))
    assert [(each["scenario"], each["calculation"]) for each in (low, high)] == [(0, 0), (1, 0)]
    assert low["factor_of_safety"] > high["factor_of_safety"] > 1
    assert index["reliability_index"] > 0


def test_a_stored_result_is_shown_but_is_no_input(talud, tmp_path):
    def store(found):
        found["results/bishop/bishopresult.json"] = {"Id": "99", "FactorOfSafety": 7.777}
        found["scenarios/scenario.json"]["Calculations"][0]["ResultId"] = "99"

    paths = small_stix(tmp_path / "a.stix", edit=store), small_stix(tmp_path / "b.stix")
    one, other = talud("run", *paths, "--json").json["results"]
    assert one["factor_of_safety"] == other["factor_of_safety"]
    assert "7.777" in talud("run", paths[0]).out


def without_clay(found):
    found["soils.json"]["Soils"].pop()


def crossed(found):
    points = found["geometries/geometry.json"]["Layers"][0]["Points"]
    points[1], points[2] = points[2], points[1]


def cut_off(path):
    path.write_bytes(small_stix(path).read_bytes()[:3000])


@pytest.mark.parametrize(
    ("make", "code", "cause"),
    [
        (cut_off, 2, "cut off or damaged"),
        (lambda path: path.write_text("dike", encoding="utf-8"), 2, "is no zip file"),
        (lambda path: None, 2, "bad.stix"),
        (
            lambda path: small_stix(path, edit=without_clay),
            1,
            "layer 'clay (3)': its soil is missing",
        ),
        (lambda path: small_stix(path, edit=crossed), 1, "crosses itself near"),
        (lambda path: small_stix(path, where=Circle((14, 30), 5)), 1, "misses the ground"),
    ],
)
def test_a_bad_file_names_its_cause_and_does_not_stop_the_next(talud, tmp_path, make, code, cause):
    make(tmp_path / "bad.stix")
    outcome = talud("run", tmp_path / "bad.stix", small_stix(tmp_path / "good.stix"), "--json")
    bad, good = outcome.json["results"]
    assert (outcome.code, bad["status"], good["status"]) == (code, "failed", "ok")
    assert cause in bad["message"]
    assert cause in outcome.err
    assert bad.keys() >= KEYS
    assert "factor_of_safety" not in bad


def test_incomplete_and_unsupported_calculations_are_no_errors(talud, tmp_path):
    def edit(found):
        found["calculationsettings/calculationsettings.json"]["AnalysisType"] = "Spencer"
        for number in (3, 5):
            found[f"loads/loads_{number}.json"]["Earthquake"]["IsEnabled"] = True

    path = small_stix(tmp_path / "a.stix", [small_section()] * 4, edit=edit)
    outcome = talud("run", path, "--json")
    statuses = [each["status"] for each in outcome.json["results"]]
    assert (outcome.code, statuses) == (0, ["incomplete", "unsupported", "unsupported", "ok"])
    assert "0/0: The calculation has no slip plane" in outcome.err
    assert "1/0, 2/0: talud does not model an earthquake" in outcome.err
