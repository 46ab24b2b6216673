"""The cache of compiled kernels, on a small one that is made as ours are."""

import os
import subprocess
import sys

import pytest

KERNEL = """
import numpy as np
from talud.stability.kernels.jit import entry

@entry
def first(values):
    return values[0] + 1

print(first(np.ones(2)), sum(first.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "small.py").write_text(KERNEL, encoding="utf-8")

    def ran(**changes):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | changes
        command = [sys.executable, "-B", str(tmp_path / "small.py")]
        ended = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        return ended.stdout.strip(), ended.stderr

    return ran


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbi", 0.5), ("nbc", 0), ("nbc", 0.5)])
def test_a_file_that_is_cut_short_is_made_anew(run, tmp_path, suffix, kept):
    assert run() == ("2.0 0", "")
    (file,) = (tmp_path / "cache").rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    out, said = run()
    assert (out, "are damaged, so they are made anew" in said) == ("2.0 0", True)
    assert run() == ("2.0 1", "")


def test_without_a_folder_to_write_in_it_runs_and_says_so(run, tmp_path):
    """A file in the place of each folder stops even an administrator."""
    for name in ("cache", "__pycache__"):
        (tmp_path / name).touch()
    homes = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA")
    out, said = run(**dict.fromkeys(homes, str(tmp_path / "cache")))
    assert (out, said.count("cannot be kept")) == ("2.0 0", 1)
