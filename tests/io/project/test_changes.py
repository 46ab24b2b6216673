"""Changes by key: the project that they give, and the text."""

import threading
import tomllib
from pathlib import Path

import numpy as np
import pytest

import talud
from talud import edit_project, read_project
from talud.io.editing.keys import changed, key_of, steps_of, typed_value
from talud.io.project.changes import changed_project

EXAMPLES = Path(__file__).parents[3] / "examples"
RIVER = EXAMPLES / "river-dike.toml"
PROJECTS = ["river-dike", "peat-dike", "sand-dike", "site", "overtopping", "piping"]


def parameters(changes):
    return read_project(RIVER, changes=changes).scenarios[1].section.parameters


@pytest.mark.parametrize(
    "steps", [("a",), ("soils", "dike clay", "pop"), ("a.b", 0, 11, "c"), ('say "no"', "é-1")]
)
def test_a_key_gives_its_steps_back(steps):
    assert steps_of(key_of(steps)) == steps


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5", 5),
        ("-0,5", "-0,5"),
        ("1/3000", "1/3000"),
        ("dike #2", "dike #2"),
        ("7 # 2", "7 # 2"),
        ("true", True),
        ("2026-01-01", "2026-01-01"),
        ("[[0, 1]]", [[0, 1]]),
        (" ", None),
    ],
)
def test_values_need_no_quotes(text, value):
    assert typed_value(text) == value


def test_the_mean_of_a_default_soil_at_its_own_value_changes_nothing():
    plain = parameters({})
    assert parameters({"soils.clay.pop.mean": plain["clay.pop"].value.mean}) == plain
    other = parameters({"soils.Clay.POP.mean": 20})
    assert other["clay.pop"].value == talud.Lognormal(20, plain["clay.pop"].value.std)
    assert {name for name in plain if plain[name] != other[name]} == {"clay.pop"}


def test_a_spread_is_added_exchanged_and_removed():
    def weight(*pairs):
        changes = {f"soils.peat.unit_weight.{key}": value for key, value in pairs}
        return parameters(changes)["peat.unit_weight"].value

    assert weight(("mean", 12)) == 12
    assert weight(("std", 0.5)) == talud.Lognormal(11, 0.5)
    assert weight(("cov", 0.1), ("mean", 12)).std == pytest.approx(1.2)
    angle = parameters({"soils.sand.friction_angle.cov": 0.1})["sand.friction_angle"].value
    assert angle.std == pytest.approx(3.5)
    assert parameters({"soils.sand.friction_angle.std": None})["sand.friction_angle"].value == 35


@pytest.mark.parametrize(
    ("key", "note"),
    [("soils.peat.pop", "makes it certain"), ("requirement.norm", "the river changes")],
)
def test_what_a_change_does_besides_is_said(key, note):
    _, (found,) = changed_project(tomllib.loads(RIVER.read_text(encoding="utf-8")), {key: 0.001})
    assert note in found


@pytest.mark.parametrize(
    "level",
    [
        {"design": 5.0, "decimation_height": 0.6},
        {"mode": 2.9, "scale": 0.26, "design": 5.0},
        {"annual_maximum": {"mean": 3.0, "std": 0.4}},
        {"annual_maximum": {"distribution": "truncated-normal", "mean": 3, "std": 0.6, "lower": 1}},
        {"table": "trajectory/levels.csv"},
    ],
)
def test_a_shift_raises_every_quantile_of_the_river(level):
    one, other = (
        read_project(RIVER, changes={"water.level": level, "river_shift": s}) for s in (0, 0.4)
    )
    for chance in (0.5, 0.99, 0.99999):
        rise = other.water_level.quantile(chance) - one.water_level.quantile(chance)
        assert rise == pytest.approx(0.4)
    assert other.design_water_level() - one.design_water_level() == pytest.approx(0.4)


def every_place(value, steps=()):
    items = enumerate(value) if isinstance(value, list) else getattr(value, "items", tuple)()
    for step, each in items:
        yield (*steps, step), each
        yield from every_place(each, (*steps, step))


@pytest.mark.parametrize("name", PROJECTS)
def test_any_edits_keep_the_comments_and_the_other_values(name):
    rng, text = np.random.default_rng(0), (EXAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    comments = [line[line.index("# ") :] for line in text.splitlines() if "# " in line]
    for turn in range(25):
        document = tomllib.loads(text)
        places = [each for each in every_place(document) if each[0][-1] not in ("mean", "std")]
        steps, old = places[rng.integers(len(places))]
        if isinstance(old, dict):
            steps, new = (*steps, f"new {turn}"), {"a": [1, 2.5], "b": 'it is "so"'}
        elif isinstance(old, list):
            new = old[1:] if turn % 2 and len(old) > 2 else [*old, old[-1]]
        else:
            new = float(turn)
        text = edit_project(text, {key_of(steps): new})
        found, wanted = tomllib.loads(text), changed(document, {key_of(steps): new})
        assert found == wanted or steps[-1] == "norm"
    assert [each for each in comments if each not in text] == []


def test_a_calculation_stops_when_it_is_asked_to():
    stop, checks = threading.Event(), []
    with talud.stopped_by(stop), pytest.raises(talud.StoppedError):
        talud.assess(read_project(RIVER), on_check=lambda semi: (checks.append(semi), stop.set()))
    assert (
        checks[0].factor_of_safety == talud.semi_probabilistic(read_project(RIVER)).factor_of_safety
    )


def test_a_state_of_a_soil_that_its_layers_replace_is_said():
    changes = {"soils.peat.pop": 30}
    assert read_project(RIVER, changes=changes).warnings == ()
    (warning,) = read_project(RIVER, changes=changes | {"subsoils[2].layers.peat.pop": 9}).warnings
    assert "soils.peat: pop has no effect" in warning


LEVEL = {"water.level": {"design": 5.0, "decimation_height": 0.6}}


@pytest.mark.parametrize("change", [{"norm": "1/30000"}, {"river_shift": 0.3}])
def test_the_norm_and_the_shift_hold_in_any_order(change):
    one, other = (read_project(RIVER, changes=each) for each in (LEVEL | change, change | LEVEL))
    assert one.design_water_level() == other.design_water_level() > 5.2


def test_a_shift_comes_on_top_of_that_of_the_file():
    project = read_project(RIVER, changes={"river_shift": "0,2", "water.level.shift": 0.5})
    plain = read_project(RIVER)
    assert project.design_water_level() == pytest.approx(plain.design_water_level() + 0.7)


@pytest.mark.parametrize(
    "changes",
    [
        {"water.level.shift": 0.5, **LEVEL},
        {"water.level.shift": 0.5, "river_shift": None},
        {"norm": "1/300", "Requirement.norm": "1/1000"},
        {"subsoils.clay.layers.sand.top": -4, "subsoils[1].layers[2].top": -5},
        {"soils.peat.pop.std": 4, "soils.peat.pop.cov": 0.2},
    ],
)
def test_a_change_that_would_undo_another_is_refused(changes):
    with pytest.raises(talud.InputError, match="would undo"):
        read_project(RIVER, changes=changes)


def test_a_default_soil_gets_its_spread_back():
    key, plain = "soils.clay.strength_ratio", parameters({})
    text = edit_project(RIVER.read_text(encoding="utf-8"), {f"{key}.std": 0.05})
    for mean in (plain["clay.strength_ratio"].value.mean, 0.4):
        other = edit_project(text, {f"{key}.mean": mean, f"{key}.std": None})
        found = read_project(RIVER, text=other).scenarios[1].section.parameters
        assert found["clay.strength_ratio"].value.std == plain["clay.strength_ratio"].value.std


COMMENTED = """surface = [
  [0, 0], [1, 0], # two
  [2, 0], # one
]
name = "no # comment"
a.mean = 1 # first
a.std = 1 # second
[b]
mean = 25 # report 7
std = 6 # report 8

# heads the next
[c]
d = 1
"""


@pytest.mark.parametrize("key", ["surface[2]", "surface[3]", "name", "a.std", "b.std", "b.mean"])
def test_comments_outlive_what_is_removed(key):
    text = edit_project(COMMENTED, {key: None})
    for comment in ("two", "one", "first", "second", "report 7", "report 8", "heads the next\n[c]"):
        assert text.count(f"# {comment}") == 1
    assert ("# comment" in text) == (key != "name")


def test_line_ends_stay_and_a_change_that_does_not_fit_is_said():
    text = edit_project(COMMENTED.replace("\n", "\r\n"), {"surface[3]": None})
    assert "# one\r\n" in text
    with pytest.raises(talud.InputError, match="does not fit the layout"):
        edit_project(RIVER.read_text(encoding="utf-8"), {"soils": {"clay": {"unit_weight": 17}}})
