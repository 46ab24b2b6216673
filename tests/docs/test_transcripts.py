"""The manual's commands and code run, and print what it shows."""

import re
import tomllib

import pytest

from tests.docs.transcripts import PAGES, SET_UP, agrees, follow, read

SHOWN = """meets  4.80  7.77e-07 (1/1,290,000)  F 1.134  x = -1.5  3 slides
Influence  clay 29%, water level 28%
"""


@pytest.mark.parametrize("page", PAGES)
def test_a_page_shows_what_is_printed(page, tmp_path):
    outputs = follow(read(page), tmp_path)
    assert outputs
    for _, shown, printed in outputs:
        if not agrees(shown, printed):
            assert shown == printed, "If intended, run python -m tests.docs.transcripts"
    for name in re.findall(r"--(?:report|figure) (\S+\.\w+)", read(page)):
        assert (tmp_path / name).stat().st_size


@pytest.mark.parametrize(
    ("old", "new", "accepted"),
    [
        ("4.80", " 4.83", True),
        ("7.77e-07 (1/1,290,000)", "8.77e-07 (1/1,140,000)", True),
        ("clay 29%, water level 28%", "water level 30%, clay 27%", True),
        ("meets", "does not meet", False),
        ("4.80", "4.90", False),
        ("e-07", "e-06", False),
        ("1,290,000", "129,000", False),
        ("1.134", "1.154", False),
        ("-1.5", "1.5", False),
        ("3 slides", "4 slides", False),
        ("29%", "39%", False),
    ],
)
def test_only_last_digits_may_move(old, new, accepted):
    assert agrees(SHOWN, SHOWN.replace(old, new)) == accepted


def test_the_readme_installs_and_tests_as_ci_does():
    readme, ci = read("README.md"), read(".ci/run")
    project = tomllib.loads(read("pyproject.toml"))["project"]
    assert all(command in readme for command in SET_UP)
    constraints, extra = re.search(r'pip install -c (\S+) "\.\[(\w+)\]" && pytest', readme).groups()
    assert "pytest" in project["optional-dependencies"][extra]
    assert "pytest==" in read(constraints)
    assert re.search(rf'^pip install .*-c {constraints} "\.\[{extra}\b', ci, re.MULTILINE)
    assert "pytest" in ci.splitlines()
    assert f"Python {project['requires-python'].removeprefix('>=')} or later" in readme
    assert "talud" in project["scripts"]
