import errno
import math
import os
import subprocess
import sys

import pytest

from talud.cli.common.output import print_facts, print_json, print_table, warn
from talud.errors import CalculationError, InputError
from talud.formatting import format_index, format_probability
from talud.version import __version__

REQUIREMENT = ["requirement", "--norm", "1/3000", "--length", "24500"]


def python(*arguments, **options):
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run([sys.executable, *arguments], stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize("arguments", [["--help"], REQUIREMENT])
def test_start_up_loads_nothing_heavy(arguments):
    ended = python("-X", "importtime", "-m", "talud", *arguments, text=True)
    loaded = {line.split("|")[-1].strip() for line in ended.stderr.splitlines()}
    assert ended.returncode == 0
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "scipy", "matplotlib"}


def test_version(talud):
    assert talud("--version") == (0, f"talud {__version__}\n", "")


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (InputError("wrong"), 2, "Error: wrong\n"),
        (CalculationError("no root"), 1, "Error: no root\n"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_exit_codes(talud, monkeypatch, error, code, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(sys.modules["talud.cli.requirement"], "chosen_requirement", fail)
    assert talud(*REQUIREMENT) == (code, "", message)


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_ends_quietly(options):
    reader, writer = os.pipe()
    os.close(reader)
    ended = python("-m", "talud", *REQUIREMENT, *options, stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (1, b"")


def test_a_full_disk_is_named():
    code = f"""
from talud.cli.common.exits import exit_codes
with exit_codes():
    raise OSError({errno.ENOSPC}, "")
"""
    ended = python("-c", code)
    assert ended.returncode == 1
    assert ended.stderr.startswith(b"Error: The disk is full")


def test_a_windows_1252_console():
    code = r"""
from talud.cli.common.output import *
prepare_streams()
print_table("\u03b2", ["\xe9"], [["\u03b3"]])
print_json({"name": "\u03b2"})
"""
    ended = python("-c", code, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (ended.returncode, ended.stderr) == (0, b"")
    assert ended.stdout.split()[:3] == [rb"\u03b2", b"\xe9", rb"\u03b3"]


def test_users_text_is_never_markup(capsys):
    name = "[bold]km[/x] :smile: \x1b[2J"
    print_facts(name, [(name, name)])
    print_table(name, [name], [[name]])
    warn([name, name])
    out, err = capsys.readouterr()
    shown = r"[bold]km[/x] :smile: \x1b[2J"
    assert (out.count(shown), err.count(shown)) == (6, 1)


def test_json_holds_no_nan(capsys):
    print_json({"values": (math.nan, math.inf)})
    assert capsys.readouterr().out.count("null") == 2


def test_formats():
    probabilities = [None, 0, 5e-324, 1 / 3000, 0.25]
    shown = ["-", "0", "4.94e-324", "3.33e-04 (1/3,000)", "0.25"]
    assert [format_probability(each) for each in probabilities] == shown
    assert [format_index(each) for each in (4.804, -0.001, math.nan)] == ["4.80", "0.00", "-"]
