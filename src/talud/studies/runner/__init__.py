"""Many calculations, on one core, all cores or a cluster, each computed once."""

from talud.studies.runner.batch import Batch, Store, run_all
from talud.studies.runner.task import Outcome

__all__ = ["Batch", "Outcome", "Store", "run_all"]
