"""Python's handle on the kernels: a packed section, a method, and one set of parameters."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import NamedTuple, Self

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError, InputError, suggest
from talud.expected import expect
from talud.section import Section, Values
from talud.stability.kernels import layout
from talud.stability.kernels.descent import UNKNOWN, Walkers, descend
from talud.stability.kernels.equilibrium import solve_cut
from talud.stability.kernels.margins import LOWEST_FACTOR, Goal
from talud.stability.kernels.spaces import GIVEN, Space
from talud.stability.packing import Packer, empty_work
from talud.stability.planes import MAX_POINTS, Method
from talud.stability.settings import Constraints, Slicing, Zone
from talud.stopping import stop_if_asked

# Below this, Spencer's normal force on a slice means nothing (Whitman and Bailey 1967).
MIN_M_ALPHA = 0.2
_MAX_SLICES = 20_000
_BATCH = 2000  # planes per call to the kernel, in which Ctrl-C has to wait
_METHODS = {
    Method.BISHOP: layout.BISHOP,
    Method.UPLIFT_VAN: layout.UPLIFT_VAN,
    Method.SPENCER: layout.SPENCER,
}
_REASONS = {
    layout.MISSES_GROUND: "misses the ground. Move it down or make it larger",
    layout.ENDS_UNDERGROUND: "ends under the ground. Raise its centre, or draw it to the surface",
    layout.LEAVES_SIDE: "leaves the model through its side. Make the model wider",
    layout.LEAVES_BOTTOM: "leaves the model through its bottom. Make the model deeper",
    layout.BAR_IN_AIR: "has a bar that is not wholly under the ground. Lower the bar",
    layout.TOO_MANY_SLICES: "needs too many slices. Allow wider ones",
    layout.NOT_DRIVEN: "has nothing that drives it, or has a centre deep under the ground",
    layout.NO_EQUILIBRIUM: "has no equilibrium that makes sense. Give it a smoother shape",
    layout.FORBIDDEN: "crosses a forbidden line. Move one of them",
    layout.CONSTRAINED: "does not meet the constraints",
}
_NO_SHAPES, _NO_SIZES, _NO_ROWS = np.empty((0, 0, 0)), np.empty(0), np.empty((0, 0))


class Ends(NamedTuple):
    """Where a plane enters and leaves the ground, and the sign of its sliding direction."""

    entry: float
    exit: float
    direction: float


class Solver:
    """Not for use by several threads at once: it reuses its memory for every plane."""

    def __init__(self, section: Section, method: Method, slicing: Slicing | None = None) -> None:
        expect("slicing", slicing, Slicing | None, "Give Slicing(), or leave it out.")
        self.section, self.method, self.slicing = section, method, slicing or Slicing()
        self.packer = Packer(section)
        self.names = self.packer.tables.names
        self.rules, self.goal = self._rules(None), LOWEST_FACTOR
        # Shared with the copies that `constrained` makes.
        self._parameters = self.vector(Values.DETERMINISTIC)
        self._tried = [0]
        width = float(np.ptp(section.surface[:, 0]))
        capacity = min(int(width / self.slicing.max_width), _MAX_SLICES) + self.slicing.min_count
        capacity += 3 * len(self.packer.model.strips) + 8 * len(section.layers) + MAX_POINTS
        # Rows that are a power of two apart would compete for the same place in the cache.
        self.work = empty_work(
            3 * capacity // 16 * 16 + 8, len(self.packer.tables.materials.models)
        )

    def constrained(
        self, constraints: Constraints, bounds: Floats | None = None, *, one_way: bool = False
    ) -> Self:
        """This solver for a search. It rejects more planes, and shares everything else.

        With `one_way` an entry zone is no exit zone, even if the slicing is like D-Stability's.
        """
        other = copy.copy(self)
        other.rules = self._rules(constraints)
        if one_way:
            other.rules = other.rules._replace(either_way=False)
        if bounds is not None:
            other.rules = other.rules._replace(bounds=np.array(bounds, dtype=float, order="C"))
        return other

    def exiting(self, zone: Zone, direction: float) -> Self:
        """This solver for the planes that slide one way and come up in a part of its exit zone."""
        other = copy.copy(self)
        other.rules = self.rules._replace(direction=direction, exit_from=zone[0], exit_to=zone[1])
        return other

    def aiming(self, goal: Goal) -> Self:
        """This solver with another measure of a plane in place of its factor of safety."""
        other = copy.copy(self)
        other.goal = goal
        return other

    def on_circles(self) -> Self:
        """This solver with Bishop's method, sharing everything else."""
        other = copy.copy(self)
        other.method = Method.BISHOP
        other.rules = self.rules._replace(method=layout.BISHOP, min_angle=0.0, min_thrust_share=0.0)
        return other

    def consistent(self) -> Self:
        """This solver with the active force of Uplift-Van at the bar only where that is safe."""
        other = copy.copy(self)
        other.slicing = replace(self.slicing, force_at_bar=False)
        other.rules = self.rules._replace(force_at_bar=_force_at_bar(other.slicing))
        return other

    def short_of_switch(self) -> Self:
        """This solver for the planes on which D-Stability leaves that force where it belongs."""
        other = copy.copy(self)
        other.rules = self.rules._replace(force_at_bar=layout.LEFT_OUT)
        return other

    @property
    def planes_evaluated(self) -> int:
        return self._tried[0]

    @property
    def parameters(self) -> Floats:
        """The values now in use, in the order of `names`."""
        return self._parameters.copy()

    def vector(self, values: Values, changes: Mapping[str, float] | None = None) -> Floats:
        """The parameters in the order of `names`."""
        numbers = self.section.numbers(values)
        expect("numbers", changes, Mapping | None, "Give a number for each name.")
        aliases, given = self.section.aliases if changes else {}, dict[str, float]()
        for alias, number in (changes or {}).items():
            name = alias if alias in numbers else aliases.get(alias, alias)
            if name not in numbers:
                raise InputError(f"'{name}' is no parameter. {suggest(name, numbers)}")
            expect(f"'{alias}'", number, Real, "Give a plain number.")
            if given.setdefault(name, number) != number and not math.isnan(number):
                raise InputError(f"'{name}' is given two values, under two names. Keep one.")
        numbers |= given
        return np.array(list(numbers.values()), dtype=float)

    def use(self, parameters: Floats) -> None:
        if not np.isfinite(parameters).all():
            name = self.names[np.flatnonzero(~np.isfinite(parameters))[0]]
            raise InputError(f"'{name}' is not a finite number.")
        self._parameters[:] = parameters

    def model(self) -> layout.Model:
        self.packer.update(self._parameters)
        return self.packer.model

    def run(self, kernel: Callable[..., int], *arguments: object) -> None:
        """Call a kernel on the section as it is now. It returns how many planes it tried."""
        stop_if_asked()
        model, materials = self.model(), self.packer.tables.materials
        self._tried[0] += kernel(
            model, materials, self.rules, self._parameters, self.work, self.goal, *arguments
        )

    def descend(self, space: Space, walkers: Walkers, steps: int, smallest: float) -> None:
        self.run(descend, space, walkers, steps, smallest)

    def evaluate(self, space: Space, points: Floats, plane_size: int) -> tuple[Floats, Floats]:
        """The factors of safety and the planes of points (n, d) in a space."""
        factors, planes = np.full(len(points), UNKNOWN), np.zeros((len(points), plane_size))
        scratch = np.empty((3, max(plane_size, points.shape[1])))
        for start in range(0, len(points), _BATCH):
            batch = (each[start : start + _BATCH] for each in (points, factors, planes))
            self.descend(
                space, Walkers._make((*batch, _NO_SHAPES, _NO_SIZES, _NO_ROWS, scratch)), 0, 0.0
            )
        return factors, planes

    def factors(self, planes: Floats) -> Floats:
        """The factor of safety of each row, or infinity for a plane that does not count."""
        size = planes.shape[1]
        space = Space(GIVEN, 0.0, np.full(size, -np.inf), np.full(size, np.inf), _NO_ROWS)
        return self.evaluate(space, np.array(planes, dtype=float, order="C"), size)[0]

    def factor(self, plane: Floats) -> float:
        """As `factors`, and leaves the plane's slices in `work`."""
        return float(self.factors(plane[None])[0])

    def ends(self) -> Ends:
        """Those of the valid plane that was evaluated last."""
        summary = self.work.summary[0]
        direction = float(summary["direction"])
        entry, exit_ = (float(summary["left"]), float(summary["right"]))[:: int(direction)]
        return Ends(entry, exit_, direction)

    def active_first(self, plane: Floats) -> Floats:
        """The valid plane that was evaluated last, with the centres of Uplift-Van in that order."""
        summary = self.work.summary[0]
        exchanged = self.method is Method.UPLIFT_VAN and summary["forward"] != summary["direction"]
        return plane[[2, 3, 0, 1, 4]] if exchanged and self.rules.either_way else plane

    def cut(self, plane: Floats) -> "CutPlane":
        """Slice a plane with the stresses of the present parameters, or say why it has none."""
        if self.factor(plane) == math.inf:
            reason = _REASONS[int(self.work.summary[0]["status"])]
            raise CalculationError(f"The slip plane {reason}.")
        return CutPlane(self)

    def _rules(self, constraints: Constraints | None) -> layout.Rules:
        given = constraints or Constraints()
        anywhere, spencer = (-math.inf, math.inf), self.method is Method.SPENCER
        return layout.Rules(
            _METHODS[self.method],
            float(self.slicing.max_width),
            int(self.slicing.min_count),
            bool(self.slicing.like_d_stability),
            _force_at_bar(self.slicing),
            bool(self.slicing.like_d_stability),
            float(given.direction or 0),
            *(given.entry_zone or anywhere),
            *(given.exit_zone or anywhere),
            float(given.min_depth),
            float(given.min_length),
            math.radians(given.min_angle) if spencer else 0.0,
            float(given.min_thrust_share) if spencer else 0.0,
            MIN_M_ALPHA if constraints else 0.0,
            np.array(self.section.forbidden_lines, dtype=float).reshape(-1, 4),
            _NO_ROWS,
        )


def _force_at_bar(slicing: Slicing) -> int:
    if not slicing.like_d_stability:
        return layout.NEVER
    return layout.ALWAYS if slicing.force_at_bar else layout.IF_LOWER


class CutPlane:
    """The slices of one plane. They serve every sample that changes strengths only."""

    def __init__(self, solver: Solver) -> None:
        work, self.ends = solver.work, solver.ends()
        self._materials, self._rules = solver.packer.tables.materials, solver.rules
        self.summary = work.summary.copy()
        count, twins = self.summary[0]["count"], self.summary[0]["twins"]
        self._work = work._replace(
            slices=work.slices[:, : count + twins].copy(),
            summary=self.summary,
            arcs=work.arcs.copy(),
        )
        self.slices = self._work.slices[:, :count]

    def solve(self, samples: Floats) -> tuple[Floats, Floats]:
        """The factors of samples (n, parameters), and the last one's gradient by the strengths.

        The stresses on the base in `slices` are the last one's too.
        """
        factors, gradient = np.empty(len(samples)), np.zeros(samples.shape[1])
        solve_cut(self._materials, self._rules, samples, self._work, factors, gradient)
        return factors, gradient
