"""What is missing, newer or odd in a file is refused or warned of."""

import pytest

from talud.errors import InputError
from talud.io.convert import convert
from talud.io.project import read_project
from talud.io.stix import IncompleteError, read_stix
from talud.section import (
    Layer,
    LineLoad,
    ReferenceLine,
    Section,
    SigmaTauTable,
    Soil,
    SuTable,
    WaterLines,
)
from talud.stability import slope_stability
from talud.studies.plausible.section import section_doubts
from tests.stix_files import CIRCLE, codes, documents, small_section, small_stix

SCENARIO = "scenarios/scenario.json"
LINKS = ["Geometry", "Decorations", "SoilLayers", "Waternet", "WaternetCreatorSettings", "State"]
LINKS += ["StateCorrelations", "Loads", "Reinforcements"]


def load(tmp_path, section=None, **options):
    path = small_stix(tmp_path / "a.stix", section and [section], **options)
    return read_stix(path).default().load()


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("stage", "value"), [(0, None), (1, None), (1, ""), (1, "999")])
def test_a_missing_link_is_an_error(tmp_path, link, stage, value):
    def edit(found):
        found[SCENARIO]["Stages"][stage][f"{link}Id"] = value

    with pytest.raises(InputError, match=rf"Stages\[{stage}\].{link}Id is .*save it again"):
        load(tmp_path, edit=edit)


def test_a_release_without_decorations_needs_no_link_to_them(tmp_path):
    def edit(found):
        del found["decorations/decorations.json"], found["decorations/decorations_1.json"]
        for stage in found[SCENARIO]["Stages"]:
            del stage["DecorationsId"]

    assert load(tmp_path, edit=edit).section == load(tmp_path).section


def test_each_dry_stage_warns(tmp_path):
    wet = small_section()
    dry_before = wet.changed(previous=wet.previous.changed(water=WaterLines()))
    for section, stage in ((wet.changed(water=WaterLines()), 2), (dry_before, 1)):
        (warning,) = load(tmp_path, section).warnings
        assert (warning.code, f"'Stage {stage}'" in warning) == ("dry-soil", True)
    assert load(tmp_path).warnings == ()


@pytest.mark.parametrize(("level", "dry"), [(-8.5, True), (-7.5, False)])
def test_water_under_all_soil_warns(level, dry):
    section = small_section().changed(water=WaterLines([(-40, -9), (0, level), (50, -9)]))
    assert ("dry-soil" in codes(section_doubts(section))) is dry


def test_a_newer_version_of_any_document_warns(tmp_path):
    for name in documents(small_stix(tmp_path / "a.stix")):
        newer = load(tmp_path, edit=lambda found, name=name: found[name].update(ContentVersion="3"))
        (warning,) = newer.warnings
        assert (warning.code, f"{name} (3)" in warning) == ("newer-file", True)


def test_an_error_names_the_newer_version_that_may_cause_it(tmp_path):
    def edit(found):
        found["loads/loads.json"].update(ContentVersion=3, UniformLoads={})

    with pytest.raises(InputError, match=r"should be a list.*loads.json \(3\) is newer"):
        load(tmp_path, edit=edit)


@pytest.mark.parametrize("kind", ["HeadLines", "ReferenceLines"])
@pytest.mark.parametrize(("levels", "warns"), [((-3, -1), True), ((-1, -3), False)])
def test_an_upward_step_warns(tmp_path, kind, levels, warns):
    def edit(found):
        line = zip((-40, 20, 20, 50), (levels[0], *levels, levels[1]), strict=True)
        found["waternets/waternets_1.json"][kind][0]["Points"] = [{"X": x, "Z": z} for x, z in line]

    water = WaterLines([(0, 0)], [ReferenceLine([(0, -5)], [(0, 1)])])
    loaded = load(tmp_path, small_section().changed(water=water), edit=edit)
    assert codes(loaded.warnings) == ["upward-step"] * warns


@pytest.mark.parametrize(("written", "meant"), [(350, -10), (-350, 10), (360, 0)])
def test_the_angle_of_a_line_load_goes_round(tmp_path, written, meant):
    def edit(found):
        found["loads/loads_1.json"]["LineLoads"][0]["Angle"] = written

    section = small_section().changed(loads=[LineLoad((2, 4), 50, angle=meant)])
    assert load(tmp_path, section, edit=edit) == load(tmp_path, section)


@pytest.mark.parametrize("model", [SigmaTauTable, SuTable])
@pytest.mark.parametrize(
    ("rows", "word"),
    [
        ([(0, 3), (20, 10)], "ends at 20 kPa"),
        ([(40, 20), (200, 80)], "starts at 40 kPa"),
        ([(0, 3), (200, 80)], None),
        ([(0, 3), (20, 10), (30, 10)], None),
    ],
)
def test_a_stress_past_the_end_of_a_table_warns(tmp_path, model, rows, word):
    dike, ground = small_section().layers
    layers = [dike, Layer(Soil("soft", 16, model(rows)), ground.polygon)]
    section = Section(layers, small_section().water)
    warnings = load(tmp_path, section).run().warnings
    assert codes(warnings) == ["short-table"] * bool(word)
    assert all(f"'soft' {word}" in each for each in warnings)
    assert codes(slope_stability(section, CIRCLE).warnings) == codes(warnings)


def test_a_calculation_without_a_search_names_the_option(tmp_path):
    def edit(found):
        found["calculationsettings/calculationsettings.json"]["AnalysisType"] = "BishopBruteForce"

    with pytest.raises(IncompleteError, match=r"no search grid.*--search"):
        load(tmp_path, edit=edit)


@pytest.mark.parametrize("name", ["old.sti", "OLD.STI", "renamed.stix"])
@pytest.mark.parametrize(
    "read", [read_project, read_stix, lambda path: convert(path, path.with_name("new.toml"))]
)
def test_a_file_of_d_geo_stability_is_named(tmp_path, name, read):
    (tmp_path / name).write_text("Input file for D-Geo Stability\n[VERSION]\n", encoding="utf-8")
    with pytest.raises(InputError, match=rf"{name}: this is a file of D-Geo Stability.*\.stix"):
        read(tmp_path / name)
