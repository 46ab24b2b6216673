from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from talud.errors import InputError
from talud.io.project import read_project
from talud.mechanisms.flooding import Ending, SlideSettings, chain
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.reliability import slope_reliability
from talud.probability import parallel_system, reliability_index
from talud.section.water import WATER_LEVEL
from talud.stability import AutomaticSearch, Constraints
from talud.studies.assessment import assess
from talud.studies.flooding import assess_flooding
from talud.studies.synthetic import synthetic_dikes

EXAMPLE = Path(__file__).with_name("ret-table-1.toml")


@pytest.fixture(scope="module")
def example():
    return assess_flooding(read_project(EXAMPLE))


def edited(tmp_path, old, new):
    text = EXAMPLE.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "dike.toml").write_text(text.replace(old, new), encoding="utf-8")
    return read_project(tmp_path / "dike.toml")


def drawn(project, levels):
    """The project with its water drawn at a few levels."""
    section = project.scenarios[0].section
    stages = [(h, section.changed(water=section.water.at_level(h).lines(section))) for h in levels]
    scenario = replace(project.scenarios[0], section=stages[-1][1], at_levels=stages)
    return replace(project, scenarios=[scenario], points=None, design_level=levels[-1])


def check_order(result):
    for each in (level for scenario in result.scenarios for level in scenario.levels):
        assert each.first_slide <= each.flooding <= min(each.successive, each.direct) + 1e-6
        assert each.first_slide <= each.fully_dependent <= each.successive <= each.independent
    modes = result.first_slide, result.flooding, result.successive, result.independent
    indices = [each.reliability_index for each in modes]
    assert indices == sorted(indices)


def test_the_soils_of_the_paper_show_its_pattern(example):
    levels = example.scenarios[0].levels
    gaps = [each.flooding - each.first_slide for each in levels]
    assert np.ptp([each.first_slide for each in levels]) < 0.3
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[0] > 3.5
    assert gaps[-1] < 0.7
    assert example.meets_standard
    assert not example.first_slide.meets_standard
    check_order(example)


def test_the_first_slide_is_that_of_the_assessment(example):
    annual = assess(example.project).probabilistic
    assert example.first_slide.reliability_index == pytest.approx(annual.reliability_index)


def test_slides_move_towards_the_water_and_the_direct_one_reaches_it(example):
    for level in example.scenarios[0].levels:
        waterline = -12.25 + 2.5 * level.water_level
        assert level.direct_slide.entry[0] <= waterline + 0.01
        assert np.all(np.diff([each.entry[0] for each in level.slides]) < 0)


def test_a_later_slide_is_as_likely_as_with_the_plane_free(example):
    """From the design point of a higher level, FORM ends in a local one at β 6.0."""
    level = example.scenarios[0].levels[0]
    scarp, slide = level.slides[1].entry[0], level.slides[2]
    zones = Constraints(
        entry_zone=(-50, scarp - 1), exit_zone=(scarp, 70), direction=1, min_depth=2
    )
    sampled = slope_reliability(
        slide.critical.section.at_water_level(level.water_level),
        AutomaticSearch(constraints=zones),
        model_factor=example.project.model_factor,
    )
    assert slide.reliability_index == pytest.approx(sampled.reliability_index, abs=0.15)


@pytest.mark.parametrize("pair", [(0, 1), (0, 2)])
def test_a_chain_of_two_slides_agrees_with_sampling(example, pair):
    """Scarp and deep slides: hardly and strongly correlated. The weights undo the shift."""
    level = example.scenarios[0].levels[0]
    slides = [level.slides[each] for each in pair]
    system = parallel_system([each.point for each in slides])
    rng, count = np.random.default_rng(1), 1500
    shifts = {name: -system.reliability_index * alpha for name, alpha in system.alphas.items()}
    u = {name: rng.standard_normal(count) + shift for name, shift in shifts.items()}
    weights = np.exp(sum(shift**2 / 2 - shift * u[name] for name, shift in shifts.items()))
    for slide in slides:
        critical = slide.critical
        slope = UncertainSlope(
            critical.section, critical.method, example.project.model_factor, held=[WATER_LEVEL]
        )
        slope.hold(WATER_LEVEL, level.water_level)
        x = slope.variables.from_standard_normal(np.array([u[n] for n in slope.variables.names]).T)
        for number, parameters in enumerate(slope.parameters(x)):
            slope.solver.use(parameters)
            weights[number] *= slope.solver.factor(critical.plane.numbers()) < x[number, -1]
    sampled = reliability_index(weights.mean())
    print(f"FORM {system.reliability_index:.3f}, sampled {sampled:.3f}")
    assert system.reliability_index == pytest.approx(sampled, abs=0.15)


def test_no_crest_is_wide_enough_so_the_first_slide_floods(example):
    project = replace(example.project, flooding=SlideSettings(minimum_crest_width=50))
    result = assess_flooding(project)
    index = result.first_slide.reliability_index
    assert result.flooding.reliability_index == pytest.approx(index, abs=0.02)


def test_a_chain_that_does_not_end_counts_as_a_flood(example, monkeypatch):
    monkeypatch.setattr(chain, "MOST_SLIDES", 1)
    result = assess_flooding(example.project)
    assert all(each.successive == each.first_slide for each in result.scenarios[0].levels)
    assert any("counts as a flood" in each for each in result.warnings)


def test_a_slide_that_leaves_the_model_gives_the_first_slide(tmp_path):
    result = assess_flooding(edited(tmp_path, "[70, 0]", "[15, 0]"))
    lowest = result.scenarios[0].levels[0]
    assert lowest.ending is Ending.UNFINISHED
    assert lowest.flooding == pytest.approx(lowest.first_slide, abs=0.02)
    assert any("side of the model" in each for each in result.warnings)


def test_drawn_water_gives_slides_at_its_own_levels(example):
    result = assess_flooding(drawn(example.project, [2.5, 3.5]))
    levels = result.scenarios[0].levels
    assert [each.water_level for each in levels] == [2.5, 3.5]
    assert all(len(each.slides) > 1 and each.flooding > each.first_slide + 0.5 for each in levels)
    check_order(result)
    with pytest.raises(InputError, match="water drawn at several levels"):
        assess_flooding(drawn(example.project, [3.5]))


@pytest.mark.parametrize("dike", synthetic_dikes(3, seed=8), ids=lambda each: each.project.name)
def test_flooding_is_never_more_likely_than_a_first_slide(dike):
    check_order(assess_flooding(dike.project))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("subsidence = 2.0", "subsidence = 200", "flooding: subsidence is 200"),
        ("strength_loss = 0.0", "strength_loss = 30", "between 0 and 1"),
        ("minimum_crest_width", "minimum_crest_with", "minimum_crest_width"),
    ],
)
def test_bad_settings_are_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        edited(tmp_path, old, new)
