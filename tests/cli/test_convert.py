import pytest

from talud.io.project import read_project
from talud.stability import AutomaticSearch
from tests.stix_files import small_section, small_stix


def test_there_and_back(talud, tmp_path):
    source = small_stix(tmp_path / "two levels.stix", [small_section(2), small_section(3.5)])
    toml, back = tmp_path / "dike.toml", tmp_path / "back.stix"
    report = talud("convert", source, toml, "--scenario", 1, "--json").json
    assert (report["scenario"], report["calculation"]) == (1, 0)
    assert "only 1/0" in report["losses"][0]
    assert talud("convert", toml, back).code == 0
    results = talud("run", source, back, "--json", "--workers", 1).json["results"]
    low, high, again = (each["factor_of_safety"] for each in results)
    assert low > high == pytest.approx(again)


def test_a_calculation_without_a_plane_gets_a_search(talud, tmp_path):
    def edit(documents):
        documents["calculationsettings/calculationsettings.json"]["AnalysisType"] = "Spencer"

    source = small_stix(tmp_path / "a.stix", edit=edit)
    assert "automatic search" in talud("convert", source, tmp_path / "a.toml").out
    assert isinstance(read_project(tmp_path / "a.toml").where, AutomaticSearch)


def test_what_talud_does_not_model_is_refused(talud, tmp_path):
    def edit(documents):
        documents["loads/loads_1.json"]["Earthquake"]["IsEnabled"] = True

    source = small_stix(tmp_path / "a.stix", edit=edit)
    outcome = talud("convert", source, tmp_path / "a.toml", "--scenario", 0)
    assert (outcome.code, "earthquake" in outcome.err) == (1, True)
    assert not (tmp_path / "a.toml").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.stix", "b.stix"], "one .toml file and one .stix file"),
        (["a.stix", "a.toml", "--scenario", 4], "Choose from"),
        (["a.stix", "nowhere/a.toml"], "Create it first"),
        (["b.toml", "b.stix", "--scenario", 0], "Leave it out"),
    ],
)
def test_bad_input(talud, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(small_stix(tmp_path / "a.stix").parent)
    outcome = talud("convert", *arguments)
    assert (outcome.code, message in outcome.err) == (2, True)
