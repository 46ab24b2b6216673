"""The public names, and the page that documents them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import talud

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
MAIN_PART, PROBABILITY_PART = PAGE.split("## talud.probability")


def documented(text):
    first_cells = re.findall(r"^\| (`.*?) \|", text, flags=re.MULTILINE)
    return sorted(re.findall(r"`(\w+)`", " ".join(first_cells)))


@pytest.mark.parametrize(
    ("package", "text"),
    [(talud, MAIN_PART), (talud.probability, PROBABILITY_PART)],
    ids=["talud", "probability"],
)
def test_page_lists_each_public_name_once(package, text):
    assert documented(text) == sorted(package.__all__)
    assert all(getattr(package, name) for name in package.__all__)


def test_each_command_has_its_function():
    from talud.cli import app

    commands = {each.name or each.callback.__name__ for each in app.registered_commands}
    assert set(re.findall(r"^\| `.*? \| `(\w+)` \|", PAGE, flags=re.MULTILINE)) == commands


def test_import_loads_nothing_heavy():
    code = "import sys, talud; talud.Requirement; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "numpy", "scipy"} & set(loaded)


@pytest.mark.parametrize(
    "code", re.findall(r"```python\n(.*?)```", PAGE, flags=re.DOTALL), ids=lambda _: "example"
)
def test_examples_run(code, tmp_path, monkeypatch, capsys):
    shutil.copy(ROOT / "examples" / "river-dike.stix", tmp_path)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)
