"""The trajectory file, its tables and its results. docs/trajectory.md describes them."""

from talud.io.trajectory.reader import read_trajectory
from talud.io.trajectory.results import check_results, write_results

__all__ = ["check_results", "read_trajectory", "write_results"]
