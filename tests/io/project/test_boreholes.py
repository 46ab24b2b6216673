"""Layers by depth: the section has at each borehole what that found, and is straight between."""

import numpy as np
import pytest
import shapely

from talud.errors import InputError
from talud.notices import code_of
from talud.studies.semi_probabilistic import semi_probabilistic

SURFACE = [[-60, 1], [-21, 1], [-3, 6], [3, 6], [21, 0], [50, 0], [60, -0.4], [90, 0.3]]
REST = """
[soils]
fill = { unit_weight = 18, cohesion = 2, friction_angle = 30 }
clay = { unit_weight = 16, strength_ratio = 0.3, strength_exponent = 0.9, pop = 25 }
peat = { unit_weight = 11, strength_ratio = 0.38, strength_exponent = 0.9, pop = 15 }
sand = { unit_weight = 20, cohesion = 0, friction_angle = 35 }
[water]
phreatic = 0
daily = { phreatic = 0 }
level = 5
"""


def project(*boreholes, surface=SURFACE, top=""):
    head = 'format = 1\nrequirement = { norm = "1/3000", trajectory_length = 24500 }\n'
    return f'{head}surface = {surface}\ndike_soil = "fill"\n{top}\n{"".join(boreholes)}{REST}'


def borehole(x, more="", **ends):
    """`ends` are the depths at which the soils end. A trailing _ lets a soil come again."""
    layers = ", ".join(f'{{ soil = "{s.strip("_")}", to = {end} }}' for s, end in ends.items())
    return f"[[boreholes]]\nx = {x}\n{more}\nlayers = [{layers}]\n"


def section_of(found):
    return found.scenarios[0].section


def codes(found):
    return [code_of(each) for each in found.warnings]


def test_one_borehole_is_the_same_as_levels_worked_out_by_hand(read_text):
    flat = [[-60, 0.4], [-21, 0.4], [-3, 6], [3, 6], [21, 0.4], [90, 0.4]]
    hole = borehole(30, "ground_level = 0.4", clay=2.1, peat=5, sand=9)
    tops = '{soil = "clay", top = 0.4}, {soil = "peat", top = -1.7}, {soil = "sand", top = -4.6}'
    by_depth = read_text(project(hole, surface=flat))
    by_level = read_text(project(surface=flat, top=f"layers = [{tops}]"))
    one, other = map(semi_probabilistic, (by_depth, by_level))
    assert one.factor_of_safety == pytest.approx(other.factor_of_safety, rel=1e-9)
    assert by_depth.warnings == by_level.warnings


def test_three_boreholes_give_sloping_layers_and_a_settled_dike(read_text, soil_at):
    found = read_text(
        project(
            borehole(30, clay=2, peat=6, sand=9),
            borehole(-30, clay=2, peat=4, sand=9),
            borehole(0, fill=7, clay=8.5, peat=11, sand=15),
        )
    )
    section = section_of(found)
    for x, z, above, below in [
        (0, -1.0, "fill", "clay"),
        (10.5, -0.5, "fill", "clay"),  # halfway to the toe
        (15, -2.25, "clay", "peat"),
        (-15, -4.0, "peat", "sand"),
        (80, -6.0, "peat", "sand"),
    ]:
        assert [soil_at(section, x, z + step) for step in (0.01, -0.01)] == [above, below]


def test_a_lens_ends_at_its_own_level(read_text, soil_at):
    found = read_text(
        project(borehole(25, clay=2, peat=3, clay_=8, sand=9), borehole(45, clay=8, sand=9))
    )
    column = [soil_at(section_of(found), 35, z) for z in (-1.9, -2.1, -2.4, -2.6, -7.9, -8.1)]
    assert column == ["clay", "peat", "peat", "clay", "clay", "sand"]
    (said,) = found.origins.assumed
    assert "The 'peat' from -2 m in boreholes[1] ends at boreholes[2]." in said.message


def test_what_a_short_borehole_does_not_reach_comes_from_the_others(read_text, soil_at):
    found = read_text(project(borehole(25, clay=2, peat=6, sand=9), borehole(45, clay=1, peat=3)))
    assert [soil_at(section_of(found), 45, z) for z in (-5.9, -6.1)] == ["peat", "sand"]


def test_each_side_has_its_own_top_soil_up_to_the_ground(read_text, soil_at):
    found = read_text(project(borehole(-30, sand=1, clay=5), borehole(60, clay=5)))
    assert soil_at(section_of(found), -50, 0.9) == "sand"
    assert soil_at(section_of(found), 89, 0.2) == "clay"


def random_logs(rng):
    logs = []
    for x in sorted(rng.choice([-40, -25, 0, 26, 45, 70], rng.integers(2, 5), replace=False)):
        soils = [str(each) for each in rng.choice(["clay", "peat", "sand"], rng.integers(1, 6))]
        ends = np.cumsum(rng.integers(2, 12, len(soils)) / 4) + 6.5 * (x == 0)
        logs.append((int(x), [("fill", 6.5)] * int(x == 0) + list(zip(soils, ends, strict=True))))
    return logs


def typed(logs, sign=1):
    holes = [
        borehole(sign * x, **{soil + "_" * n: end for n, (soil, end) in enumerate(layers)})
        for x, layers in logs
    ]
    side = f'water_side = "{"left" if sign > 0 else "right"}"'
    return project(*holes, surface=[[sign * x, z] for x, z in SURFACE][::sign], top=side)


@pytest.mark.parametrize("seed", range(30))
def test_any_boreholes_are_found_back_and_mirror(read_text, soil_at, seed):
    logs = random_logs(np.random.default_rng(seed))
    section, mirrored = (section_of(read_text(typed(logs, sign))) for sign in (1, -1))
    for x, layers in logs:
        ground, starts = np.interp(x, *np.transpose(SURFACE)), [0, *(end for _, end in layers)]
        for (soil, end), start in zip(layers, starts, strict=False):
            for depth in (start + 0.01, end - 0.01):
                assert soil_at(section, x, ground - depth) == soil
    for soil in ("fill", "clay", "peat", "sand"):
        one, other = (
            shapely.union_all(
                [
                    shapely.Polygon(np.array(each.polygon) * [sign, 1])
                    for each in found.layers
                    if each.soil.family == soil
                ]
            )
            for sign, found in ((1, section), (-1, mirrored))
        )
        assert (one ^ other).area < 1e-3


@pytest.mark.parametrize(
    ("hole", "code"),
    [
        (borehole(30, "ground_level = 1.2", clay=2, peat=3, sand=5), "borehole-off-surface"),
        (borehole(0, fill=7, clay=8, peat=9, sand=15), "boreholes-in-dike"),
        (borehole(0, fill=1, sand=6, clay=8, peat=9), "layer-in-dike"),
    ],
)
def test_doubts_are_said(read_text, hole, code):
    assert code in codes(read_text(project(hole)))


LAYERS = "[[boreholes]]\nx = 30\nlayers = [{}]\n"


@pytest.mark.parametrize(
    ("holes", "message"),
    [
        (borehole(30, clay=-2, sand=-5), r"layers\[1\]: 'to' is -2, but a depth counts down"),
        (borehole(30, clay=210, sand=500), "metres, not centimetres"),
        (borehole(30, clay=3, peat=2, sand=5), r"layers\[2\].*not by their thickness"),
        (borehole(30, klay=3), r"boreholes\[1\].layers\[1\].soil: .*Did you mean 'clay'"),
        (borehole(0, clay=7, sand=9), "lies in the dike, but starts with 'clay'"),
        (borehole(0, fill=4), "ends in the dike body"),
        (borehole(300, clay=4), "the surface runs from -60 to 90"),
        (borehole(30, clay=4) * 2, "both lie at x = 30"),
        (borehole(30, "position = [1, 2]", clay=4), "survey in the national grid"),
        (LAYERS.format('{soil = "clay", to = 2}, {soil = "sand", from = 3}'), "ends at 2"),
        (LAYERS.format('{soil = "clay", from = 1}'), "it is the first"),
        (LAYERS.format('{soil = "clay"}, {soil = "sand", to = 3}'), "no 'from'"),
        (
            LAYERS.format('{soil = "clay", pop = 9}')
            + LAYERS.format('{soil = "clay", pop = 20}').replace("30", "40"),
            "differ in their state",
        ),
        ('layers = [{ soil = "clay", top = 0 }]\n' + borehole(30, clay=4), "exclude each other"),
    ],
)
def test_mistakes_are_named(read_text, holes, message):
    with pytest.raises(InputError, match=message):
        read_text(project(holes))


def test_tops_by_from_and_a_state_of_a_layer(read_text, soil_at):
    layers = '{ soil = "clay", from = 0, pop = 40 }, { soil = "sand", from = 3.5 }'
    section = section_of(read_text(project(LAYERS.format(layers))))
    assert [soil_at(section, 30, z) for z in (-3.4, -3.6)] == ["clay", "sand"]
    assert {each.state.value for each in section.stages[0].layers if each.state} == {40}


def test_a_short_borehole_that_agrees_changes_nothing(read_text, soil_at):
    deep = borehole(25, clay=2, peat=3.5, sand=6), borehole(80, clay=4, peat=8, sand=12)
    one, other = (read_text(project(*deep, *more)) for more in ([], [borehole(45, clay=1.2)]))
    assert len(section_of(one).layers) == len(section_of(other).layers)
    for x in (30, 45, 60):
        for z in np.arange(-0.55, -10, -0.3):
            assert soil_at(section_of(one), x, z) == soil_at(section_of(other), x, z)


@pytest.mark.parametrize(("end", "under"), [(1.9, "peat"), (3.5, "sand")])
def test_sand_at_the_end_of_a_short_borehole_is_a_lens_if_thin(read_text, soil_at, end, under):
    deep = borehole(48, clay=2, peat=4.5, clay_=6, sand=10)
    found = read_text(project(borehole(25, clay=1.6, sand=end), deep))
    assert [soil_at(section_of(found), x, -4) for x in (0, 25, 48)] == [under, under, "peat"]
    assert "borehole-ends-early" in codes(found)
