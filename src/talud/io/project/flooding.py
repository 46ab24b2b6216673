"""The [flooding] of a project file."""

from talud.errors import at
from talud.io.project.table import Table
from talud.io.values.validation import Number
from talud.mechanisms.flooding import SlideSettings


class FloodingTable(Table):
    subsidence: Number | None = None
    strength_loss: Number | None = None
    minimum_crest_width: Number | None = None
    criterion: str | None = None


def read_flooding(table: FloodingTable | None) -> SlideSettings | None:
    with at("flooding"):
        return SlideSettings(**table.given()) if table else None
