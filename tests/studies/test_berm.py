from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from talud.errors import InputError
from talud.section import MohrCoulomb, Soil, with_berm
from talud.stability import AutomaticSearch, Circle, Constraints
from talud.studies.assessment import assess
from talud.studies.berm.design import design_berm
from talud.studies.berm.site import Built, berm_site
from talud.studies.project import Scenario, Survival
from talud.studies.synthetic import DikeRanges, synthetic_dikes


def dike(**changes):
    """A clay dike of 5 m at 1:3 on weak clay, with its toe at x = 17.5."""
    fixed = {"height": 5, "inner_slope": 3, "crest_width": 5, "pop": 20, "ditch_distance": 5}
    fixed |= {"clay_strength_ratio": 0.26, "blanket_thickness": 9, "freeboard": 1.0}
    ranges = {key: (value, value) for key, value in fixed.items()}
    ranges |= {"dike_types": ("clay-on-clay",), "with_peat": 0, "with_ditch": 0, **changes}
    return synthetic_dikes(1, ranges=DikeRanges(**ranges))[0].project


def without_statistics(project):
    return replace(project, water_level=None, design_level=project.design_water_level())


def drawn(project, level=None):
    section = project.scenarios[0].section
    water = section.water if level is None else section.water.at_level(level)
    return section.changed(water=water.lines(section))


def built_apart(project, design, length):
    section = project.scenarios[0].section
    [soil] = {layer.soil for layer in section.layers if layer.soil.name == design.soil}
    berm = with_berm(section, project.points, length, design.height, design.slope, soil)
    return replace(project, scenarios=[Scenario(berm.section)], points=berm.points)


def test_each_berm_meets_its_target_and_one_half_a_metre_shorter_does_not():
    project = dike()
    design = design_berm(project)
    assert (design.height, design.soil) == (1.67, "dike clay")
    for verdict, of in (
        ("probabilistic", project),
        ("semi_probabilistic", without_statistics(project)),
    ):
        berm = getattr(design, verdict)
        found, shorter = (assess(built_apart(of, design, berm.length - less)) for less in (0, 0.5))
        assert (found.meets_standard, shorter.meets_standard) == (True, False)
        assert berm.reliability_index == pytest.approx(found.deciding.reliability_index)
        # Parallel to the slope, the berm is a parallelogram.
        assert berm.volume == pytest.approx(berm.length * 1.67, rel=1e-3)
    assert design.berm_length == design.probabilistic.length
    assert sum(each.reliability_index is not None for each in design.trials) <= 7


def test_a_ditch_in_the_way_moves_and_missing_statistics_are_named():
    design = design_berm(without_statistics(dike(with_ditch=1)))
    assert design.probabilistic is None
    assert design.berm_length > 5
    assert design.deciding.ditch_shift == pytest.approx(design.berm_length, abs=0.02)
    assert design.deciding.excavated > 1
    assert any("needs water level statistics" in each for each in design.warnings)


def test_a_leap_in_the_last_half_metre_is_doubted(monkeypatch):
    def annual(built):
        index = 6.0 if built.length >= 2 else 3.0
        governing = SimpleNamespace(share=1, critical=built.semi.critical, model_factor=None)
        return SimpleNamespace(
            reliability_index=index,
            meets_standard=index > 5,
            failure_probability=0,
            influence={},
            scenarios=[governing],
            warnings=(),
        )

    monkeypatch.setattr(Built, "annual", property(annual))
    design = design_berm(dike(), longest=2)
    assert design.berm_length == 2
    assert any("leaps from 3.00 to 6.00" in each for each in design.warnings)


def test_no_berm_is_enough():
    design = design_berm(without_statistics(dike()), longest=1)
    assert (design.berm_length, design.meets_standard) == (None, False)
    assert design.deciding.critical.factor_of_safety < design.deciding.required_factor_of_safety
    assert design.trials[-1].length == 1


def test_the_best_height_takes_the_least_soil():
    design = design_berm(without_statistics(dike()), height="best")
    volumes = {each.height: each.volume for each in design.heights if each.volume}
    assert len(volumes) > 1
    assert design.deciding.volume == volumes[design.height] == min(volumes.values())


def test_a_drawn_plane_gives_the_side_and_makes_way_for_the_search():
    given = dike()
    project = replace(
        given, scenarios=[Scenario(drawn(given))], points=None, where=Circle((12, 12), 16)
    )
    site = berm_site(project)
    assert site.project.points.inner_toe == pytest.approx(17.5)
    search = site.project.scenarios[0].where
    assert (type(search), search.method, search.constraints.direction) == (
        AutomaticSearch,
        "bishop",
        1,
    )
    for words in ("detected", "automatic search", "drawn water"):
        assert any(words in note for note in site.notes)
    with pytest.raises(InputError, match="outer slope"):
        berm_site(replace(project, points=given.points, where=Circle((-12, 12), 16)))


def test_every_section_of_a_scenario_gets_the_berm_and_survival_is_dropped():
    given = dike()
    scenario = Scenario(
        drawn(given),
        following=given.scenarios[0].section,
        at_levels=[(level, drawn(given, level)) for level in (2, 3)],
    )
    where = AutomaticSearch(constraints=Constraints(exit_zone=(15, 25)))
    site = berm_site(replace(given, scenarios=[scenario], where=where, survived=[Survival(3)]))
    project = site.built(10).project
    [built] = project.scenarios
    for section in (built.section, built.following, *dict(built.at_levels).values()):
        assert np.interp(20, *section.surface.T) == pytest.approx(1.67)
    assert built.where.constraints.exit_zone == pytest.approx((15, 35))
    assert not project.survived
    assert any("survived" in note for note in site.notes)


def test_the_section_limits_the_length():
    project = dike()
    end = project.scenarios[0].section.surface[-1, 0]
    longest, _ = berm_site(project).lengths(200)
    assert 0 <= end - 17.5 - 5 - longest < 0.5


def test_a_soil_of_its_own():
    fill = Soil("fill", 20, MohrCoulomb(0, 33))
    section = berm_site(dike(), soil=fill).built(5).project.scenarios[0].section
    assert section.layers[-1].soil == fill


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"height": 6}, "height is 6"),
        ({"height": float("nan")}, "height is nan"),
        ({"slope": 0}, "slope is 0"),
        ({"longest": -1}, "longest berm"),
        ({"soil": "snad"}, "Did you mean 'sand'"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(InputError, match=message):
        design_berm(dike(), **options)
