"""The saturated dike, by its pore pressures and its yield stress."""

from dataclasses import replace

import numpy as np
import pytest

from talud.groundwater.saturated import saturated
from talud.groundwater.two_stages import TwoStages
from talud.section import ReferenceLine, Values, WaterLines
from talud.section.lines import level_at
from talud.stability import Polyline, slope_stability
from tests.studies.test_assessment import project

approx = pytest.approx
SECTION = project().scenarios[0].section
POINTS = SECTION.water.points
PLANE = Polyline(
    [
        (POINTS.inner_crest - 2, 7),
        (POINTS.inner_crest + 6, -1),
        (POINTS.inner_toe, -2),
        (POINTS.inner_toe + 10, 0.5),
    ]
)


def slices(section):
    return slope_stability(section, PLANE, values=Values.MEAN).slices


def drawn():
    """The same dike with the lines of both stages as a user would draw them."""
    daily, high = (each.water.lines(each) for each in SECTION.stages[-2:])
    first = SECTION.stages[0].changed(water=replace(daily), previous=None)
    return first.next_stage(water=high)


def test_the_dike_is_hydrostatic_from_its_surface_and_keeps_its_yield_stress():
    dry, wet = slices(SECTION), slices(saturated(SECTION, POINTS))
    body = (wet.z > 0) & (wet.top - wet.z > 0.1)
    assert body.sum() > 3
    assert wet.pore_pressure[body] == approx(9.81 * (wet.top - wet.z - 0.01)[body], abs=0.01)
    assert wet.yield_stress[body] == approx(
        np.interp(wet.x, dry.x, dry.yield_stress)[body], rel=0.02
    )


def test_the_aquifer_and_the_polder_stay_as_they_are():
    full = saturated(SECTION, POINTS)
    dry, wet = SECTION.water.lines(SECTION), full.water.bind(full)(full.numbers())
    beyond = np.array([-50.0, POINTS.inner_toe + 5, 90.0])
    assert level_at(wet.phreatic, beyond) == approx(level_at(dry.phreatic, beyond))
    assert wet.reference_lines[-1].head == dry.reference_lines[-1].head
    assert wet.reference_lines[0].head == wet.phreatic


def test_drawn_and_blended_water_give_the_same_as_the_model():
    lines = drawn()
    blend = lines.changed(water=TwoStages.of(lines))
    factors = [
        slope_stability(saturated(each, POINTS), PLANE, values=Values.MEAN).factor_of_safety
        for each in (SECTION, lines, blend, blend.at_water_level(4.499))
    ]
    assert factors[1:] == approx(factors[:1] * 3, rel=2e-3)
    assert factors[0] < 0.98 * slope_stability(SECTION, PLANE, values=Values.MEAN).factor_of_safety


def test_a_line_of_only_the_daily_stage_does_not_hold_the_water_down():
    lines = drawn()
    daily, high = (each.water for each in lines.stages[-2:])
    own = ReferenceLine([(0, 1.0)], daily.phreatic)
    model = TwoStages(replace(daily, reference_lines=[own, *daily.reference_lines]), high, 4.4)
    wet = slices(saturated(lines.changed(water=model), POINTS))
    body = (wet.z > 0) & (wet.top - wet.z > 0.1)
    assert wet.pore_pressure[body] == approx(9.81 * (wet.top - wet.z - 0.01)[body], abs=0.5)


def test_a_single_drawn_stage_keeps_the_yield_stress_of_its_own_water():
    alone = SECTION.stages[0].changed(water=WaterLines([(0, -0.5)]), previous=None)
    dry, wet = slices(alone), slices(saturated(alone, POINTS))
    inside = slice(2, -2)
    expected = np.interp(wet.x, dry.x, dry.yield_stress)
    assert wet.yield_stress[inside] == approx(expected[inside], rel=0.02)
    assert wet.pore_pressure.max() > dry.pore_pressure.max() + 20
