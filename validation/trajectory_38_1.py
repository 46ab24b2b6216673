"""The D-Stability files of trajectory 38-1, each with the water levels of the nearest dike post."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.pages import reference
from talud import Project, Requirement, estimated, read_stix, stix_project
from talud.io.curves.water_levels import read_level_statistics

REQUIREMENT = Requirement(1 / 10_000, 29_500)
_SECTION = 100  # m; the files overlap in reality, so each gets a stretch of its own


def files() -> list[Path]:
    return sorted(reference("dstability", "dike-38-1").glob("*.stix"))


def nearest_table(file: Path) -> Path:
    """RW014.+048 lies 48 m past dike post 14, and the posts are 100 m apart."""
    post = int(file.name[2:5]) + int(file.name[7:10]) / 100
    tables = sorted(reference("samples", "dike-38-1", "water-levels").glob("*.txt"))
    return min(tables, key=lambda each: abs(int(each.stem.split("RW")[1][:3]) - post))


def estimate_of(file: Path) -> Project:
    levels = read_level_statistics(nearest_table(file)).table
    project = stix_project(read_stix(file))
    return estimated(replace(project, requirement=REQUIREMENT, water_level=levels))


def write_trajectory(folder: Path, chosen: Sequence[Path]) -> Path:
    rows = [
        f"{each.stem};{n * _SECTION};{(n + 1) * _SECTION};{each};{nearest_table(each)}"
        for n, each in enumerate(chosen)
    ]
    table = "\n".join(["section;start;end;file;water_levels", *rows, ""])
    (folder / "sections.csv").write_text(table, encoding="utf-8")
    path = folder / "trajectory.toml"
    path.write_text(
        'format = 1\nsignal_value = "1/30000"\nlower_limit = "1/10000"\nsections = "sections.csv"\n'
        f"length = {len(chosen) * _SECTION}\nestimate = true\n",
        encoding="utf-8",
    )
    return path
