"""Small sections for the tests of stresses, strength and equilibrium."""

from dataclasses import replace

from talud.section import (
    Layer,
    MohrCoulomb,
    ReferenceLine,
    Section,
    Shansep,
    Soil,
    State,
    UniformLoad,
    WaterLines,
)
from talud.stability import Circle, Polyline, Slicing, UpliftVanPlane, slope_stability

FINE = Slicing(max_width=0.05)
SAND = Soil("sand", 20, MohrCoulomb(0, 30))
CLAY = Soil("clay", 16, Shansep(0.3, 0.8))
GROUND = [(-40, 0), (50, 0), (50, -10), (-40, -10)]
BODY = [(-15, 0), (-3, 4), (3, 4), (15, 0)]
SLOPE = [(-40, 5), (0, 5), (10, 0), (50, 0), (50, -10), (-40, -10)]
CIRCLE = Circle((10, 10), 13)
PLANES = {
    "bishop": CIRCLE,
    "uplift-van": UpliftVanPlane((8, 8), (17, 4), -3),
    "spencer": Polyline([(-2, 5.5), (3, -0.5), (7, -2.5), (14, -2.5), (20, 0.5)]),
}


def level(z):
    return [(-40, z), (50, z)]


def box(left, right, top, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def slope(strength, water=None, weight=18, state=None, **options):
    """Five metres high at 1:2, of one soil."""
    layer = Layer(Soil("soil", weight, strength), SLOPE, state=state)
    return Section([layer], water or WaterLines(), **options)


def dike(cohesion=2, friction=30, ratio=0.3, pop=20, exponent=0.8):
    """A dike on clay, with a high water, a head in the deep and traffic after its daily stage."""
    fill = Soil("fill", 19, MohrCoulomb(cohesion, friction), unit_weight_above=17)
    clay = Soil("clay", 16, Shansep(ratio, exponent))
    layers = [Layer(fill, BODY), Layer(clay, GROUND, state=State("pop", pop))]
    deep = ReferenceLine(level(-10), [(-40, 3), (50, 1)])
    return Section(layers, WaterLines(level(0))).next_stage(
        water=WaterLines([(-40, 3), (-6, 3), (15, 0.2), (50, 0.2)], [deep]),
        loads=[UniformLoad(0.5, 3, 13, spread=20, consolidation={"clay": 0.3})],
    )


def factor(section, where=CIRCLE, **options):
    return slope_stability(section, where, **options).factor_of_safety


def moved(section, move):
    """All stages, with `move` applied to every point."""

    def line(points):
        return [move(*each) for each in points]

    def load(each):
        start, end = sorted(move(x, 0)[0] for x in (each.start, each.end))
        return replace(each, start=start, end=end)

    references = [
        ReferenceLine(line(e.points), line(e.head)) for e in section.water.reference_lines
    ]
    return Section(
        [replace(each, polygon=line(each.polygon)) for each in section.layers],
        WaterLines(section.water.phreatic and line(section.water.phreatic), references),
        loads=[load(each) for each in section.loads],
        previous=section.previous and moved(section.previous, move),
    )


def mirrored(section):
    return moved(section, lambda x, z: (-x, z))


def moved_plane(plane, move):
    if isinstance(plane, Circle):
        return Circle(move(*plane.centre), plane.radius)
    if isinstance(plane, Polyline):
        return Polyline([move(*each) for each in plane.points])
    centres = move(*plane.active_centre), move(*plane.passive_centre)
    return UpliftVanPlane(*centres, move(0, plane.bar_level)[1])
