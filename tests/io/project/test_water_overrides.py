"""A key of the water that a subsoil or a scenario makes idle, or drops, gets a warning."""

from pathlib import Path

import pytest

from talud import read_project

RIVER = Path(__file__).parents[3] / "examples" / "river-dike.toml"
AQUIFER = {"layer": "sand", "outer_leakage_length": 200, "inner_leakage_length": 200}


def texts(changes, code):
    return [each for each in read_project(RIVER, changes=changes).warnings if each.code == code]


def scenarios(*tables):
    return [{"probability": 1 / len(tables), **each} for each in tables]


@pytest.mark.parametrize(
    ("changes", "idle"),
    [
        ({"water.scenarios": scenarios({"polder_level": 0.1}, {})}, []),
        (
            {"water.scenarios": scenarios({"polder_level": 0.1}, {"polder_level": 0.2})},
            ["water.polder_level"],
        ),
        (
            {
                "subsoils[1].water.mean_level": 0.9,
                "water.scenarios": scenarios({"mean_level": 0.7}),
            },
            ["water.mean_level", "subsoils[1].water.mean_level"],
        ),
        (
            {f"subsoils[{number}].water.aquifer.outer_leakage_length": 300 for number in (1, 2)},
            ["water.aquifer.outer_leakage_length"],
        ),
    ],
)
def test_a_key_that_no_scenario_takes(changes, idle):
    assert [each.split()[0] for each in texts(changes, "no-effect")] == idle


@pytest.mark.parametrize(
    ("own", "lost"),
    [
        ({"dike_type": "clay-on-clay"}, None),
        ({"dike_type": "sand-on-sand"}, None),
        ({"dike_type": "sand-on-clay", "aquifer": AQUIFER}, "intrusion_length, daily_inner_head"),
        (
            {"dike_type": "sand-on-clay", "aquifer": AQUIFER, "intrusion_length": 0},
            "daily_inner_head",
        ),
    ],
)
def test_another_dike_type_names_what_it_could_have_used(own, lost):
    shared = {"water.daily_inner_head": 0.3, "water.intrusion_length": 1.0}
    found = texts(shared | {"subsoils[1].water": own}, "not-inherited")
    assert [f"take over {lost} from" in each for each in found] == [True] * bool(lost)
