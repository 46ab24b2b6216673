"""Reading .stix files: both layouts, what is refused, and damaged ones."""

import json
import math
import random
import tracemalloc
import zipfile
from contextlib import suppress

import pytest

from talud.errors import InputError, TaludError
from talud.io.stix import IncompleteError, UnsupportedError, read_stix
from talud.io.stix.file import stix_from_bytes
from talud.io.stix.project import stix_project
from talud.section import LineLoad, Section, State, StateLine, StateLineValue, UniformLoad
from talud.stability import AreaSearch, BandSearch, GridSearch, slope_stability
from talud.stability.settings import D_STABILITY_SLICING
from tests.stability.slopes import PLANES
from tests.stix_files import CIRCLE, documents, small_section, small_stix

SETTINGS = "calculationsettings/calculationsettings.json"
LOADS, REINFORCEMENTS = "loads/loads_1.json", "reinforcements/reinforcements_1.json"
GEOMETRY = "geometries/geometry_1.json"
GRID = GridSearch((8, 8), 3, 3, 2, -4, 2, 1)
WHERES = [
    *PLANES.values(),
    GRID,
    AreaSearch(((6, 6), (9, 9)), ((15, 3), (18, 6)), (-4, -2)),
    BandSearch([(0, 4), (6, 0), (13, -1), (17, 0)], [(-3, 4), (5, -4), (15, -4), (24, 0)]),
]
ODD_VALUES = [None, "NaN", "-", "x", "0", True, [], {}, [[]], [1], {"X": 1}, math.nan, math.inf]
ODD_VALUES += [0, -1, 0.5, 2, 89, 1e-300, 1e-9, 999, -9999, 99_999, 1e14, 1e300, 10**400]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "small.stix"


def load(path):
    return read_stix(path).default().load()


def save(path, found, encode=lambda document: json.dumps(document)):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, document in found.items():
            archive.writestr(name, document if isinstance(document, bytes) else encode(document))
    return path


def point(x, z):
    return {"X": x, "Z": z}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("rename", [str, lambda name: "Dijk/" + name.replace("/", "\\")])
def test_a_file_gives_the_factor_of_its_section_however_it_is_saved(path, encoding, rename):
    found = {rename(name): each for name, each in documents(small_stix(path)).items()}
    save(
        path, found, lambda each: json.dumps(each, indent=1).replace("\n", "\r\n").encode(encoding)
    )
    expected = slope_stability(small_section(), CIRCLE, slicing=D_STABILITY_SLICING)
    assert load(path).run().factor_of_safety == pytest.approx(expected.factor_of_safety)


def test_in_the_older_layout_each_stage_builds_on_those_before_it_by_number(path):
    found = documents(small_stix(path))
    expected, scenario = load(path).run(), found.pop("scenarios/scenario.json")
    daily, high = scenario["Stages"]
    settings = {"CalculationSettingsId": found[SETTINGS]["Id"]}
    found |= {"stages/stage_10.json": high | settings, "stages/stage_2.json": daily | settings}
    first, second = (each.load().run() for each in read_stix(save(path, found)).calculations)
    assert first.factor_of_safety > second.factor_of_safety == expected.factor_of_safety


def test_each_odd_file_opens_and_has_a_section_or_says_that_it_is_empty(shared):
    paths = sorted((shared / "dstability" / "odd").glob("*.stix"))
    assert len(paths) >= 5
    for path in paths:
        for each in read_stix(path).calculations:
            if path.stem == "EmptyFile":
                with pytest.raises(IncompleteError):
                    each.load()
            else:
                assert isinstance(each.section(), Section)


EXTRAS = {
    "nails": (REINFORCEMENTS, "Nails", lambda x: [{"Location": point(x, 0), "Length": 3}]),
    "trees": (LOADS, "Trees", lambda x: [{"Location": point(x, 0), "RootZoneWidth": 3}]),
    "geotextiles": (
        REINFORCEMENTS,
        "Geotextiles",
        lambda x: [{"Start": point(x, 0), "End": point(x + 3, 0)}],
    ),
    "an earthquake": (LOADS, "Earthquake", lambda _: {"IsEnabled": True}),
    "'SheetPiles'": (REINFORCEMENTS, "SheetPiles", lambda x: [point(x, 0)]),
}


def with_extra(path, name, x, where=CIRCLE):
    document, key, make = EXTRAS[name]
    return small_stix(path, where=where, edit=lambda d: d[document].update({key: make(x)}))


@pytest.mark.parametrize("name", EXTRAS)
def test_what_is_not_modelled_is_unsupported_by_name(path, name):
    with pytest.raises(UnsupportedError, match=name):
        load(with_extra(path, name, 10))


@pytest.mark.parametrize("name", ["nails", "trees", "geotextiles"])
def test_beside_a_given_plane_it_is_a_warning_but_not_for_a_search(path, name):
    assert any(name in each for each in load(with_extra(path, name, -30)).run().warnings)
    with pytest.raises(UnsupportedError, match=name):
        load(with_extra(path, name, -30, GRID))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"StandardDeviation": -1}, "soil 'clay': ShearStrengthRatio: .*deviation"),
        ({"Mean": 0}, "soil 'clay': ShearStrengthRatio: .*mean"),
        ({"StandardDeviation": 30}, "soil 'clay': strength_ratio has a standard deviation of 30"),
    ],
)
def test_a_bad_distribution_is_refused_by_name_or_else_left_out_with_a_warning(path, change, cause):
    def edit(found):
        model = found["soils.json"]["Soils"][1]["SuShearStrengthModel"]
        model["ShearStrengthRatioStochasticParameter"].update(change)

    with pytest.raises(InputError, match=cause):
        load(small_stix(path, edit=edit, probabilistic=True))
    assert "distributions are left out" in load(small_stix(path, edit=edit)).warnings[0]


def test_a_model_factor_without_spread_is_not_dropped_quietly(path):
    project = stix_project(read_stix(small_stix(path, model_factor=1.2)))
    assert project.model_factor is None
    assert any("model factor of 1.2" in each for each in project.warnings)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("results/result.json", lambda: bytes(201_000_000), "more than 200 MB"),
        (GEOMETRY, lambda: b" " * 51_000_000, "more than 50 MB"),
        (GEOMETRY, lambda: b"[" + b"{}," * 2_100_000 + b"{}]", "objects and lists"),
        (GEOMETRY, lambda: b"[" * 100_000, "nested too deeply"),
        (GEOMETRY, lambda: b'{"Id": ', "geometry_1.json: this is not valid JSON"),
        ("scenarios/scenario.json", lambda: {"Calculations": [{}] * 9999}, "2,000 calculations"),
    ],
)
def test_past_a_limit_the_refusal_takes_little_memory(path, name, content, cause):
    packed = save(path, documents(small_stix(path)) | {name: content()}).read_bytes()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            stix_from_bytes(packed, "small").default().load()
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def busy_section():
    pops = [StateLineValue(x, State("pop", 10), State("ocr", 1.5)) for x in (0, 20)]
    return small_section().changed(
        loads=[UniformLoad(0, 2.5, 13, spread=20, consolidation={"clay": 0}), LineLoad((2, 4), 5)],
        state_lines=[StateLine([(-40, -4), (50, -4)], pops)],
        excavations=[[(25, 0), (27, -1), (29, 0)]],
        forbidden_lines=[((-30, 0), (-30, -2))],
    )


def fuzz(path, where, seed, rounds, **options):
    """How many of the changed files still gave a number. Any error but our own ends the test."""
    text, rng = (
        json.dumps(documents(small_stix(path, [busy_section()], where, **options))),
        random.Random(seed),
    )
    results = 0
    for _ in range(rounds):
        found = json.loads(text)
        spots = [spot for document in found.values() for spot in places(document)]
        numbers = [(owner, key) for owner, key in spots if type(owner[key]) in (int, float)]
        for owner, key in [rng.choice(spots), rng.choice(numbers)]:
            owner[key] = rng.choice(ODD_VALUES)
        with suppress(TaludError):
            file = read_stix(save(path, found))
            file.default().stored()
            stix_project(file)
            result = file.default().load().run()
            assert 0 <= getattr(result, "critical", result).factor_of_safety < math.inf
            json.dumps(result.to_dict(), allow_nan=False)
            results += 1
    return results


@pytest.mark.parametrize("where", WHERES, ids=lambda each: type(each).__name__)
def test_a_changed_value_gives_a_result_or_our_own_error(path, where):
    assert fuzz(path, where, 0, 8 if hasattr(where, "seed") else 25) > 0


def test_changed_bytes_give_a_result_or_our_own_error(path):
    content, rng, refused = small_stix(path).read_bytes(), random.Random(0), 0
    for _ in range(100):
        changed = bytearray(content)
        changed[rng.randrange(len(changed))] = rng.randrange(256)
        path.write_bytes(changed)
        try:
            load(path)
        except TaludError:
            refused += 1
    assert 0 < refused < 100
