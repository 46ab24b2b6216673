"""Gets the kernels ready, so that compiling is announced and is not counted as calculating."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numba.core import event

from talud.section import Layer, MohrCoulomb, Section, Soil, State
from talud.stability.analysis import slope_stability
from talud.stability.kernels.margins import first_failures, linearise
from talud.stability.planes import Circle, Method
from talud.stability.solver import Solver


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], object]) -> None:
        self._announce = cache(announce)

    def on_start(self, _: object) -> None:
        self._announce()

    def on_end(self, _: object) -> None:
        pass


def prepare_kernels(announce: Callable[[], object]) -> None:
    """Load the kernels, and call `announce` first if they have to be compiled."""
    with event.install_listener("numba:compile", _Announcer(announce)):
        load_kernels()


@cache
def load_kernels() -> None:
    """The smallest calculation that goes through every kernel."""
    outline = [(0, 0), (0, 2), (2, 2), (3, 1), (5, 1), (5, 0)]
    layer = Layer(Soil("soil", 18, MohrCoulomb(1, 30)), outline, state=State("ocr", 1, at=(1, 1)))
    section = Section([layer])
    slope_stability(section, Circle((3, 3), 2.2))
    solver, table, row = Solver(section, Method.BISHOP), np.empty((0, 0)), np.empty(0)
    solver = solver.aiming(solver.goal._replace(rows=np.empty((7, len(solver.names)))))
    solver.run(linearise, table, table, table, table)
    solver.run(first_failures, table, table, row, table, row, np.empty(0, np.int64))
