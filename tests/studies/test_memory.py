"""A trajectory makes thousands of results, so each must give its work space back at once."""

import gc
from pathlib import Path

import talud
from talud.stability.solver import Solver

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_an_assessment_leaves_no_solver_to_the_garbage_collector():
    def solvers():
        return sum(type(each) is Solver for each in gc.get_objects())

    project = talud.read_project(EXAMPLES / "river-dike.toml")
    talud.assess(project)  # compiling keeps the frames that called it
    gc.collect()
    before = solvers()
    gc.disable()
    try:
        talud.assess(project)
        assert solvers() == before
    finally:
        gc.enable()
