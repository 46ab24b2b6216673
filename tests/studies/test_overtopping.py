"""The dry and the saturated dike together, in each study that judges the inner slope."""

from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from talud import Overtopping, assess, assess_cover, design_berm, read_project
from talud.errors import InputError
from talud.notices import code_of
from talud.probability import ExceedanceTable, Gumbel, Uniform
from talud.standards import Requirement
from talud.studies.assumed.cautious import with_bulge
from talud.studies.estimate import estimated
from talud.studies.overtopping import saturated_scenario
from talud.studies.probabilistic import combined, fragilities_of
from talud.studies.project import Scenario, Survival
from talud.studies.semi_probabilistic import semi_probabilistic
from tests import trajectories
from tests.groundwater.test_saturated import POINTS, drawn
from tests.studies.test_assessment import DRAINED, LEVELS, project
from validation.dikes import as_project, mirrored, varied_dike
from validation.overtopping import with_waves

approx = pytest.approx
EXAMPLE = Path(__file__).parents[2] / "examples" / "overtopping.toml"
WAVES = Overtopping(wave_height=1.2, wave_period=4.0)
SOURCES = {
    "waves": WAVES,
    "curve": Overtopping(curve=[(3, 0), (4, 0.3), (5, 1)]),
    "load levels": Overtopping(load_levels=ExceedanceTable([5, 7], [0.05, 5e-4])),
}


def annual(own):
    return combined(own, fragilities_of(own))


@pytest.mark.parametrize("source", SOURCES)
def test_the_index_agrees_with_sampling_of_the_overtopping_too(source):
    result = assess(project(DRAINED, overtopping=SOURCES[source]), verify=True)
    found, parts = result.probabilistic, result.probabilistic.overtopping
    assert found.reliability_index < parts.reliability_index_without - 0.3
    assert found.reliability_index == approx(result.verification.reliability_index, abs=0.05)
    total = parts.dry.failure_probability + parts.saturated.failure_probability
    assert total == approx(found.failure_probability)
    assert sum(found.influence.values()) == approx(1)
    assert 0 < found.standard_error < 0.02
    assert found.scenarios[0].saturated
    assert found.curve.integrate(LEVELS).reliability_index == approx(found.reliability_index)


def test_survived_levels_agree_with_sampling():
    own = project(DRAINED, overtopping=WAVES, survived=[Survival(4.0)])
    result = assess(own, verify=True)
    check = result.verification.updated_reliability_index
    assert result.updated.reliability_index == approx(check, abs=0.05)


def test_always_and_never_are_the_saturated_and_the_dry_dike():
    dry = project(DRAINED)
    full = replace(dry, scenarios=[saturated_scenario(dry, dry.scenarios[0])])
    always = replace(dry, overtopping=Overtopping(curve=[(0, 1), (1, 1)]))
    assert annual(always).reliability_index == approx(annual(full).reliability_index, abs=0.03)
    for load in (Gumbel(2.0, 0.02), Uniform(1.0, 3.0)):
        low = replace(dry, water_level=load)
        never = assess(replace(low, overtopping=Overtopping(curve=[(5, 0), (6, 1)])))
        assert never.reliability_index == approx(annual(low).reliability_index, abs=0.005)
        assert never.probabilistic.overtopping.saturated.share == approx(0)
        assert never.semi_probabilistic.saturated.given_overtopping.required_factor_of_safety == 0


def test_the_rule_needs_both_checks():
    own = project(DRAINED, overtopping=SOURCES["load levels"])
    dry, both = semi_probabilistic(replace(own, overtopping=None)), semi_probabilistic(own)
    check, chance = both.saturated, own.overtopping.load_levels.exceedance(6.0)
    index = -NormalDist().inv_cdf(0.04 / 3000 / (1 + 0.033 * 24500 / 50) / chance)
    wet = check.given_overtopping
    assert wet.required_factor_of_safety == approx(1.06 * (0.15 * index + 0.41), rel=1e-4)
    assert both.factor_of_safety == dry.factor_of_safety > wet.factor_of_safety
    implied = chance * NormalDist().cdf(-(wet.factor_of_safety / 1.06 - 0.41) / 0.15)
    assert both.failure_probability == approx(max(implied, dry.failure_probability), rel=1e-3)
    # A standard between the two: the dry dike passes, and the verdict does not.
    norm = np.sqrt(implied * dry.failure_probability) * (1 + 0.033 * 24500 / 50) / 0.04
    between = semi_probabilistic(
        replace(own, requirement=Requirement(norm, 24500), design_level=4.5)
    )
    assert between.saturated.dry_meets_standard
    assert not between.meets_standard
    assert "saturated-decides" in map(code_of, between.warnings)


def test_the_rule_warns_of_overtopping_only_where_it_is_not_counted():
    def warns(**options):
        found = semi_probabilistic(project(design_level=6.2, **options))
        return "rule-overtopping" in map(code_of, found.warnings)

    assert warns()
    assert not warns(overtopping=WAVES)


def test_a_cautious_choice_counts_the_saturated_dike_too():
    own = project(overtopping=WAVES)
    (weighed,) = (it for it in assess(own).assumptions if it.key == "water.daily_level")
    raised = replace(own, scenarios=[Scenario(with_bulge(own.scenarios[0].section))])
    assert weighed.reliability_index == approx(annual(raised).reliability_index, abs=0.08)


def test_drawn_levels_and_an_estimate_follow_the_model():
    own, lines = project(DRAINED, overtopping=WAVES, points=POINTS), drawn()
    section = own.scenarios[0].section
    fixed = replace(section.water, phreatic_offset=1.0)
    own = replace(own, scenarios=[Scenario(section.changed(water=fixed))])
    history = own.scenarios[0].section.with_fixed_history()
    first = history.stages[0]
    daily = first.changed(water=fixed.daily_lines(history))
    levels = [
        (h, daily.next_stage(water=fixed.at_level(h).lines(history))) for h in (1.0, 3, 4.5, 6)
    ]
    by_levels = replace(own, scenarios=[Scenario(levels[2][1], at_levels=levels)])
    assert annual(by_levels).reliability_index == approx(annual(own).reliability_index, abs=0.05)
    high = Overtopping(wave_height=2.0, wave_period=5.5)
    blended = estimated(replace(own, scenarios=[Scenario(lines)], overtopping=high))
    result = assess(blended, verify=True)
    found = result.probabilistic
    assert found.reliability_index == approx(result.verification.reliability_index, abs=0.05)
    assert found.reliability_index < found.overtopping.reliability_index_without - 0.05


def test_a_mirror_image_gives_the_same():
    dike = with_waves(varied_dike(3))
    one, other = (annual(as_project(each)) for each in (dike, mirrored(dike)))
    assert one.overtopping.probability == approx(other.overtopping.probability)
    assert one.overtopping.saturated.share > 0.5
    assert one.reliability_index == approx(other.reliability_index, abs=0.03)


def test_waves_need_statistics_and_load_levels_do_not():
    with pytest.raises(InputError, match="needs water level statistics"):
        assess(project(overtopping=WAVES, water_level=None))
    own = project(overtopping=SOURCES["load levels"], water_level=None)
    target = assess(own).semi_probabilistic.saturated.target
    assert target.overtopping_probability == own.overtopping.load_levels.exceedance(6.0)


def test_a_berm_is_designed_for_the_overtopping():
    own = replace(read_project(EXAMPLE), overtopping=Overtopping(wave_height=1.3, wave_period=3.9))
    assert design_berm(replace(own, overtopping=None)).berm_length == 0
    design = design_berm(own, height=2.5)
    built = annual(design.deciding.project)
    assert design.berm_length > 0
    assert built.overtopping.saturated.share > 0.5
    assert built.reliability_index == design.reliability_index >= design.target.reliability_index


def test_a_trajectory_follows_and_so_does_its_stored_key(tmp_path):
    text = EXAMPLE.read_text(encoding="utf-8")
    rows = []
    for number, height in enumerate((0.9, 1.3)):
        (tmp_path / f"{number}.toml").write_text(text.replace("= 0.9  # Hm0", f"= {height} #"))
        span = {"section": str(number), "start": 500 * number, "end": 500 * (number + 1)}
        rows += [
            trajectories.row(**span, mechanism=each, file=f"{number}.toml")
            for each in ("inner-slope", "cover")
        ]
    result = trajectories.assessed(tmp_path, rows)
    for number in "01":
        own = read_project(tmp_path / f"{number}.toml")
        slope, cover = (
            trajectories.named(result, number, each) for each in ("inner-slope", "cover-sliding")
        )
        assert slope.cross_section_probability == approx(annual(own).failure_probability)
        expected = assess_cover(own, verify=False).probabilistic.failure_probability
        assert cover.cross_section_probability == approx(expected)


def test_a_cover_under_waves_takes_the_water_level_of_its_row(tmp_path):
    (tmp_path / "waves.toml").write_text(EXAMPLE.read_text(encoding="utf-8"), encoding="utf-8")
    own = read_project(EXAMPLE, norm="1/3000")
    level = {"design_level": own.design_water_level() + 0.4, "decimation_height": 0.5}
    row = trajectories.row(mechanism="cover", file="waves.toml", **level)
    (found,) = trajectories.assessed(tmp_path, [row]).sections
    higher = replace(own, water_level=Gumbel.from_design_level(*level.values(), 1 / 3000))
    expected = assess_cover(higher, verify=False).probabilistic.failure_probability
    assert found.cross_section_probability == approx(expected)
    assert expected > 2 * assess_cover(own, verify=False).probabilistic.failure_probability
