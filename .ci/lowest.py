"""Prints the lowest version of each dependency that pyproject.toml declares, as pip's pins."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
print("\n".join(each.replace(">=", "==") for each in project["project"]["dependencies"]))
