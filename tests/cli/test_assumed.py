"""Assumptions and codes in the terminal, the JSON and the report."""

import json
from pathlib import Path

import pytest
import tomlkit

from talud.cli.common import running
from talud.standards.normal import index_of
from talud.studies import assessment
from tests.groundwater.files import plain
from tests.trajectories import row, write

EXAMPLES = Path(__file__).parents[2] / "examples"
PLANE = {"uplift_van": {"active_centre": [9, 8], "passive_centre": [19, 3], "bar_level": -5}}
HALF = {"daily_outer_level": 2.5, "daily_inner_level": 2.5}


def saved(path, water=None, soils=None, **changes):
    dike = plain({"level": 4.0} | (water or {}), soils, **{"analysis": PLANE} | changes)
    path.write_text(tomlkit.dumps(dike), encoding="utf-8")
    return path


def by_key(document):
    return {each["key"]: each for each in document["assumptions"]}


def test_the_headline_says_that_a_cautious_choice_turns_it(talud, tmp_path):
    file, report = (
        saved(tmp_path / "a.toml", {"level": {"design": 4, "decimation_height": 0.4}}),
        tmp_path / "a.html",
    )
    command = ("assess", file, "--norm", "1/3000000")
    document = talud(*command, "--json").json
    index = by_key(document)["water.daily_level"]["reliability_index"]
    assert (document["meets_standard"], document["cautious_turns_verdict"]) == (True, True)
    assert by_key(document)["points"]["reliability_index"] is None
    lines = talud(*command, "--report", report).out.splitlines()
    assert "meets the standard" in lines[1]
    assert lines[2].startswith("It does not meet")
    assert f"(beta {index:.2f})" in lines[2]
    assert f"standard error {document['probabilistic']['standard_error']:.3f}" in "".join(lines)
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100
    head, body = report.read_text(encoding="utf-8").split("</header>")
    assert f"(β {index:.2f})" in head
    assert all(f"<td>{key}</td>" in body for key in by_key(document))


def test_a_name_in_an_assumption_stays_text(talud, tmp_path):
    name = "<b>[red]fill"
    fill = {"unit_weight": 19, "cohesion": 1, "friction_angle": 32}
    file = saved(tmp_path / "a.toml", soils={name: fill}, dike_soil=name)
    talud("assess", file, "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "No dilatancy is given for &#39;&lt;b&gt;[red]fill" in page
    assert name not in page


def test_a_river_on_the_right(talud, tmp_path):
    land = [[-70, 0], [-28, 0], [-27, -1], [-26, -1], [-25, 0], [-20, 0]]
    given = {"surface": [*land, [-3, 5], [3, 5], [17, 0.5], [50, 0.5]], "analysis": {}}
    stopped = talud("assess", saved(tmp_path / "a.toml", HALF, **given))
    assert (stopped.code, 'water_side = "right"' in stopped.err) == (2, True)
    file = saved(tmp_path / "a.toml", HALF, water_side="right", **given)
    assert "water on the right" in talud("assess", file).out
    document = talud("assess", file, "--json").json
    assert (document["water_side"], "water_side" in by_key(document)) == ("right", False)


def test_a_stix_file_and_a_curve(talud, tmp_path):
    standard = ("--norm", "1/3000", "--length", 24500, "--json")
    document = talud("assess", EXAMPLES / "river-dike.stix", *standard).json
    assert "model_factor" in by_key(document)
    assert document["warning_codes"][0] == "other-calculations"
    (curve := tmp_path / "curve.csv").write_text("level,beta\n2,6\n6,3\n")
    levels = ("--design-level", 5, "--decimation-height", 0.6)
    assert list(by_key(talud("assess", curve, *levels, *standard).json)) == ["fragility"]


@pytest.mark.parametrize("command", ["piping", "cover"])
def test_the_other_mechanisms(talud, tmp_path, command):
    file = EXAMPLES / f"{command}.toml"
    keys = by_key(talud(command, file, "--json").json)
    assert "model factor" in talud(command, file, "--report", tmp_path / "a.html").out
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert keys
    assert all(f"<td>{key}</td>" in page for key in keys)


def test_verifying_shows_its_progress(talud, tmp_path, monkeypatch):
    def verified(project, prior, updated, progress):
        progress(0.25)
        progress(1.0)
        return None, []

    monkeypatch.setattr(assessment, "verified", verified)
    monkeypatch.setattr(running, "_LOG_SECONDS", 0)
    level = {"level": {"design": 4, "decimation_height": 0.4}}
    outcome = talud("assess", saved(tmp_path / "a.toml", HALF | level), "--verify", "--json")
    assert outcome.err.startswith("Verifying: 25%\nVerifying: 100%\n")
    assert outcome.json["probabilistic"]


def test_a_trajectory_groups_by_code_also_from_its_store(talud, tmp_path):
    count, rows = 6, []
    for n in range(count):
        clay = {"unit_weight": 17, "cohesion": 60 + n, "friction_angle": 20, "dilatancy": 0}
        saved(tmp_path / f"{n}.toml", HALF, {"clay": clay})
        rows.append(row(f"s{n}", 100 * n, 100 * n + 100, "inner-slope", file=f"{n}.toml"))
    file = write(tmp_path, rows, length=100 * count)
    command = ("trajectory", file, "--workers", 1, "--out", tmp_path / "out")
    fresh, stored = (talud(*command, "--json") for _ in range(2))
    assert f"Reused {count}" in stored.err
    assert fresh.json == stored.json == json.loads((tmp_path / "out/results.json").read_text())
    group = next(it for it in stored.json["warning_groups"] if it["code"] == "unusual-value")
    assert (group["count"], group["texts"], len(group["sections"])) == (count, count, count)
    assert stored.err.count("cohesion is") == 1
    assert f"[unusual-value: {count} such warnings in {count} sections]" in stored.err
    assert all(it["warning_codes"].count("unusual-value") == 1 for it in stored.json["sections"])


def test_a_trajectory_weighs_a_choice_over_its_sections(talud, tmp_path):
    def assessed(water, *options, **norms):
        saved(tmp_path / "a.toml", water)
        saved(tmp_path / "b.toml", HALF | {"level": 3.0})
        rows = [
            row("one", 0, 600, "inner-slope", file="a.toml", weight=0.8),
            row("one", 0, 600, "inner-slope", file="b.toml", weight=0.2),
            row("two", 600, 1000, "inner-slope", probability=1e-9),
        ]
        return talud("trajectory", write(tmp_path, rows, **norms), "--workers", 1, *options)

    default, stated = (assessed(water, "--json").json for water in ({}, HALF))
    own, whole = (by_key(it)["water.daily_level"] for it in (default["sections"][0], default))
    assert own["reliability_index"] == pytest.approx(stated["sections"][0]["reliability_index"])
    assert whole["reliability_index"] == pytest.approx(index_of(stated["failure_probability"]))
    between = (default["failure_probability"] * stated["failure_probability"]) ** 0.5
    norms = {"lower_limit": between, "signal_value": between}
    assert assessed({}, "--json", **norms).json["cautious_turns_verdict"]
    assert "meets the standard. It does not meet" in assessed({}, **norms).out.splitlines()[0]
