"""The columns of tables of tests, and which strength a table gives."""

from collections.abc import Mapping
from itertools import islice, product

from talud.errors import InputError, suggest
from talud.io.tables.header import HEADER_WITHIN
from talud.io.tables.headings import Columns
from talud.io.tables.sheets import sheets
from talud.io.values.names import squash

STRESS, YIELD_STRESS, OCR, NET_RESISTANCE = "sigma_vc_eff", "pc", "ocr", "qnet"
SOIL, NAME, TEST_TYPE, GROSS_RESISTANCE = "soil", "name", "test_type", "qc"

_OTHER_NAMES = {
    STRESS: "sigma_vc sigma_c sigma_v sigma_v_eff sig_vc σvc σv σvc_eff svc effective_stress "
    "consolidation_stress vertical_effective_stress consolidatiespanning effectieve_spanning",
    YIELD_STRESS: "yield_stress sigma_y sigma_vy sigma_p σy σvy σp pg grensspanning "
    "preconsolidation_stress preconsolidation_pressure",
    NET_RESISTANCE: "qn qnetto net_resistance net_cone_resistance netto_conusweerstand",
    SOIL: "type_of_soil soil_type grondtype material layer laag",
    NAME: "test test_id id sample sample_id monster monsternummer proef proefnummer",
    TEST_TYPE: "type_of_test proeftype type_proef soort_proef",
    GROSS_RESISTANCE: "qt cone_resistance conusweerstand",
}
ALIASES = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}

_SYMBOLS = (
    "su tau τ cu strength shear_strength undrained_strength undrained_shear_strength "
    "schuifsterkte ongedraineerde_schuifsterkte"
)
# By how large the strain is. A dike is assessed on the strength that is left at a large one.
PEAK, SMALL_STRAIN = 0, 10  # per cent
_ENDINGS: dict[str, float] = {"": -1, "_peak": PEAK, "_piek": PEAK, "_max": PEAK}
_ENDINGS |= {
    f"_{strain:g}{sign}": strain
    for strain in (*range(1, 51), 0.1, 0.2, 0.5, 1.5, 2.5, 7.5, 12.5)
    for sign in ("", "%")
}
_ENDINGS |= dict.fromkeys(("_ult", "_ultimate", "_end", "_eind", "_ls", "_large_strain"), 100)
STRAINS = {a + b: _ENDINGS[b] for a, b in product(_SYMBOLS.split(), _ENDINGS)}
_ALL = Columns([*_OTHER_NAMES, OCR, *STRAINS], ALIASES)


def headings_in(content: bytes) -> dict[str, str]:
    """The known columns of the row that has most of them, each with its heading in the file."""
    best: dict[str, str] = {}
    try:
        for sheet in sheets(content):
            for cells in islice(sheet.rows.values(), HEADER_WITHIN):
                named = ((_ALL.named(cell), str(cell)) for cell in reversed(cells))
                found = {heading.column: text for heading, text in named if heading}
                best = max(best, found, key=_worth)
            if _worth(best)[0]:
                break
    except InputError:
        pass  # it is no table, or its reader will say what is wrong with it
    return dict(reversed(best.items()))


def chosen_strength(headings: Mapping[str, str], wanted: str | None) -> tuple[str, list[str]]:
    """The column that is asked for, or else that at the largest strain; and the others."""
    present = [name for name in headings if name in STRAINS]
    if wanted is not None:
        same = [it for it in present if squash(wanted) in (squash(it), squash(headings[it]))]
        if not same and _ALL.named(wanted):
            raise InputError(f"there is no strength '{wanted}'. {suggest(wanted, present)}")
        chosen = same[0] if same else wanted
    else:
        chosen = max(present, key=STRAINS.__getitem__, default="su")
        ranks = [STRAINS[name] for name in present]
        if len(ranks) > 1 and (-1 in ranks or ranks.count(max(ranks)) > 1):
            raise InputError(
                f"there are several strengths: {', '.join(present)}. Choose one with --strength."
            )
    return chosen, [name for name in present if name != chosen]


def _worth(found: Mapping[str, str]) -> tuple[bool, int]:
    has_both = not STRAINS.keys().isdisjoint(found) and (STRESS in found or NET_RESISTANCE in found)
    return has_both, len(found)
