"""The assumptions of a verdict."""

from collections.abc import Sequence

from talud.assumptions import Assumption, turning
from talud.formatting import format_index
from talud.report.document import Table

_NOTE = "The input does not say these, so talud chose. What the input states is not listed."


def caveat(assumptions: Sequence[Assumption]) -> str:
    return turning(assumptions).replace("(beta ", "(β ")


def assumptions_table(assumptions: Sequence[Assumption], note: str = "") -> Table:
    """Those that were weighed come first. Without any, the table is not shown."""
    rows = [
        [each.key, each.message + _worth(each), _index(each), "does not meet" * each.turns_verdict]
        for each in sorted(assumptions, key=lambda each: each.reliability_index is None)
    ]
    header = ["Key", "What is assumed", "Cautious β", "Verdict"]
    return Table("Assumptions", header, rows, note=f"{_NOTE} {note}".strip())


def _worth(assumption: Assumption) -> str:
    return f" The cautious choice is {it}." if (it := assumption.cautious_choice) else ""


def _index(assumption: Assumption) -> str:
    index = assumption.reliability_index
    return "" if index is None else format_index(index)
