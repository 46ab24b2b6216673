import re
import sys

import numpy as np
import pytest

from talud import InputError, read_cone
from talud.io.site import cone_file, gef

GEF = """#GEFID= 1, 1, 0
#COLUMNINFO= 1, m, length, 1
#COLUMNINFO= 2, MPa, qc, 2
#COLUMNINFO= 3, MPa, u2, 6
#COLUMNINFO= 4, graden, helling, 8
#COLUMNVOID= 2, -9999
#COLUMNVOID= 4, 99
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#ZID= 31000, -1.25, 0.02
#MEASUREMENTVAR= 3, 0.8, -, quotiënt
#EOH=
1.00;0.50;0.10;0;!
2.00;0.60;0.20;0;!
3.00;0.70;0.30;0;!
"""
XML = """<?xml version="1.0" encoding="UTF-8"?>{doctype}
<dispatchDataResponse xmlns="http://www.broservices.nl/xsd/dscpt/1.1"
 xmlns:swe="http://www.opengis.net/swe/2.0" xmlns:brocom="urn:b" xmlns:cptcommon="urn:c">
<dispatchDocument><CPT_O><brocom:broId>{name}</brocom:broId><deliveredVerticalPosition>
<cptcommon:localVerticalReferencePoint>waterbodem</cptcommon:localVerticalReferencePoint>
<cptcommon:offset>-1.25</cptcommon:offset></deliveredVerticalPosition>
<conePenetrometerSurvey><cptcommon:conePenetrationTest><cptcommon:cptResult><swe:encoding>
<swe:TextEncoding decimalSeparator="." tokenSeparator="," blockSeparator=";"/></swe:encoding>
<cptcommon:values>{values}</cptcommon:values></cptcommon:cptResult></cptcommon:conePenetrationTest>
<cptcommon:parameters><cptcommon:penetrationLength>ja</cptcommon:penetrationLength>
<cptcommon:coneResistance>ja</cptcommon:coneResistance></cptcommon:parameters>
</conePenetrometerSurvey></CPT_O></dispatchDocument></dispatchDataResponse>"""


def xml(values="1.0,0.5;2.0,-999999;3.0,0.7;", doctype="", name="CPT1"):
    return XML.format(values=values, doctype=doctype, name=name)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="cp1252"):
        (tmp_path / "cone").write_text(text, encoding=encoding)
        return read_cone(tmp_path / "cone")

    return read


HEAD, DATA = GEF.split("#EOH=\n")
SAME = {
    "plain": GEF,
    "blanks": HEAD.replace("#COLUMNSEPARATOR= ;\n", "") + "#EOH =\n" + DATA.replace(";", "  "),
    "decimal commas": f"{HEAD}#EOH=\n{DATA.replace('.', ',')}",
    "commas between": GEF.replace(";", ","),
    "one line": f"{HEAD}#EOH=\n{DATA.replace(chr(10), '')}",
    "negative lengths": GEF.replace("\n1.00", "\n-1.00")
    .replace("\n2.00", "\n-2")
    .replace("\n3.00", "\n-3.0e+000"),
    "kPa": GEF.replace("MPa, u2", "kPa (kiloPascal), u2")
    .replace(";0.10;", ";100;")
    .replace(";0.20;", ";200;")
    .replace(";0.30;", ";300;"),
    "cm": GEF.replace("1, m,", "1, cm,").replace(".00;", "00;"),
    "kN": GEF.replace("MPa, qc", "kN, qc").replace(
        "#EOH", "#MEASUREMENTVAR= 1, 10, cm2, area\n#EOH"
    ),
    "a comment first": f"#COMMENT= checked\n{GEF}",
    "tabs at the ends": GEF.replace("!", "").replace("\n", "\t\n"),
    "a bad date": GEF.replace("#EOH", "#FILEDATE= 31, 12, 1999\n#EOH"),
    "a remark": GEF.replace("0;!", "0;stone!"),
    "a void inclination": GEF.replace("0.20;0;", "0.20;99;"),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_of_one_cone(read, form):
    cone = read(SAME[form])
    assert cone.depth == pytest.approx([1, 2, 3])
    assert cone.total_resistance == pytest.approx([520, 640, 760])
    assert (cone.ground_level, cone.datum, cone.warnings) == (-1.25, "NAP", ())


def test_whole_numbers_may_turn_into_decimals(read):
    rows = "".join(f"{i / 100};{1 if i < 150 else 1.5};0;0;!\n" for i in range(1, 201))
    assert read(f"{HEAD}#EOH=\n{rows}").resistance[[0, -1]] == pytest.approx([1000, 1500])


def test_the_inclination_shortens_the_depth(read):
    assert read(GEF.replace(";0;!", ";30;!")).depth == pytest.approx(1 + np.arange(3) * 0.75**0.5)


def test_a_column_of_levels_is_no_depth(read):
    text = GEF.replace("graden, helling, 8", "m, NAP, 11").replace(";0;!", ";-4.25;!")
    cone = read(text)
    assert (list(cone.depth), "does not fit" in cone.warnings[0]) == ([1, 2, 3], True)


@pytest.mark.parametrize("void", ["-9999", "9999.0", ""])
def test_a_void_is_left_out_and_not_filled_in(read, void):
    cone = read(GEF.replace("0.60", void))
    assert (list(cone.depth), "1 of the 3" in cone.warnings[0]) == ([1, 3], True)


def test_readings_in_the_hole_are_left_out(read):
    cone = read(GEF.replace("#EOH", "#MEASUREMENTVAR= 13, 150, cm, hole\n#EOH"))
    assert (list(cone.depth), "dug out" in cone.warnings[0]) == ([2, 3], True)


@pytest.mark.parametrize(
    ("lines", "mechanical", "drift"),
    [
        (["12, 1, -", "20, 0.432, MPa", "21, 477, kPa"], True, 45),
        (["12, 4, -", "20, 0.432, MPa", "21, -, MPa"], False, None),
        (["12, electric", "20, 0.432, MPa", "21, -9999, MPa"], False, None),
    ],
)
def test_the_kind_of_cone_and_its_drift(read, lines, mechanical, drift):
    cone = read(GEF.replace("#EOH", "".join(f"#MEASUREMENTVAR= {it}\n" for it in lines) + "#EOH"))
    assert (cone.is_mechanical, cone.zero_drift) == (mechanical, drift)


def test_a_mechanical_cone_in_the_registry(read):
    method = '<cptcommon:cptMethod codeSpace="a">mechanischContinu</cptcommon:cptMethod>'
    text = xml().replace("<cptcommon:parameters>", f"{method}<cptcommon:parameters>")
    assert (read(text).is_mechanical, read(xml()).is_mechanical) == (True, False)


def test_a_column_of_zeros_is_no_u2(read):
    assert not read(re.sub(r";0\.[123]0;", ";0;", GEF)).is_corrected.any()


def test_what_the_header_lacks(read):
    cone = read(GEF.replace("#ZID= 31000, -1.25, 0.02\n", "").replace("3, 0.8,", "3, 80,"))
    assert (cone.ground_level, cone.area_ratio) == (None, None)
    assert "area ratio of 80" in cone.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.60;0.20;", "0.60;", "line 14: there are 3 values"),
        ("0.60", "0.6O", "line 14: '0.6O' is not a number"),
        ("0.60", "600", "at 2 m is 600.*looks like kPa"),
        ("MPa, qc", "kPa, qc", "Check its unit"),
        ("MPa, qc", "psi, qc", "'psi' is not known"),
        ("-1.25", "-1,25", "decimal comma"),
        ("3, 0.8,", "3, 0,8,", "decimal comma"),
        ("u2, 6", "u2, 2", "this quantity too"),
        ("qc, 2", "qc, 5", "cone resistance"),
        ("#EOH=", "", "cut off"),
        ("#EOH=", "#REPORTCODE= GEF-BORE-Report\n#EOH=", "borehole"),
        (DATA, "", "no readings"),
    ],
)
def test_mistakes(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(GEF.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_registry(read, encoding):
    cone = read(xml("\n 1.0,0.5;\n 2.0,-999999;\n 3.0,0.7;\n"), encoding)
    assert (list(cone.depth), list(cone.resistance)) == ([1, 3], [500, 700])
    assert (cone.name, cone.under_water, "1 of the 3" in cone.warnings[0]) == ("CPT1", True, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(read, tmp_path, encoding):
    (tmp_path / "other").write_text("text")
    nested = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    for entities in (f'<!ENTITY e0 "a">{nested}', f'<!ENTITY e9 SYSTEM "{tmp_path / "other"}">'):
        with pytest.raises(InputError, match="DOCTYPE or entities"):
            read(xml(doctype=f"<!DOCTYPE a [{entities}]>", name="&e9;"), encoding)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xml("1.0,0.5;2.0,O.6;"), "reading 2: 'O.6'"),
        (xml("1.0,0.5;2.0;"), "reading 2 has another number"),
        (xml()[:-40], "cannot read"),
        (xml().replace("</CPT_O>", "</CPT_O><CPT_O><conePenetrometerSurvey ></CPT_O>"), "several"),
        ("<?xml version='1.0'?><a/>", "no cone test"),
    ],
    ids=range(5),
)
def test_damaged_xml(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 10 MB"):
        read(GEF + " " * cone_file.MAX_BYTES)
    for module, text in ((gef, GEF), (cone_file, xml())):
        monkeypatch.setattr(module, "MAX_READINGS", 2)
        with pytest.raises(InputError, match="over 2 readings"):
            read(text)


def test_without_pygef(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygef", None)
    with pytest.raises(InputError, match=r"pip install \"talud\[site\]\""):
        read(GEF)
