"""The assessment of one text, in a thread that a newer text stops."""

import threading
import traceback
from dataclasses import replace
from typing import Any

import talud
from talud.errors import StoppedError, TaludError, at
from talud.stability.warm_up import prepare_kernels
from talud.workbench import results

# A factor of safety does not depend on it.
_ANY_REQUIREMENT = talud.Requirement(1 / 1000, 10_000)
_NO_NORM = "A verdict needs the norm and the length of the trajectory."


class Job:
    """`news` is replaced as a whole. Its `stage` goes from started, over checked, to an end."""

    def __init__(self, project: talud.Project, place: object) -> None:
        self.project, self._place = project, place
        self.news: dict[str, Any] = {"stage": "started"}
        self.result: talud.Assessment | None = None
        self._stop = threading.Event()
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _run(self) -> None:
        try:
            prepare_kernels(lambda: self._tell("compiling"))
            with talud.stopped_by(self._stop), at(self._place):
                self._assess()
        except StoppedError:
            self._tell("stopped")
        except TaludError as error:
            self._tell("failed", message=str(error))
        except Exception as error:  # the page would wait for ever
            traceback.print_exc()
            self._tell("failed", message=f"Unexpected {type(error).__name__}: {error}")

    def _assess(self) -> None:
        if self.project.requirement is None:
            found = check_at(self.project, self.project.design_level)
            found["warnings"] = (*self.project.warnings, *found["warnings"])
            self._tell("unjudged", check=found, message=_NO_NORM)
            return
        self.result = talud.assess(
            self.project, on_check=lambda semi: self._tell("checked", check=results.check(semi))
        )
        self._tell("done", verdict=results.verdict(self.result))

    def _tell(self, stage: str, **news: Any) -> None:
        self.news = self.news | news | {"stage": stage}


def check_at(project: talud.Project, level: float | None) -> dict[str, Any]:
    """The factor of safety with the river at a level."""
    requirement = project.requirement or _ANY_REQUIREMENT
    semi = talud.semi_probabilistic(replace(project, requirement=requirement, design_level=level))
    return results.check(semi, is_judged=False)
