"""The daily water: its anchors, Dupuit, its spread, and the stage that is derived from it."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from talud import (
    Circle,
    Dupuit,
    InputError,
    Lognormal,
    Normal,
    Section,
    Survival,
    UniformLoad,
    Values,
    WaterLines,
    read_project,
    slope_stability,
    write_project,
)
from talud.groundwater.drawing import Drawing
from talud.notices import code_of
from talud.section import after_slide, with_berm
from talud.section.lines import level_at
from talud.stability import Method
from talud.stability.solver import Solver
from tests.groundwater.dikes import CLAY, FILL, PEAT, SAND, dike, seepage
from tests.groundwater.files import longer, plain, project_of, section_of

PLANE = Circle((14, 12), 16)
THICK = ((CLAY, 0), (PEAT, -2), (SAND, -7))
LEVELS = ("daily_outer_level", "daily_inner_level")


def factor(section, **options):
    return slope_stability(section, PLANE, **options).factor_of_safety


def built(**options):
    ground, points = dike(THICK)
    return Section(ground.layers, seepage(points, **options), loads=[UniformLoad(0, 2.5, 13)])


def by_hand(section):
    """Both stages spelled out, with drawn daily lines."""
    daily = Section(section.layers, section.water.daily_lines(section))
    return daily.next_stage(water=section.water, loads=section.loads)


@pytest.mark.parametrize("edit", [dict, longer])
def test_the_daily_head_and_the_polder_line_hang_on_the_dike(edit, tmp_path):
    daily = section_of(edit(plain()), tmp_path).previous.water
    x = np.array([-3.0, 20.0, 60.0])
    damped = -0.7 + 1.5 / (1 + 300 / 400) * np.exp(-(x + 3) / 400)
    assert level_at(daily.reference_lines[-1].head, x) == pytest.approx(damped, abs=1e-3)
    assert level_at(daily.phreatic, 70) == pytest.approx((level_at(daily.phreatic, 20) - 0.7) / 2)


def test_like_d_stability_they_run_to_the_ends_of_the_drawing(tmp_path):
    project = project_of(plain(water={"like_d_stability": True}), tmp_path)
    write_project(tmp_path / "copy.toml", project)
    daily = read_project(tmp_path / "copy.toml").scenarios[0].section.previous.water
    assert np.array(daily.reference_lines[1].head) == pytest.approx(
        np.array([(-50, 0.8), (70, -0.7)])
    )
    assert level_at(daily.phreatic, 70) == pytest.approx(-0.7)


def test_a_section_derives_the_daily_stage_that_it_lacks():
    section = built()
    assert factor(section) == factor(by_hand(section)) == factor(section.water.staged(section))
    at_high_water = section.changed(water=section.water.lines(section))
    assert factor(section) > 1.03 * factor(at_high_water)


def test_soil_without_a_state_remembers_its_daily_stress_too():
    section = built()
    bare = section.changed(layers=[replace(each, state=None) for each in section.layers])
    assert factor(bare) == factor(by_hand(bare))


@pytest.mark.parametrize(
    "change",
    [
        {"polder_level": -0.9},
        {"mean_level": 2.0},
        dict.fromkeys(LEVELS, 3.0),
        {"intrusion_length": 1},
    ],
)
def test_the_daily_stage_follows_the_water(change):
    section, expected = built(), factor(by_hand(built(**change)))
    water = replace(section.water, **change)
    staged = section.water.staged(section)
    for each in (section, staged, pickle.loads(pickle.dumps(staged))):
        assert factor(each.changed(water=water)) == factor(replace(each, water=water)) == expected
    assert abs(factor(by_hand(section).changed(water=water)) - expected) > 1e-4


def test_the_daily_stage_of_a_file_follows_other_points(tmp_path):
    section = section_of(plain(), tmp_path)
    water = section.water.with_points(replace(section.water.points, inner_crest=1.0))
    assert (
        replace(section, water=water).previous.water.phreatic == water.daily_lines(section).phreatic
    )


def test_an_explicit_daily_stage_stays():
    section = built()
    for water in (WaterLines([(0, -1.5)]), section.water.at_level(2.0)):
        daily = Section(section.layers, water)
        assert daily.next_stage(water=section.water).stages[:-1] == (daily,)


def test_later_works_keep_the_derived_stage():
    section, line = built(), [(40, 0), (41, -0.3), (42, 0)]
    assert factor(section.with_excavation(line)) == factor(by_hand(section).with_excavation(line))


def test_a_berm_is_the_same_before_or_after_the_water_changes():
    def bermed(section):
        return with_berm(section, section.water.points, 8, 2, 3, FILL).section

    change = {"mean_level": 1.5, "daily_inner_level": 3.0}
    after = bermed(built())
    after = after.changed(water=replace(after.water, **change))
    assert (
        factor(after) == factor(bermed(built(**change))) == factor(bermed(by_hand(built(**change))))
    )


def slid(section):
    base = slope_stability(section, PLANE).slices.base
    return after_slide(section, section.water.points, base, subsidence=1.5).section


def test_slid_soil_has_the_yield_stress_of_the_sampled_daily_level():
    assert factor(slid(built())) == factor(slid(by_hand(built())))
    uncertain = built(daily_outer_level=2.0, daily_inner_level=2.0, daily_level_std=0.5)
    plane = slope_stability(uncertain, PLANE).slices.base
    high, sampled = (
        after_slide(each, each.water.points, plane, subsidence=1.5).section
        for each in (built(daily_outer_level=3.0, daily_inner_level=3.0), uncertain)
    )
    shifted = factor(sampled, numbers={"water.daily_level_shift": 1.0})
    assert shifted == pytest.approx(factor(high), rel=1e-9)
    assert shifted < factor(sampled) - 1e-3


def test_dupuit_against_its_closed_form():
    section, points = dike(ditch=False)
    model = seepage(points, polder_level=0, dupuit=Dupuit(0.001, 0.05))
    bulge = np.sqrt(0.02 * 18 * 24)  # between the toes, from 0 to 0
    assert level_at(model.daily_lines(section).phreatic, [-3, 3]) == pytest.approx([bulge] * 2)
    # Without rain it is the parabola from the shore, at x = -15, over a base at -3.
    dry = replace(model, mean_level=2.0, dupuit=Dupuit(0, 1, base=-3)).daily_levels(section)
    assert dry.inner == pytest.approx(np.sqrt((25 + 9) / 2) - 3)


def test_the_model_tells_its_daily_levels_and_where_they_come_from():
    section, points = dike()
    straight = seepage(points, mean_level=1.6).daily_levels(section)
    assert (straight.outer, straight.inner) == pytest.approx((0.7, 0.4))
    assert (straight.outer_source, straight.inner_source) == ("straight line",) * 2
    mixed = seepage(points, daily_outer_level=Normal(2, 1), dupuit=Dupuit(1, 50)).daily_levels(
        section
    )
    assert (mixed.outer, mixed.outer_source, mixed.inner_source) == (2, "given", "dupuit")


def test_dupuit_warns_when_it_fills_the_dike_or_has_no_effect():
    section, points = dike()
    for options, code in [({}, "dike-saturated"), (dict.fromkeys(LEVELS, 2.0), "no-effect")]:
        lines = seepage(points, dupuit=Dupuit(1, 2), **options).lines(section)
        assert [code_of(each) for each in lines.warnings] == [code]


@pytest.mark.parametrize(
    ("uncertain", "sample", "fixed"),
    [
        (
            {"daily_outer_level": Normal(3, 0.25), "daily_inner_level": Normal(2.5, 0.5)},
            {"water.daily_inner_level": 3.5},
            {"daily_outer_level": 3.5, "daily_inner_level": 3.5},
        ),
        (
            {"daily_outer_level": Normal(3, 0.25)},
            {"water.daily_outer_level": 4.5},
            {"daily_outer_level": 4.5},
        ),
        (
            {"daily_outer_head": -0.8, "daily_head_std": 0.3, "intrusion_length": 1.0},
            {"water.daily_head_shift": 0.4},
            {"daily_outer_head": -0.4, "daily_inner_head": -0.1, "intrusion_length": 1.0},
        ),
        (
            {"daily_inner_head": Normal(-1, 0.3)},
            {"water.daily_inner_head": 0},
            {"daily_inner_head": 0},
        ),
    ],
)
def test_a_sample_of_the_daily_water_acts_in_both_stages(uncertain, sample, fixed):
    section = built(**uncertain)
    assert [name for name in section.parameters if "daily" in name] == list(sample)
    assert factor(section, numbers=sample) == pytest.approx(factor(built(**fixed)), rel=1e-9)
    assert factor(section, numbers=sample) < factor(section) - 1e-4


@pytest.mark.parametrize(
    ("spreads", "level", "head"), [("default", 0.9, 0.3), ("measured", 0.3, 0.1)]
)
def test_the_spreads_of_table_3_1_come_on_request(spreads, level, head, tmp_path):
    assert not [name for name in section_of(plain(), tmp_path).parameters if "daily" in name]
    numbers = section_of(plain(water={"daily_spreads": spreads}), tmp_path).numbers(
        Values.CHARACTERISTIC
    )
    found = numbers["water.daily_level_shift"], numbers["water.daily_head_shift"]
    assert found == pytest.approx((1.645 * level, 1.645 * head), rel=1e-3)


def test_a_survived_day_shares_the_daily_stage_and_its_variables():
    future = built(daily_level_std=0.9)
    for water in ({}, {"polder_level": -0.9}, dict.fromkeys(LEVELS, 1.0), WaterLines([(0, 0)])):
        day = Survival(4.0, water=water).section(future)
        assert day.previous.water.model == future.water.daily
        assert [name for name in day.parameters if "daily" in name] == ["water.daily_level_shift"]
        if isinstance(water, dict):
            assert day.water.daily_level_std == (0 if LEVELS[0] in water else 0.9)
    for water, message in [({LEVELS[0]: 1.0}, "give both"), ({LEVELS[0]: Normal(1, 1)}, "plain")]:
        with pytest.raises(InputError, match=message):
            Survival(4.0, water=water).section(future)


def test_the_daily_stage_is_packed_again_only_for_its_own_variables(monkeypatch):
    levels, draw = [], Drawing.lines

    def counted(self, numbers):
        levels.append(numbers["water_level"])
        return draw(self, numbers)

    monkeypatch.setattr(Drawing, "lines", counted)
    solver = Solver(built(daily_level_std=0.9, intrusion_length=1.0), Method.BISHOP)
    solver.model()
    event = {"water_level": 4.0, "water.intrusion_length": 2.0, "water.inner_leakage_length": 90.0}
    for numbers, drawn in [(event, [4]), (event | {"water.daily_level_shift": 1.0}, [0, 4])]:
        levels.clear()
        solver.use(solver.vector(Values.DETERMINISTIC, numbers))
        solver.model()
        assert levels == drawn


@pytest.mark.parametrize(
    "water",
    [
        {
            "dupuit": {"recharge": 0.001, "conductivity": 0.05, "base": -1},
            "daily_spreads": "default",
        },
        {"rupture_start": 1.3, "rupture_end": 0.8, "daily_head_std": 0.2},
    ],
)
def test_a_written_file_keeps_the_settings_and_a_daily_stage_that_follows(water, tmp_path):
    project = project_of(plain(water=water), tmp_path)
    assert write_project(tmp_path / "copy.toml", project) == ()
    copy, section = (
        each.scenarios[0].section for each in (read_project(tmp_path / "copy.toml"), project)
    )
    assert (copy.water, copy.previous.water) == (section.water, section.previous.water)
    assert copy.parameters == section.parameters


def test_a_daily_level_in_a_file_is_normal_unless_it_says_otherwise(tmp_path):
    water = {
        "daily_outer_level": {"distribution": "lognormal", "mean": 2, "std": 0.5},
        "daily_inner_head": {"mean": -1, "std": 0.3},
    }
    write_project(tmp_path / "copy.toml", project_of(plain(water=water), tmp_path))
    model = read_project(tmp_path / "copy.toml").scenarios[0].section.water
    assert (model.daily_outer_level, model.daily_inner_head) == (Lognormal(2, 0.5), Normal(-1, 0.3))


@pytest.mark.parametrize(
    ("water", "message"),
    [
        ({"dupuit": {"recharge": 1, "conductivity": 1e-7}}, "water: dupuit: .*one unit"),
        ({"dupuit": {"recharge": 1, "conductivity": 50, "base": -200}}, "base of dupuit is -200"),
        ({"dupuit": {"recharge": 1, "conductivity": 50}, "dike_type": "sand-on-clay"}, "no effect"),
        ({"daily_level_std": 90}, "daily_level_std is 90"),
        ({"daily_level_std": 1, "daily_inner_level": {"mean": 1, "std": 1}}, "Keep one"),
        ({"daily_inner_level": {"mean": 1, "cov": 0.2}}, "Give a std"),
        ({"rupture_start": 1.0, "rupture_end": 1.2}, "must lie under rupture_start"),
        ({"rupture": "step", "rupture_end": 0.8}, "rupture_end has no effect"),
    ],
)
def test_bad_water(water, message, tmp_path):
    with pytest.raises(InputError, match=message):
        project_of(plain(water=water), tmp_path)
