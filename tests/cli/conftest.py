import json
from typing import NamedTuple

import pytest

from talud.cli import main


def with_codes(entries):
    """Whatever a command warns of, in any test, has a code."""
    if "warnings" in entries:
        assert len(entries["warning_codes"]) == len(entries["warnings"])
        assert "other" not in entries["warning_codes"], entries["warnings"]
    return entries


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail, object_hook=with_codes)


@pytest.fixture
def talud(capsys):
    """Run the command line in this process: talud("requirement", "--json").json."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code, *capsys.readouterr())

    return run
