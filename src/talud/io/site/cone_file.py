"""A cone test from a GEF file, or from the XML of the Dutch registry (BRO), through pygef."""

import io
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError, at
from talud.io.access.limits import MEGABYTE
from talud.io.access.text import PathLike, decode, read_bytes
from talud.io.site.cone_readings import cone_of
from talud.io.site.gef import MAX_READINGS, Gef
from talud.notices import Notice, placed
from talud.studies.site.cone import Cone

MAX_BYTES = 10 * MEGABYTE

_GEF = re.compile(r"\s*(?:#.*\n\s*)*#\s*GEFID", re.IGNORECASE)
_REGISTRY = re.compile(r"\s*<.*broservices\.nl/xsd/\w*cpt", re.DOTALL)
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_DECIMAL = re.compile(r"\s*[-+]?\d+(\.\d+)?([eE][-+]?\d+)?\s*", re.ASCII)
_LENGTHS = {"m": 1.0, "meter": 1.0, "cm": 0.01, "mm": 0.001}
_STRESSES = {"mpa": 1.0, "mn/m2": 1.0, "n/mm2": 1.0, "kpa": 1e-3, "kn/m2": 1e-3, "pa": 1e-6}
_STRESSES |= {"bar": 0.1, "kg/cm2": 0.0980665, "kgf/cm2": 0.0980665}
_AREAS = {"mm2": 1.0, "cm2": 100.0, "m2": 1e6}
_STANDARD_AREA = 1000.0  # mm²
_MECHANICAL = (1, 2)  # of #MEASUREMENTVAR 12
# By the quantity number of GEF: pygef's name, and its units in m or MPa.
_QUANTITIES = {
    1: ("penetrationLength", _LENGTHS),
    2: ("coneResistance", _STRESSES),
    3: ("localFriction", _STRESSES),
    6: ("porePressureU2", _STRESSES),
    11: ("depth", _LENGTHS),
    13: ("correctedConeResistance", _STRESSES),
}


def is_cone(content: bytes) -> bool:
    """By its start, in any encoding."""
    start = content[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return bool(_GEF.match(start) or _REGISTRY.match(start))


def read_cone(path: PathLike) -> Cone:
    """The cone test in a GEF file or in the registry's XML. It needs the extra `site`."""
    content = read_bytes(path, limit=MAX_BYTES)
    with at(path):
        if not is_cone(content):
            raise InputError("this is no cone test. Give a GEF file, or the XML of the registry.")
        text = decode(content)
        cone = _from_gef(text) if _GEF.match(text) else _from_registry(text)
    return replace(cone, warnings=tuple(placed(str(path), each) for each in cone.warnings))


def _from_gef(text: str) -> Cone:
    gef = Gef(text)
    columns, doubts = _columns(_parsed(gef.plain(), "gef")), list(gef.doubts())
    units = {each.quantity: each.unit for each in gef.columns}
    if 11 not in units:
        columns.pop("depth", None)  # pygef's own, which one void inclination spoils
    for quantity, (name, known) in _QUANTITIES.items():
        if quantity == 2 and _bare(units[2]) == "kn":
            area, assumed = _cone_area(gef)
            columns[name] *= 1000 / area
            doubts += assumed
        elif quantity == 3 and _bare(units.get(3, "MPa")) not in known:
            del columns[name]
            text = f"the friction is not drawn, as its unit '{units[3][:40]}' is not known."
            doubts.append(Notice("cone-readings", text))
        elif quantity in units:
            with at(f"the column of quantity {quantity}"):
                columns[name] *= _factor(units[quantity], known)
    ratio, water, (level, datum) = gef.variable(3), gef.variable(15), gef.level()
    with at("#MEASUREMENTVAR 13"):
        hole, unit = gef.variable(13) or (0.0, "")
        hole *= _factor(unit, _LENGTHS) if hole and unit.strip("-") else 1
    reference = " ".join(gef.numbered("MEASUREMENTTEXT", 9)).casefold()
    return cone_of(
        columns,
        doubts,
        name=gef.text("TESTID"),
        ground_level=level,
        datum=datum,
        area_ratio=ratio and ratio[0],
        pre_excavated=hole,
        under_water="waterbodem" in reference or bool(water and 0 < water[0] < 999),
        is_mechanical=(_remark(gef, 12) or (0, ""))[0] in _MECHANICAL,
        zero_readings=[
            zero[0] * _STRESSES[_bare(zero[1])]
            for zero in (_remark(gef, 20), _remark(gef, 21))
            if zero and _bare(zero[1]) in _STRESSES
        ],
    )


def _remark(gef: Gef, number: int) -> tuple[float, str] | None:
    """A variable that only serves a warning, so a mistake in it does not stop the reading."""
    try:
        return gef.variable(number)
    except InputError:
        return None


def _from_registry(text: str) -> Cone:
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError(
            "this XML has a DOCTYPE or entities, which the registry never writes. Get the file "
            "from the registry again."
        )
    if len(re.findall(r"<(?:\w+:)?conePenetrometerSurvey[\s>]", text)) > 1:
        raise InputError("this file holds several cone tests. Get each in a file of its own.")
    text = _DECLARATION.sub("", text).strip()
    # pygef takes a line break between two readings for a part of the next.
    test = _parsed(re.sub(r"([;,])\s+", r"\1", text).encode(), "xml")
    return cone_of(
        _columns(test),
        [],
        records=_registry_records(text),
        name=test.bro_id or "",
        ground_level=test.delivered_vertical_position_offset,
        datum=getattr(test.delivered_vertical_position_datum, "name", ""),
        area_ratio=test.cone_surface_quotient,
        pre_excavated=test.predrilled_depth or 0.0,
        under_water=test.delivered_vertical_position_reference_point == "waterbodem",
        is_mechanical=bool(re.search(r"cptMethod[^<>]*>\s*mechanisch", text)),
        zero_readings=[test.zlm_cone_resistance_before, test.zlm_cone_resistance_after],
    )


def _registry_records(text: str) -> int:
    """Their number, as pygef leaves out what it cannot read without a word."""
    encoding = re.search(r"cptResult>.*?<(?:\w+:)?TextEncoding([^>]*)>", text, re.DOTALL)
    signs = dict(re.findall(r"""(\w+)Separator=["'](.)["']""", encoding[1] if encoding else ""))
    values = re.search(r"cptResult>.*?<(?:\w+:)?values>([^<]*)", text, re.DOTALL)
    if not values or signs.get("decimal") != "." or not {"block", "token"} <= signs.keys():
        raise InputError("the readings are not as the registry writes them. Get the file again.")
    records = [each for each in values[1].strip().split(signs["block"]) if each]
    if len(records) > MAX_READINGS:
        raise InputError(f"there are over {MAX_READINGS:,} readings. Thin them.")
    for number, record in enumerate(records, start=1):
        cells = record.split(signs["token"])
        if len(cells) != records[0].count(signs["token"]) + 1:
            raise InputError(f"reading {number} has another number of values. Get the file again.")
        if wrong := [each for each in cells if not _DECIMAL.fullmatch(each)]:
            raise InputError(f"reading {number}: '{wrong[0][:40]}' is not a number. Correct it.")
    return len(records)


def _parsed(content: bytes, engine: Any) -> Any:
    try:
        import pygef
    except ImportError:
        raise InputError(
            'reading a cone test needs pygef. Install it with: pip install "talud[site]"'
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            return pygef.read_cpt(
                io.BytesIO(content),
                engine=engine,
                replace_column_voids=False,  # it would draw a line through each gap
                remove_pre_excavated_rows=False,
            )
    except Exception as error:  # a damaged file makes pygef raise nearly anything
        raise InputError(
            f"cannot read this cone test ({str(error).partition(chr(10))[0][:200]}). Give a GEF "
            "file, or the XML as the registry hands it out."
        ) from None


def _columns(test: Any) -> dict[str, Floats]:
    return {
        each.name: np.array(each.cast(float, strict=False).to_numpy(), dtype=float)
        for each in test.data.get_columns()
    }


def _cone_area(gef: Gef) -> tuple[float, list[Notice]]:
    """In mm², for a resistance that is given as a force."""
    if area := gef.variable(1):
        with at("#MEASUREMENTVAR 1"):
            if not 100 <= (size := area[0] * _factor(area[1], _AREAS)) <= 5000:
                raise InputError(f"no cone has an area of {size:g} mm². Correct it.")
        return size, []
    text = (
        "the cone resistance is in kN, and the cone has no area. It is taken as the standard "
        f"{_STANDARD_AREA:g} mm², on which 1 kN is 1 MPa."
    )
    return _STANDARD_AREA, [Notice("assumed-unit", text)]


def _bare(unit: str) -> str:
    """'MPa (megaPascal)' is mpa."""
    words = re.findall(r"[^\s()\[\]]+", unit.casefold().replace("²", "2").replace("^", ""))
    return "".join(words[:1])


def _factor(unit: str, known: Mapping[str, float]) -> float:
    if _bare(unit) not in known:
        usual = "MPa or kPa" if known is _STRESSES else " or ".join(list(known)[::2])
        raise InputError(f"the unit '{unit[:40]}' is not known here. Give it in {usual}.")
    return known[_bare(unit)]
