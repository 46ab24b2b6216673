"""Flooding: the example should take at most 10 times its ordinary assessment."""

import json
from pathlib import Path

from talud.io.project import read_project
from talud.studies.assessment import assess
from talud.studies.flooding import assess_flooding

EXAMPLE = Path(__file__).parents[1] / "examples" / "successive-slides.toml"
RUNS = 3


def measure() -> dict[str, float]:
    """Processor seconds, each the best of a few runs on a freshly read project."""
    return {
        name: min(study(read_project(EXAMPLE)).seconds for _ in range(RUNS))
        for name, study in (("flooding", assess_flooding), ("flooding_assessment", assess))
    }


if __name__ == "__main__":
    print(json.dumps(measure()))
