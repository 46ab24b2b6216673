"""Many calculations, on one core, all cores or a cluster, each computed once."""

from talud.studies.runner.batch import run_all
from talud.studies.runner.ledger import Batch, Store
from talud.studies.runner.reading import Unread
from talud.studies.runner.task import Outcome

__all__ = ["Batch", "Outcome", "Store", "Unread", "run_all"]
