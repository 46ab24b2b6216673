from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talud.errors import InputError
from talud.groundwater import Aquifer, DikeType
from talud.probability import Normal
from talud.section import CharacteristicPoints, UniformLoad, Values
from talud.section.lines import level_at
from talud.stability import stresses_at
from tests.groundwater.dikes import CLAY, PEAT, SAND, dike, seepage

X = np.linspace(-60, 100, 641) + 0.0123
THICK = ((CLAY, 0), (PEAT, -2), (SAND, -10))
TWO_AQUIFERS = ((CLAY, 0), (SAND, -3), (PEAT, -4), (SAND, -9))


def levels(lines, x=X):
    """Every line of a drawing on one grid."""
    drawn = [lines.phreatic]
    drawn += [line for each in lines.reference_lines for line in (each.points, each.head)]
    return np.array([level_at(line, x) for line in drawn])


def strength(lines, x):
    return level_at(lines.rupture.factor, x) if lines.rupture else np.ones_like(x, dtype=float)


def test_clay_dike_has_the_offsets_of_the_guideline():
    section, points = dike()
    line = seepage(points).lines(section).phreatic
    assert level_at(line, [-30, -6, -5, 3, 21, 27, 90]) == pytest.approx(
        [5, 5, 4, 3.5, -0.01, -0.5, -0.5], abs=0.011
    )


def test_daily_levels_are_a_floor_and_hold_under_the_toe():
    section, points = dike()
    model = seepage(points, mean_level=-1, daily_outer_level=3, daily_inner_level=2.5)
    daily = model.daily_lines(section)
    assert level_at(daily.phreatic, [-40, -3, 3]) == pytest.approx([-1, 3, 2.5])
    assert level_at(model.at_level(2).lines(section).phreatic, [-3, 3]) == pytest.approx([3, 2.5])
    for level in (-0.3, -50):
        assert levels(model.at_level(level).lines(section)) == pytest.approx(levels(daily))


def test_water_over_the_crest_is_held_there_with_a_warning():
    section, points = dike()
    at_crest, over = (seepage(points, level=level).lines(section) for level in (6, 9))
    assert levels(over) == pytest.approx(levels(at_crest))
    assert not at_crest.warnings
    assert "overflow" in over.warnings[0]


@pytest.mark.parametrize("inner", [3, 30, 300, 3000])
def test_few_points_follow_the_exponential_of_any_length(inner):
    section, points = dike(THICK)
    model = seepage(
        points, aquifer=Aquifer("sand", 1, inner), polder_level=0, limit_head_to_uplift=False
    )
    head = model.lines(section).reference_lines[-1].head
    x = X[X > 3]
    exact = 5 / (1 + 1 / inner) * np.exp(-(x + 3) / inner)
    assert len(head) <= 17
    assert np.all(level_at(head, x) >= exact - 1e-9)
    assert level_at(head, x) == pytest.approx(exact, abs=0.04)


def test_head_is_limited_by_the_weight_of_soil_and_ditch_water():
    section, points = dike()
    model = seepage(points)
    head = model.bind(section)
    numbers = model.staged(section).numbers()
    for weight in (16, 14):
        line = head(numbers | {"clay.unit_weight": weight}).reference_lines[-1].head
        field, ditch = -3 + 3 * weight / 9.81, -3 + 2 * weight / 9.81 + 0.5
        assert level_at(line, [23, 29]) == pytest.approx([field, ditch])


def test_a_lifted_blanket_floats_on_the_aquifer():
    section, points = dike()
    on_aquifer = [(x, -3.0001) for x in (23, 26.5, 27.5, 29, 31.5, 60)]
    model = seepage(points)
    total, _ = stresses_at(model.staged(section), on_aquifer)
    head = level_at(model.lines(section).reference_lines[-1].head, np.array(on_aquifer)[:, 0])
    assert 9.81 * (head + 3) == pytest.approx(total, abs=0.01)


def test_lowest_uplift_factor_is_in_the_ditch():
    section, points = dike()
    uplift = seepage(points).uplift(section)
    head = -0.5 + 5.5 / 1.5 * np.exp(-31 / 200)
    assert uplift.factor == pytest.approx((2 * 16 + 0.5 * 9.81) / 9.81 / (head + 3), rel=2e-3)
    assert (uplift.x, uplift.blanket_thickness, uplift.occurs) == (28, pytest.approx(2), True)
    assert not seepage(points, level=0).uplift(section).occurs
    assert seepage(points, "sand-on-sand").uplift(section) is None


@pytest.mark.parametrize(
    ("uplift_factor", "step", "ramp", "random"),
    [(1.25, 1, 1, 1), (1.15, 0, 0.75, 0.85), (1.05, 0, 0.25, 0.55), (0.9, 0, 0, 0.4)],
)
def test_rupture_models(uplift_factor, step, ramp, random):
    section, points = dike(ditch=False)
    level = -3 + 3 * 16 / 9.81 / uplift_factor
    model = seepage(points, level=level, polder_level=0, aquifer=Aquifer("sand", 0.01, 1e5))
    for options, expected in [
        ({"rupture": "step"}, step),
        ({"rupture": "ramp"}, ramp),
        ({"rupture": "random", "rupture_factor": 0.4}, random),
        ({"rupture": "none"}, 1),
    ]:
        lines = replace(model, **options).lines(section)
        assert strength(lines, np.array([0, 10, 40])) == pytest.approx([1, 1, expected], abs=2e-3)


def test_only_a_blanket_under_four_metres_ruptures():
    section, points = dike(((PEAT, 0), (SAND, -4.5)))
    lines = seepage(points).lines(section)
    x = np.array([23, 26.9, 27.1, 30.9, 31.1, 60])
    assert strength(lines, x) == pytest.approx([1, 1, 0, 0, 1, 1])
    assert level_at(lines.rupture.bottom, 29) == -4.5


def test_intermediate_aquifer_has_its_own_head_and_intrusion_zones():
    section, points = dike(TWO_AQUIFERS)
    model = seepage(
        points, intermediate_aquifer=Aquifer("sand", 300, 100), intrusion_length=1, polder_level=0
    )
    at_crest = levels(model.lines(section), np.array([-3.0]))[1:, 0].reshape(-1, 2)
    expected = [[-2, 0], [-3, 1.25], [-4, 1.25], [-5, 0], [-8, 0], [-9, 5 / 1.5]]
    assert at_crest[1:] == pytest.approx(np.array(expected))


def test_hydrostatic_zone_ends_above_the_layer_on_the_aquifer():
    for strata, base in [(THICK, -2), (((CLAY, 0), (SAND, -3)), 0)]:
        section, points = dike(strata)
        lines = seepage(points).lines(section)
        assert level_at(lines.reference_lines[0].points, 0) == base
        assert lines.reference_lines[0].head == lines.phreatic


def test_long_intrusion_warns():
    section, points = dike()
    assert not seepage(points, intrusion_length=1.4).lines(section).warnings
    assert "half the blanket" in seepage(points, intrusion_length=1.6).lines(section).warnings[0]


@pytest.mark.parametrize(
    ("dike_type", "expected"),
    [
        ("clay-on-clay", "phreatic_offset outer_leakage_length inner_leakage_length"),
        ("clay-on-sand", "phreatic_offset intrusion_length"),
        ("sand-on-clay", "entry_height exit_height outer_leakage_length inner_leakage_length"),
        ("sand-on-sand", "entry_height exit_height"),
    ],
)
def test_the_listed_parameters_are_those_that_act(dike_type, expected):
    section, points = dike(THICK)
    model = seepage(points, dike_type)
    names = [each.name for each in model.parameters()]
    assert names == ["water_level", *(f"water.{name}" for name in expected.split())]
    draw, numbers = model.bind(section), model.staged(section).numbers(Values.MEAN)
    for name in names:
        other = draw(numbers | {name: 1.1 * numbers[name]})
        assert np.abs(levels(other) - levels(draw(numbers))).max() > 0.01


def test_semi_probabilistic_values():
    _, points = dike()
    model = seepage(points, intrusion_length=1.0, rupture="random").with_default_spreads()
    low, high = (
        {each.name: each.number(Values.CHARACTERISTIC) for each in model.parameters()}
        for model in model.semi_probabilistic()
    )
    assert low == pytest.approx(
        {
            "water_level": 5,
            "water.phreatic_offset": 1,
            "water.outer_leakage_length": 70.80,
            "water.inner_leakage_length": 271.63,
            "water.intrusion_length": 0.591,
        },
        rel=1e-3,
    )
    assert high == pytest.approx(low | {"water.intrusion_length": 1.552}, rel=1e-3)
    assert {each.rupture for each in model.semi_probabilistic()} == {"step"}
    assert len(seepage(points, intrusion_length=1.0).semi_probabilistic()) == 1


def test_an_own_offset_takes_its_unfavourable_quantile():
    model = seepage(dike()[1], phreatic_offset=0.8).with_default_spreads(measured=True)
    assert model.phreatic_offset == Normal(0.8, 0.3)
    assert model.aquifer.inner_leakage_length.std == pytest.approx(20)
    assert model.parameters()[1].number(Values.CHARACTERISTIC) == pytest.approx(0.3065, abs=1e-4)


def test_staged_keeps_the_state_in_daily_conditions_and_the_loads_out_of_them():
    section, points = dike()
    staged = seepage(points).staged(section.changed(loads=[UniformLoad(0, 2.5, 13)]))
    assert (len(staged.loads), len(staged.previous.loads)) == (1, 0)
    assert level_at(staged.previous.water.phreatic, -40) == 0
    assert any(layer.state for layer in staged.previous.layers)
    assert not any(layer.state for layer in staged.layers)


def _model(points, dike_type):
    extra = {"intrusion_length": 1.0} if dike_type.endswith("clay") else {}
    if extra:
        extra |= {"intermediate_aquifer": Aquifer("sand", 50, 80), "rupture": "random"}
    return seepage(points, dike_type, mean_level=-0.8, **extra)


@settings(max_examples=120)
@given(
    st.sampled_from(DikeType),
    st.booleans(),
    st.floats(-3, 9),
    st.lists(st.floats(-1, 3) | st.sampled_from([0, 1e-9, 1e4]), min_size=8, max_size=8),
)
def test_any_sample_gives_sound_lines_on_either_side(dike_type, ditch, level, factors):
    drawings = []
    for direction in (1, -1):
        section, points = dike(TWO_AQUIFERS, ditch=ditch, direction=direction)
        model = _model(points, dike_type)
        numbers = model.staged(section).numbers(Values.MEAN) | {"water_level": level}
        for parameter, factor in zip(model.parameters()[1:], factors, strict=False):
            numbers[parameter.name] *= factor
        lines = model.bind(section)(numbers)
        drawings.append(np.vstack([levels(lines, direction * X), strength(lines, direction * X)]))
    assert drawings[0] == pytest.approx(drawings[1], abs=1e-4)
    phreatic, ground = drawings[0][0], level_at(section.surface, -X)
    assert np.all(np.diff(phreatic[X > 3]) <= 1e-9)
    assert np.all(phreatic[X > 3] <= np.maximum(ground[X > 3] - 0.01, -0.5) + 1e-6)
    assert np.all(phreatic[X > 3] >= -0.5 - 1e-9)
    assert np.all(np.diff(drawings[0][1:-1:2], axis=0) <= 1e-9)


@pytest.mark.parametrize("dike_type", DikeType)
@pytest.mark.parametrize("daily", [{}, {"daily_outer_level": 2.5, "daily_inner_level": 2.0}])
def test_lines_rise_with_the_water_and_never_jump(dike_type, daily):
    section, points = dike(TWO_AQUIFERS)
    model = replace(_model(points, dike_type), **daily)
    draw, numbers = model.bind(section), model.staged(section).numbers(Values.MEAN)
    x = X[X > 0]
    drawn = [levels(draw(numbers | {"water_level": h}), x) for h in np.arange(-1, 7, 0.01)]
    steps = np.diff(drawn, axis=0)
    assert steps.max() < 0.05
    assert steps.min() > -0.002


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dike_type": "clay on clay"}, "Did you mean 'clay-on-clay'"),
        ({"aquifer": None}, "has no aquifer"),
        ({"aquifer": Aquifer("snad", 1, 1)}, "Did you mean 'sand'"),
        ({"aquifer": Aquifer("sand", 1)}, "no inner_leakage_length"),
        ({"intermediate_aquifer": Aquifer("sand", 1, 1)}, "nowhere above"),
        ({"level": 550}, "level is 550.*metres"),
        ({"polder_level": -50}, "polder_level is -50"),
        ({"mean_level": float("nan")}, "mean_level"),
        ({"entry_height": 0.5}, "entry_height has no effect"),
        ({"rupture_factor": 0.5}, "only acts when"),
        ({"dike_type": "sand-on-sand", "intrusion_length": 1}, "intrusion_length has no effect"),
        ({"points": CharacteristicPoints(-21, -3, 3, 210)}, "inner_toe lies at x = 210"),
    ],
)
def test_bad_input(options, message):
    section, points = dike()
    with pytest.raises(InputError, match=message):
        seepage(**{"points": points} | options).bind(section)


def test_an_intrusion_length_far_out_in_its_tail_can_be_drawn():
    section, points = dike()
    model = seepage(points, intrusion_length=1.0)
    numbers = section.changed(water=model).numbers()
    [name] = [each for each in numbers if "intrusion" in each]
    far, further = (model.bind(section)(numbers | {name: each}) for each in (1e3, 1e6))
    assert levels(far) == pytest.approx(levels(further))


@pytest.mark.parametrize(("end", "expected"), [(1.0, 0), (1.199, 0), (0.8, 0.25)])
def test_the_limits_of_the_ramp_as_in_table_3_3(end, expected):
    section, points = dike(ditch=False)
    model = seepage(points, polder_level=0, aquifer=Aquifer("sand", 0.01, 1e5), rupture_end=end)
    for uplift_factor, factor in [(0.9, expected), (1.21, 1)]:
        lines = model.at_level(-3 + 3 * 16 / 9.81 / uplift_factor).lines(section)
        assert strength(lines, np.array([40])) == pytest.approx(factor, abs=2e-3)


@pytest.mark.parametrize(
    ("options", "step"),
    [
        ({"rupture_start": 1.1, "rupture_end": 0.8}, 1.2),
        ({"rupture_start": 1.4}, 1.4),
        ({"rupture": "step", "rupture_start": 1.1}, 1.1),
    ],
)
def test_a_later_ramp_does_not_move_the_step_of_the_guideline(options, step):
    [model] = seepage(dike()[1], **options).semi_probabilistic()
    assert (model.rupture, model.rupture_start) == ("step", step)
