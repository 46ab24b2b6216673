import numpy as np
import pytest

from talud.errors import InputError
from talud.groundwater.two_stages import TwoStages
from talud.section import Layer, MohrCoulomb, ReferenceLine, Section, Soil, WaterLines
from talud.stability import stresses_at
from tests.stability.slopes import BODY, box, level, mirrored
from validation.dikes import kind_of
from validation.estimate import as_drawn, with_certain_water

CLAY, SAND = Soil("clay", 16, MohrCoulomb(3, 22)), Soil("sand", 20, MohrCoulomb(0, 33))
LAYERS = [Layer(CLAY, BODY), Layer(CLAY, box(-40, 50, 0, -4)), Layer(SAND, box(-40, 50, -4, -10))]
LIFTING = -4 + 4 * 16 / 9.81  # the head that lifts the blanket in the polder
IN_POLDER, UNDER_CREST = (30, -6), (0, -6)


def staged(head, daily_lines=()):
    """Daily at 0 m, and high at 3 m with this head in the sand."""
    high = WaterLines([(-40, 3), (-6, 3), (3, 2), (15, 0)], [ReferenceLine(level(-4), head)])
    return Section(LAYERS, WaterLines(level(0), daily_lines)).next_stage(water=high)


def at(section, outside):
    return section.changed(water=TwoStages.of(section).at_level(outside))


def head_at(section, outside, point):
    return stresses_at(at(section, outside), [point])[1][0] / 9.81 + point[1]


def in_soil(section, count=4000):
    rng = np.random.default_rng(0)
    x = rng.uniform(*section.surface[[0, -1], 0], count)
    top, bottom = (np.interp(x, *each.T) for each in (section.surface, section.geometry.bottom))
    return np.column_stack([x, top - rng.uniform(0, 1, count) ** 2 * (top - bottom)])


@pytest.mark.parametrize("outside", [-1, 0.6, 1.5, 3, 3.6])
def test_a_head_moves_in_proportion(outside):
    found = head_at(staged([(-40, 3), (50, 0.75)]), outside, IN_POLDER)
    assert found == pytest.approx(1.25 * max(outside, 0) / 3, abs=2e-3)


def test_the_outside_water_stands_at_its_level_up_to_the_crest():
    section = staged(level(1))
    for outside, depth in ((1, 1), (3.5, 3.5), (6, 4)):
        assert stresses_at(at(section, outside), [(-20, -1e-6)])[1] == pytest.approx(
            9.81 * depth, abs=0.01
        )


def test_no_water_comes_to_stand_on_the_inner_slope():
    lines = TwoStages.of(section := staged(level(1))).bind(section)
    x, z = np.array(lines(section.numbers() | {"water_level": 4}).phreatic).T
    assert np.all((z <= np.interp(x, *section.surface.T) + 2e-3)[x > -3])


def test_above_the_drawn_level_a_head_stops_where_it_lifts_the_blanket():
    section = staged(level(2.25))
    assert head_at(section, 3.2, IN_POLDER) == pytest.approx(2.4, abs=2e-3)
    assert head_at(section, 4, IN_POLDER) == pytest.approx(LIFTING, abs=2e-3)
    assert head_at(section, 4, UNDER_CREST) == pytest.approx(3, abs=2e-3)


def test_a_head_that_is_drawn_at_uplift_gets_there_as_fast_as_under_the_dike():
    section = staged([(-40, 3), (10, 3), (15, LIFTING)])
    assert TwoStages.of(section).lifts(section)
    for outside in (1, 2, 2.8):
        expected = min(outside, LIFTING)
        assert head_at(section, outside, IN_POLDER) == pytest.approx(expected, abs=2e-3)


def test_a_line_that_only_the_daily_stage_has_fades_out():
    section = staged(level(1), [ReferenceLine(level(-2), level(-1))])
    # Daily the head is -1 m from that line down. At high water it is 0.5 m there.
    for share in (0.001, 0.5, 0.999):
        assert head_at(section, 3 * share, (30, -2)) == pytest.approx(-1 + 1.5 * share, abs=3e-3)


@pytest.mark.parametrize("number", [n for n in range(14) if kind_of(n) != "canal"])
def test_near_either_stage_the_pressures_are_those_of_that_stage(number):
    project = with_certain_water(number)
    section = as_drawn(project.scenarios[0].section.at_water_level(project.design_water_level()))
    model, points = TwoStages.of(section), in_soil(section)
    for stage, outside in (
        (section.changed(water=model.daily_lines), model.daily_level + 1e-6),
        (section, model.high_level - 1e-6),
        (section, model.high_level + 1e-6),
    ):
        difference = stresses_at(at(section, outside), points)[1] - stresses_at(stage, points)[1]
        assert np.quantile(np.abs(difference), 0.998) < 0.1


@pytest.mark.parametrize("outside", [1.2, 3.7])
def test_the_mirror_image_has_the_same_water(outside):
    section = staged([(-40, 3), (10, 3), (15, LIFTING)], [ReferenceLine(level(-2), level(-1))])
    points = in_soil(section, 500)
    one = stresses_at(at(section, outside), points)[1]
    other = stresses_at(at(mirrored(section), outside), points * [-1, 1])[1]
    assert other == pytest.approx(one, abs=0.03)


def test_the_daily_stage_is_the_latest_of_the_lowest():
    first = Section(LAYERS, WaterLines([(-40, 0), (50, -1)]))
    daily = first.next_stage(water=WaterLines(level(0)))
    between = daily.next_stage(water=WaterLines([(-40, 1), (50, 0)]))
    model = TwoStages.of(between.next_stage(water=WaterLines([(-40, 3), (50, 0)])))
    assert model.daily_lines == daily.water


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (Section(LAYERS, WaterLines(level(3))), "Add the daily stage"),
        (staged(level(1)).previous.next_stage(water=WaterLines(level(0.1))), "0.25 m lower"),
        (Section(LAYERS), "with a phreatic line"),
    ],
)
def test_it_takes_two_stages(section, message):
    with pytest.raises(InputError, match=message):
        TwoStages.of(section)
