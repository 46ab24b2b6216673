import pytest
from openpyxl import Workbook

from talud import InputError, read_cone_pairs, read_laboratory_tests
from talud.io.site.pairs import is_pairs
from talud.io.site.series import MAX_BYTES
from talud.notices import code_of

STATES = [(100, 40), (150, 60), (40, 80), (20, 60), (15, 60)]
PAIRS = [(300, 21), (700, 45), (450, 31), (900, 58)]


def rows(form, ratio=0.3):
    """Exact tests with m 0.8."""
    for stress, pc in STATES:
        ocr = max(pc / stress, 1)
        su = ratio * stress * ocr**0.8
        yield form.format(stress=stress, pc=pc, ocr=ocr, su=su, peak=1.2 * su, mpa=su / 1000)


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (tmp_path / "table.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "table.csv"

    return write


def ratios(found):
    return {each.soil: round(each.strength_ratio.mean, 4) for each in found.soils}


def codes(found):
    return {code_of(each) for each in found.warnings} - {"few-tests"}


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("su,sigma_vc_eff,pc", "{su},{stress},{pc}"),
        ("OCR;σ'vc (kPa);τ 40% [kN/m2]", "{ocr:.5f};{stress};{su}"),
        ("Grensspanning;Consolidatiespanning;Schuifsterkte [MPa]", "{pc};{stress};{mpa}"),
    ],
)
def test_headings_and_units(file, header, form):
    found = read_laboratory_tests(file(header, *rows(form)))
    assert (ratios(found), codes(found)) == ({"": 0.3}, set())
    assert found.soils[0].strength_exponent.mean == pytest.approx(0.8, abs=1e-4)


def test_a_workbook(tmp_path):
    book = Workbook()
    book.active.append(["Tests of the laboratory"])
    sheet = book.create_sheet("results")
    sheet.append(["su", "sigma_vc", "pc"])
    for row in rows("{su} {stress} {pc}"):
        sheet.append([float(each) for each in row.split()])
    book.save(tmp_path / "tests.xlsx")
    assert ratios(read_laboratory_tests(tmp_path / "tests.xlsx", soil="peat")) == {"peat": 0.3}


def test_soils_are_fitted_apart(file):
    form = "{su},{stress},{pc},"
    path = file(
        "su,sigma_vc,pc,grondsoort",
        *rows(form + "Veen", 0.4),
        *rows(form + "klei"),
        "40,100,50,veen.",
        "9,30,30,leem",
    )
    found = read_laboratory_tests(path)
    assert (ratios(found), found.soils[0].tests) == ({"Veen": 0.4, "klei": 0.3}, 6)
    assert "leem: a fit needs 3 tests" in found.warnings[-1]
    assert ratios(read_laboratory_tests(path, soil="KLEI")) == {"klei": 0.3}
    with pytest.raises(InputError, match="Did you mean 'Veen'"):
        read_laboratory_tests(path, soil="ven")


@pytest.mark.parametrize("column", ["Soil description", "test type"])
def test_pooling_is_said(file, column):
    form = "{su},{stress},{pc},"
    path = file(f"su,sigma_vc,pc,{column}", *rows(form + "a"), *rows(form + "b"))
    assert "tests-pooled" in codes(read_laboratory_tests(path))


def test_the_choice_of_a_strength_is_said(file):
    path = file("su_peak,su_25,sigma_vc,pc,own", *rows("{peak},{su},{stress},{pc},{peak}"))
    found = read_laboratory_tests(path)
    assert (ratios(found), "strength-chosen" in codes(found)) == ({"": 0.3}, True)
    for column in ("SU peak", "own"):
        found = read_laboratory_tests(path, strength=column)
        assert (ratios(found), "strength-chosen" in codes(found)) == ({"": 0.36}, False)


def test_half_a_per_cent_of_strain_is_not_twenty_five(file):
    path = file("su_2.5%,su_15%,sigma_vc,pc", *rows("{peak},{su},{stress},{pc}"))
    assert ratios(read_laboratory_tests(path)) == {"": 0.3}


@pytest.mark.parametrize("heading", ["su_peak", "su_2%", "tau 0.5%"])
def test_a_strength_at_a_small_strain_alone_is_said(file, heading):
    path = file(f"{heading},sigma_vc,pc", *rows("{peak},{stress},{pc}"))
    assert codes(read_laboratory_tests(path)) == {"strength-chosen"}


@pytest.mark.parametrize("column", ["test", "boring", ""])
@pytest.mark.parametrize("word", ["gem.", "st.dev.", "Mean:"])
def test_a_summary_is_no_test(file, column, word):
    path = file(f"{column},su,sigma_vc,pc", *rows("B1,{su},{stress},{pc}"), f"{word},25,65,60")
    with pytest.raises(InputError, match=r"row 7: .* sums up"):
        read_laboratory_tests(path)


def test_an_ocr_that_the_stresses_contradict(file):
    found = read_laboratory_tests(file("su,sigma_vc,pc,ocr", *rows("{su},{stress},{pc},2")))
    assert (ratios(found), codes(found)) == ({"": 0.3}, {"ocr-differs"})


def test_a_test_without_a_number_is_left_out_by_name(file):
    path = file("su,sigma_vc,pc,test", *rows("{su},{stress},{pc},"), "-,50,50,B7")
    assert "no su: row 7 (B7)" in read_laboratory_tests(path).warnings[0]


@pytest.mark.parametrize(
    ("header", "form", "message"),
    [
        ("su,sigma_vc,pc", "{mpa},{stress},{pc}", "row 2: su is 0.03.*looks like MPa"),
        ("su,sigma_vc,pc", "{su},{stress},0.06", "row 2: pc is 0.06"),
        ("su,sigma_vc,pc", "{su},-999,{pc}", "missing value"),
        ("sigma_vc,su,pc", "{su},{stress},{pc}", "exchanged columns|do not tell m"),
        ("su,sigma_vc", "{su},{stress}", "lacks ocr or pc"),
        ("su,sigma_v0_eff,pc", "{su},{stress},{pc}", "sigma_vc_eff"),
        ("su,su_peak,sigma_vc,pc", "{su},{peak},{stress},{pc}", "several strengths"),
        ("su [psi],sigma_vc,pc", "{su},{stress},{pc}", "'psi' is not known"),
        ("su,sigma_vc,pc", ",{stress},{pc}", "have no su"),
    ],
)
def test_mistakes(file, header, form, message):
    with pytest.raises(InputError, match=message):
        read_laboratory_tests(file(header, *rows(form)))


@pytest.mark.parametrize(
    ("header", "scales", "said"),
    [
        ("qnet [MPa];su [kPa]", (1000, 1), set()),
        ("qnet;su", (1, 1), set()),
        ("qnet;su", (1000, 1), {"assumed-unit"}),
        ("", (1000, 1000), {"assumed-unit", "assumed-columns"}),
    ],
)
def test_the_units_of_pairs(file, header, scales, said):
    path = file(header, *(f"{a / scales[0]:.4f};{b / scales[1]:.4f}" for a, b in PAIRS))
    found = read_cone_pairs(path)
    assert found.soils[0].strength == pytest.approx([su for _, su in PAIRS])
    assert found.soils[0].net_resistance == pytest.approx([qnet for qnet, _ in PAIRS])
    assert (is_pairs(path.read_bytes()), codes(found) - {"unusual-value"}) == (True, said)


def test_a_gross_resistance_is_no_qnet(file):
    with pytest.raises(InputError, match="qnet"):
        read_cone_pairs(file("qc;su", *(f"{a};{b}" for a, b in PAIRS)))


def test_a_bad_cell_without_a_header(file):
    with pytest.raises(InputError, match="row 5, column su"):
        read_cone_pairs(file(*(f"{a};{b}" for a, b in PAIRS), "500;ca. 30"))


@pytest.mark.parametrize("start", [0, 20, 100])
def test_a_survey_is_no_table_of_pairs(start):
    points = zip((0, 20, 38, 44, 62, 90), (2, 2, 8, 8, 1.5, 1.5), strict=True)
    assert not is_pairs("\n".join(f"{start + x};{z}" for x, z in points).encode())


@pytest.mark.parametrize("read", [read_laboratory_tests, read_cone_pairs])
def test_the_limit(file, read):
    with pytest.raises(InputError, match="limit of 5 MB"):
        read(file("su,qnet", " " * MAX_BYTES))
