"""What the command line adds to a .stix file."""

from pathlib import Path

import pytest

from talud.cli.common.projects import ProjectOptions
from talud.errors import InputError
from tests.stix_files import small_stix

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(("side", "direction"), [(None, 1), ("left", 1), ("right", -1)])
def test_the_side_of_the_water_turns_the_search(tmp_path, side, direction):
    path = small_stix(tmp_path / "a.stix")
    project = ProjectOptions("1/3000", 24500, search="bishop", water_side=side).load(path)
    assert project.where.constraints.direction == project.points.direction == direction


def test_a_project_file_gives_its_side_itself():
    with pytest.raises(InputError, match="Give water_side in the file"):
        ProjectOptions(search="bishop", water_side="left").load(EXAMPLES / "river-dike.toml")
