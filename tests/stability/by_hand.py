"""Bishop and Spencer from the textbook, slowly and without any of talud's calculations.

They take drained soils of one unit weight, a phreatic line in the soil, and uniform loads.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import fsolve


class Mass(NamedTuple):
    """Thin slices. The mass is mirrored where needed, so that it slides towards +x."""

    edges: np.ndarray
    base: np.ndarray
    top: np.ndarray
    weight: np.ndarray
    pore_pressure: np.ndarray
    cohesion: np.ndarray
    friction: np.ndarray

    @property
    def alpha(self):
        return np.arctan2(-np.diff(self.base), np.diff(self.edges))

    @property
    def length(self):
        return np.hypot(np.diff(self.base), np.diff(self.edges))


class Equilibrium(NamedTuple):
    """`thrust` is the force on each inner side, and `height` its place from base 0 to top 1."""

    factor: float
    angle: float
    m_alpha: np.ndarray
    normal: np.ndarray
    thrust: np.ndarray
    height: np.ndarray


def sliced(section, plane, entry, exit_, count=400):
    corners = [x for x, _ in getattr(plane, "points", ()) if (x - entry) * (x - exit_) < -1e-3]
    edges = np.unique([*np.linspace(entry, exit_, count + 1), *corners])
    edges = edges if entry < exit_ else edges[::-1]
    base, polygons = plane.level_at(edges), [shapely.Polygon(e.polygon) for e in section.layers]
    x, z = (edges[1:] + edges[:-1]) / 2, (base[1:] + base[:-1]) / 2
    soils = [layer.soil for layer in section.layers]
    stress = sum(
        soil.unit_weight * shapely.length(polygon.intersection(_verticals(x, z)))
        for soil, polygon in zip(soils, polygons, strict=True)
    )
    water = section.water
    pressure = water.pore_pressure_ratio * stress
    if water.phreatic:
        pressure += water.unit_weight * np.maximum(np.interp(x, *np.array(water.phreatic).T) - z, 0)
    for load in section.loads:
        stress = stress + load.magnitude * ((load.start < x) & (x < load.end))
    cohesion = np.array([soil.strength.cohesion for soil in soils])
    friction = np.tan(np.radians([soil.strength.friction_angle for soil in soils]))
    # On a boundary the weaker soil counts: the plane could lie a hair inside that one.
    touched = [shapely.dwithin(each, shapely.points(x, z), 1e-3) for each in polygons]
    strength = cohesion[:, None] + np.outer(friction, stress - pressure)
    owner = np.where(touched, strength, np.inf).argmin(axis=0)
    height = shapely.length(shapely.union_all(polygons).intersection(_verticals(edges, base)))
    return Mass(
        np.abs(edges - entry),
        base,
        base + height,
        stress * np.abs(np.diff(edges)),
        pressure,
        cohesion[owner],
        friction[owner],
    )


def bishop(mass, driving=0.0):
    """`driving` is any other moment about the centre, over the radius."""
    width, alpha, factor = np.diff(mass.edges), mass.alpha, 1.0
    strength = mass.cohesion * width + (mass.weight - mass.pore_pressure * width) * mass.friction
    for _ in range(100):
        m_alpha = np.cos(alpha) + np.sin(alpha) * mass.friction / factor
        factor = np.sum(strength / m_alpha) / (mass.weight @ np.sin(alpha) + driving)
    return factor


def spencer(mass, start=(1.0, 0.3)):
    """Spencer (1967): each slice needs a net side force Q, at an angle θ through its base."""
    alpha, length, weight = mass.alpha, mass.length, mass.weight
    x, z = (mass.edges[1:] + mass.edges[:-1]) / 2, (mass.base[1:] + mass.base[:-1]) / 2
    pressing = weight * np.cos(alpha) - mass.pore_pressure * length

    def sides(factor, angle):
        m_alpha = np.cos(alpha - angle) + np.sin(alpha - angle) * mass.friction / factor
        strength = (mass.cohesion * length + pressing * mass.friction) / factor
        force = (weight * np.sin(alpha) - strength) / m_alpha
        return force, force * (z * np.cos(angle) + x * np.sin(angle)), m_alpha

    (factor, angle), _, solved, message = fsolve(
        lambda guess: [each.sum() for each in sides(*guess)[:2]], start, full_output=True
    )
    assert solved == 1, message
    force, moment, m_alpha = sides(factor, angle)
    thrust = np.cumsum(force)[:-1]
    level = np.cumsum(moment)[:-1] / thrust / np.cos(angle) - mass.edges[1:-1] * np.tan(angle)
    height = (level - mass.base[1:-1]) / (mass.top - mass.base)[1:-1]
    normal = pressing + force * np.sin(alpha - angle)
    return Equilibrium(factor, np.degrees(angle), m_alpha, normal, thrust, height)


def _verticals(x, z):
    return shapely.linestrings(np.stack([np.column_stack([x, z + up]) for up in (0, 1e3)], axis=1))
