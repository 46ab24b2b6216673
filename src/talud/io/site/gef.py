"""A GEF file, checked and put in the one form that pygef reads without loss.

pygef takes no notice of units, drops a row that is short, takes a column for whole numbers by its
first rows, and stops at header lines that nothing here needs.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from talud.errors import InputError, at
from talud.notices import Notice

MAX_READINGS = 100_000

_HEADER_LINE = re.compile(r"\s*#\s*([A-Za-z]+)\s*=?(.*)")
_END_OF_HEADER = re.compile(r"^[ \t]*#[ \t]*EOH\b.*$", re.MULTILINE | re.IGNORECASE)
_NUMBER = re.compile(
    r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][-+]?\d{1,2}|[eEdD][-+]?0\d\d)?", re.ASCII
)
_TO_PYTHON = str.maketrans(",dD", ".ee")
_DATUMS = {"31000": "NAP", "32000": "Ostend level", "32001": "TAW", "49000": "mean sea level"}
_MOST_COLUMNS = 250  # by the standard


@dataclass(frozen=True)
class Column:
    unit: str
    quantity: int
    void: float | None


class Gef:
    """Errors do not name the file."""

    def __init__(self, text: str) -> None:
        if not (end := _END_OF_HEADER.search(text)):
            raise InputError("the line #EOH= is missing, so the file is cut off. Get it again.")
        self._header: dict[str, list[str]] = {}
        for line in text[: end.start()].split("\n"):
            if found := _HEADER_LINE.match(line):
                self._header.setdefault(found[1].upper(), []).append(found[2].strip())
        self._first_line, self._data = text.count("\n", 0, end.start()) + 1, text[end.end() :]
        codes = self.text("REPORTCODE") + self.text("PROCEDURECODE")
        if re.search("bore|diss", codes, re.IGNORECASE):
            raise InputError(
                "this GEF file holds a borehole or a dissipation test. Give that of a cone test."
            )
        self.columns = self._columns()
        self.records = list(self._records())

    def text(self, key: str) -> str:
        return self._header.get(key, [""])[0]

    def numbered(self, key: str, number: int) -> list[str]:
        """The fields after the number, of a line such as #MEASUREMENTVAR= 3, 0.8, -."""
        lines = {
            tuple(rest) for first, *rest in self._fields(key) if first.lstrip("0") == str(number)
        }
        if len({each[:1] for each in lines}) > 1:
            raise InputError(f"#{key} {number} is there twice, with other values. Remove one.")
        return list(min(lines, default=()))

    def variable(self, number: int) -> tuple[float, str] | None:
        """A value and its unit."""
        value, unit = [*self.numbered("MEASUREMENTVAR", number), "", ""][:2]
        if not value.strip("-"):
            return None
        with at(f"#MEASUREMENTVAR {number}"):
            if value.isdigit() and unit.isdigit():
                raise InputError(f"'{value},{unit}' has a decimal comma. Write {value}.{unit}.")
            return _number(value), unit

    def level(self) -> tuple[float | None, str]:
        """That from which depths count, and its datum."""
        datum, level, *rest = [*next(iter(self._fields("ZID")), [""]), "", ""]
        if not level.strip("-"):
            return None, ""
        with at("#ZID"):
            if (
                "." not in level
                and re.search(r"\d,\d", self.text("ZID").partition(",")[2])
                and (rest[0].isdigit() and int(rest[0][:9]))
            ):
                raise InputError(f"the level has a decimal comma. Write {level}.{rest[0]}.")
            return _number(level), _DATUMS.get(datum, f"datum {datum}")

    def plain(self) -> bytes:
        """The readings as pygef takes them, with NaN for each void."""
        lines = ["#GEFID= 1, 1, 0", "#REPORTCODE= GEF-CPT-Report, 1, 1, 2", "#ZID= 31000, 0"]
        lines += ["#XYID= 31000, 0, 0", "#COLUMNSEPARATOR= ;"]
        lines += [
            f"#COLUMNINFO= {number}, -, column {number}, {column.quantity}"
            for number, column in enumerate(self.columns, start=1)
        ]
        rows = (";".join(f"{each:.6f}".replace("nan", "NaN") for each in it) for it in self.records)
        return "\n".join([*lines, "#EOH=", *rows, ""]).encode()

    def doubts(self) -> Iterator[Notice]:
        stated = self.text("LASTSCAN")[:9]
        if stated.isdecimal() and abs(int(stated) - len(self.records)) > 1:
            yield Notice(
                "cone-readings",
                f"the header counts {stated} readings, but there are {len(self.records)}. "
                "Check that the file is whole.",
            )

    def _fields(self, key: str) -> list[list[str]]:
        return [[each.strip() for each in line.split(",")] for line in self._header.get(key, [])]

    def _columns(self) -> list[Column]:
        found: dict[int, Column] = {}
        if len(lines := self._fields("COLUMNINFO")) > _MOST_COLUMNS:
            raise InputError(f"there are over {_MOST_COLUMNS} columns. Check the file.")
        for fields in lines:
            with at(f"#COLUMNINFO= {', '.join(fields)[:80]}"):
                quantities = [each for each in fields[3:] if each.isdecimal() and len(each) < 9]
                if not quantities:
                    raise InputError("give the column, its unit, its name and its quantity number.")
                number, quantity = int(_number(fields[0])), int(quantities[0])
                void = self.numbered("COLUMNVOID", number)
                if number in found:
                    raise InputError("this column is described twice. Remove one.")
                if any(each.quantity == quantity for each in found.values()):
                    if quantity in (1, 2, 6, 11, 13):
                        raise InputError("another column has this quantity too. Keep one.")
                    quantity = 1000 + number
                found[number] = Column(fields[1], quantity, _number(void[0]) if void else None)
        if sorted(found) != list(range(1, len(found) + 1)):
            raise InputError("a #COLUMNINFO line is missing. Describe each column.")
        if not {1, 2} <= {each.quantity for each in found.values()}:
            raise InputError(
                "a cone test needs a #COLUMNINFO for the penetration length (quantity 1) and for "
                "the cone resistance (quantity 2). Give the GEF file of a cone test."
            )
        return [found[number] for number in sorted(found)]

    def _records(self) -> Iterator[list[float]]:
        between, end = (self.text(key)[:1] for key in ("COLUMNSEPARATOR", "RECORDSEPARATOR"))
        between = between or (";" if ";" in self._data else "")
        count = 0
        for number, line in enumerate(self._data.split("\n"), start=self._first_line):
            for record in line.split(end or "!"):
                if not (record := record.strip().removesuffix(between)):
                    continue
                if (count := count + 1) > MAX_READINGS:
                    raise InputError(f"there are over {MAX_READINGS:,} readings. Thin them.")
                with at(f"line {number}"):
                    yield self._record([each.strip() for each in record.split(between or None)])
        if not count:
            raise InputError("there are no readings after #EOH=. Get the file again.")

    def _record(self, cells: list[str]) -> list[float]:
        count = len(self.columns)
        # A remark may follow the last column.
        if len(cells) < count or any(map(_NUMBER.fullmatch, cells[count : count + 1])):
            raise InputError(
                f"there are {len(cells)} values, but the header describes {count} columns. "
                "Correct this line, or remove it."
            )
        values = (_number(each) if each.lower() not in ("", "nan") else None for each in cells)
        return [
            float("nan") if value is None or value == column.void else value
            for column, value in zip(self.columns, values, strict=False)
        ]


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text) or len(text) > 40:
        raise InputError(f"'{text[:40]}' is not a number. Correct it.")
    return float(text.translate(_TO_PYTHON))
