"""Water lines against PWP and against those that D-Stability's Waternet Creator stored."""

import json
import zipfile

import numpy as np
import pytest

from talud.errors import InputError
from talud.groundwater import Aquifer, Seepage
from talud.io.stix.creator import read_creator, write_creator
from talud.section import (
    CharacteristicPoints,
    Layer,
    MohrCoulomb,
    ReferenceLine,
    Section,
    Soil,
    Stratum,
    WaterLines,
    layers_from_strata,
)
from talud.section.lines import level_at
from talud.stability import stresses_at
from tests.groundwater.dikes import CLAY, FILL, SAND, dike, seepage

SMALL = [
    "clay_on_clay_intrusion0",
    "clay_on_clay_intrusion1",
    "clay_on_sand_intrusion0",
    "clay_on_sand_intrusion1",
    "sand_on_clay",
    "sand_on_sand",
]


def test_head_in_the_aquifer_by_equations_2_2_and_2_3():
    points = CharacteristicPoints(8, 15, 28, 41)
    surface = [(4, 10), (8, 11), (15, 19), (28, 19), (41, 9), (90, 9)]
    strata = [Stratum(CLAY, 4.5), Stratum(SAND, -3.5)]
    section = Section(layers_from_strata(surface, strata, points=points, dike_soil=FILL))
    levels = {"level": 18, "mean_level": 11, "polder_level": 8}
    heads = {"daily_outer_head": 10, "daily_inner_head": 10}
    model = Seepage("clay-on-clay", points, aquifer=Aquifer("sand", 10, 750), **levels, **heads)
    head = model.lines(section).reference_lines[-1].head
    assert level_at(head, [15, 41, 90]) == pytest.approx([16.908, 16.673, 16.251], abs=1e-3)


@pytest.mark.parametrize(("outer", "mean", "std"), [(1000, 2.50, 0.37), (100, 4.53, 0.13)])
def test_spread_of_the_head_at_the_crest_in_table_3_2(outer, mean, std):
    """The table has its two columns of leakage lengths swapped."""
    section, points = dike()
    model = seepage(points, polder_level=0)
    draw, numbers = model.bind(section), model.staged(section).numbers()
    names = ("water.outer_leakage_length", "water.inner_leakage_length")
    samples = np.random.default_rng(1).normal(1, 0.2, (5000, 2)) * [outer, 1000]
    lines = (draw(numbers | dict(zip(names, each, strict=True))) for each in samples)
    rise = [level_at(each.reference_lines[-1].head, -3) for each in lines]
    assert (np.mean(rise), np.std(rise)) == pytest.approx((mean, std), abs=0.015)


class Sample:
    """A file's section, with its stored lines as water, and the model of its settings."""

    def __init__(self, shared, name):
        with zipfile.ZipFile(shared / "samples" / "waternet" / f"waternet_{name}.stix") as archive:
            parts = {
                path.split("/")[0].removesuffix(".json"): json.loads(archive.read(path))
                for path in archive.namelist()
                if path.endswith(".json")
            }
        self.settings = parts["waternetcreatorsettings"]
        self.section = Section(self._layers(parts), self._water(parts["waternets"]))
        self.ids = {layer.name: layer.name for layer in self.section.layers}
        self.model = read_creator(self.settings, self.ids)
        self.x = np.linspace(*self.section.surface[[0, -1], 0], 2001)

    def _layers(self, parts):
        soils = {each["Id"]: each for each in parts["soils"]["Soils"]}
        soil_of = {each["LayerId"]: each["SoilId"] for each in parts["soillayers"]["SoilLayers"]}
        for layer in parts["geometries"]["Layers"]:
            soil = soils[soil_of[layer["Id"]]]
            wet, dry = (soil[f"VolumetricWeight{at}PhreaticLevel"] for at in ("Below", "Above"))
            soil = Soil(soil["Code"], wet, MohrCoulomb(0, 30), unit_weight_above=dry)
            yield Layer(soil, self._points(layer), name=layer["Id"])

    def _water(self, net):
        heads = {each["Id"]: self._points(each) for each in net["HeadLines"]}
        references = [
            ReferenceLine(self._points(each), heads[each["TopHeadLineId"]])
            for each in net["ReferenceLines"]
        ]
        return WaterLines(heads[net["PhreaticLineId"]], references)

    def _points(self, part):
        return [(point["X"], point["Z"]) for point in part["Points"]]

    def differences(self, lines):
        """Ours minus the stored: the phreatic line, then each reference line and its head."""

        def levels(phreatic, references):
            references = sorted(references, key=lambda each: -level_at(each.points, self.x[-1]))
            drawn = [phreatic, *(line for each in references for line in (each.points, each.head))]
            return np.array([level_at(line, self.x) for line in drawn])

        # The first stored line is the surface, where the phreatic head holds anyway.
        stored = self.section.water
        ours = levels(lines.phreatic, lines.reference_lines)
        return ours - levels(stored.phreatic, stored.reference_lines[1:])


@pytest.mark.parametrize("name", SMALL)
def test_lines_of_the_waternet_creator(shared, name):
    sample = Sample(shared, name)
    assert np.abs(sample.differences(sample.model.lines(sample.section))).max() < 0.02


@pytest.mark.parametrize("name", SMALL)
def test_pore_pressures_of_the_waternet_creator(shared, name):
    sample = Sample(shared, name)
    grid = [(x, z) for x in np.arange(4.1, 90, 0.25) for z in np.arange(-9.93, 20, 0.2)]
    _, stored = stresses_at(sample.section, grid)
    _, ours = stresses_at(sample.section.changed(water=sample.model), grid)
    assert stored.max() > 200
    assert np.abs(ours - stored).max() < 0.3


def test_real_dike_differs_only_from_toe_to_ditch(shared):
    """There the stored line follows the ground, unlike that of the other sand dikes."""
    sample = Sample(shared, "real_sand_on_clay")
    ours, stored, x = sample.model.lines(sample.section), sample.section.water, sample.x
    phreatic = level_at(ours.phreatic, x) - level_at(stored.phreatic, x)
    assert np.abs(phreatic[(x < 38) | (x > 57)]).max() < 0.02
    # Just before the toe the stored line cuts through a bump of 4 cm, which ours follows.
    bump = x[(x > 38) & (x < 40)]
    assert level_at(ours.phreatic, bump) == pytest.approx(
        level_at(sample.section.surface, bump) - 0.01
    )
    field = x[(x > 40) & (x < 55)]
    ground = level_at(sample.section.surface, field)
    assert level_at(stored.phreatic, field) == pytest.approx(ground, abs=0.02)
    for mine, theirs in zip(ours.reference_lines, (4, 1, 2), strict=True):
        assert level_at(mine.points, x) == pytest.approx(
            level_at(stored.reference_lines[theirs].points, x)
        )
    head = level_at(ours.reference_lines[-1].head, x)
    assert head == pytest.approx(level_at(stored.reference_lines[2].head, x), abs=0.02)


def test_real_dike_with_uplift_has_the_same_limit_and_no_lower_head(shared):
    """The stored lines are for 3.44 m, not the 3.63 m of the settings."""
    sample = Sample(shared, "real_uplift_adjusted")
    ours, x = sample.model.at_level(3.44).lines(sample.section), sample.x
    stored = sample.section.water.reference_lines[1].head
    higher = level_at(ours.reference_lines[-1].head, x) - level_at(stored, x)
    assert np.abs(higher[(x > 282.9) & (x < 297.5)]).max() < 0.02
    assert higher.min() > -0.05


@pytest.mark.parametrize("name", [*SMALL, "real_sand_on_clay", "real_uplift_adjusted"])
def test_settings_come_back_as_they_were_read(shared, name):
    sample = Sample(shared, name)
    written, _ = write_creator(sample.model, sample.section, sample.ids)
    assert written.keys() == sample.settings.keys() - {"Id", "ContentVersion"}
    assert read_creator(written, sample.ids) == sample.model


def test_own_offsets_are_written_and_losses_are_told():
    section, points = dike(direction=-1)
    model = seepage(points, phreatic_offset=0.7, phreatic_fall=1.0, toe_offset=0.2)
    written, losses = write_creator(model.with_default_spreads(), section, {"sand": "7"})
    assert written["OffsetEmbankmentTopLandSide"] == 1.7
    assert "water.inner_leakage_length" in losses[0]
    assert "ruptures" in losses[1]
    assert "ends of the drawing" in losses[2]
    again, lines = read_creator(written, {"7": "sand"}).lines(section), model.lines(section)
    assert again.phreatic == lines.phreatic
    assert again.reference_lines[0] == lines.reference_lines[0]
    theirs, ours = (level_at(each.reference_lines[1].head, -21) for each in (again, lines))
    assert theirs == pytest.approx(ours, abs=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"MeanWaterLevel": "NaN"}, "MeanWaterLevel is empty"),
        ({"MeanWaterLevel": [1]}, "no number"),
        ({"AquiferLayerId": None}, "no aquifer"),
        ({"AquiferLayerId": "99"}, "no layer"),
        ({"IsDrainageConstructionPresent": True}, "drain"),
        ({"EmbankmentSoilScenario": "SandEmbankmentOnClay", "UseDefaultOffsets": False}, "metres"),
    ],
)
def test_bad_settings(change, message):
    section, points = dike()
    written, _ = write_creator(seepage(points), section, {"sand": "7"})
    with pytest.raises(InputError, match=f"Waternet Creator settings: .*{message}"):
        read_creator(written | change, {"7": "sand"})
    assert read_creator(written | {"EmbankmentCharacteristics": {}}, {}) is None
