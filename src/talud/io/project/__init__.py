"""The project file: one cross-section in TOML. docs/project-file.md describes each key."""

from talud.io.project.reader import read_project
from talud.io.project.writer import write_project

__all__ = ["read_project", "write_project"]
