"""Points for a calibration as a table: a factor of safety and a reliability index to a row."""

from itertools import islice

from talud.errors import InputError
from talud.io.access.text import PathLike, read_bytes
from talud.io.tables.header import HEADER_WITHIN
from talud.io.tables.headings import Columns
from talud.io.tables.reader import Row, Table, read_table
from talud.io.tables.sheets import sheets
from talud.io.values.names import composed
from talud.notices import Notice, placed
from talud.section.values import check_range
from talud.standards.checks import known_name
from talud.standards.factors import METHODS
from talud.studies.calibration import Cloud, Point

_ALIASES = {"dike": "case", "dijk": "case", "geval": "case", "berm_length": "berm_m"}
_DEFAULT_METHODS = {"inner-slope": "uplift-van", "cover-sliding": "edelman-joustra"}
_NO_CASES = Notice(
    "no-case-column",
    "there is no column 'case', so each row counts as a dike of its own. "
    "If rows are berms of one dike, the intervals are too narrow.",
)


def read_points(path: PathLike, mechanism: str = "inner-slope") -> Cloud:
    """Read a CSV or xlsx file. Any other column is a label to group the points by."""
    table = read_table(
        path,
        required=["reliability_index", "factor_of_safety"],
        optional=["case", "berm_m", "method"],
        aliases=_ALIASES,
        keep_other_columns=True,
    )
    rows = enumerate(table.rows, start=1)
    points = tuple(_point(row, number, table, mechanism) for number, row in rows)
    doubts = () if "case" in table.columns else (placed(str(path), _NO_CASES),)
    return Cloud(points=points, warnings=(*table.warnings, *doubts))


def holds_covers(path: PathLike) -> bool:
    """Whether a table describes covers, whose points have yet to be computed."""
    columns = Columns(["cohesion", "reliability_index"])
    found = {
        heading.column
        for sheet in sheets(read_bytes(path), only_start=True)
        for cells in islice(sheet.rows.values(), HEADER_WITHIN)
        for heading in map(columns.named, cells)
        if heading and not sheet.hidden
    }
    return found == {"cohesion"}


def _point(row: Row, number: int, table: Table, mechanism: str) -> Point:
    factor, index = row.number("factor_of_safety"), row.number("reliability_index")
    length = row.optional_number("berm_m")
    with row.at():
        check_range("factor_of_safety", factor, 0.05, 20)
        check_range("reliability_index", index, -40, 40)
        if "case" in table.columns and not row.text("case"):
            raise InputError("the case is empty. Name the dike on each of its rows.")
        method = _DEFAULT_METHODS[mechanism]
        if "method" in table.columns:
            method = known_name("method", row.text("method"), METHODS[mechanism])
        return Point(
            case=composed(row.text("case")) or f"point {number}",
            factor_of_safety=factor,
            reliability_index=index,
            berm_length=length,
            method=method,
            labels={name: row.text(name) for name in table.other_columns if row.text(name)},
        )
