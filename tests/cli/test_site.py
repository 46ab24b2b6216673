import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest
import tomlkit

import talud as api
from talud.section.values import mean_of
from tests import site_examples as truth
from tests.site_examples import FOLDER, PROJECT

CONE, TESTS, PAIRS = (FOLDER / each for each in ("cone.gef", "peat-tests.csv", "cone-pairs.csv"))


@pytest.fixture
def project(tmp_path):
    def write(text=PROJECT):
        (tmp_path / "dike.toml").write_text(text, encoding="utf-8")
        return tmp_path / "dike.toml"

    return write


def pasted(out, text=PROJECT):
    """The project, with the printed keys in the tables of their soils."""
    document = tomlkit.parse(text)
    for name, keys in tomllib.loads(out[out.index("# For the project") :])["soils"].items():
        document["soils"][name].update(keys)
    return tomlkit.dumps(document)


def assert_same(path, name, fitted):
    value = api.read_project(path).scenarios[0].section.parameters[name].value
    assert isinstance(value, api.Lognormal)
    found = {"mean": value.mean, "std": value.std, "characteristic": value.quantile(0.05)}
    assert found == pytest.approx(fitted, rel=5e-3)  # three figures are printed


def test_the_made_up_tests_give_their_truth_and_lines_that_hold_it(talud, project):
    found = talud("site", TESTS, "--json").json
    assert (found["kind"], found["warnings"]) == ("tests", [])
    assert found["strength_ratio"]["mean"] == pytest.approx(truth.PEAT.ratio, abs=0.002)
    assert found["strength_exponent"]["mean"] == pytest.approx(truth.PEAT.exponent, abs=0.003)
    path = project(pasted(talud("site", TESTS).out))
    for key in ("strength_ratio", "strength_exponent"):
        assert_same(path, f"peat.{key}", found[key])
    local = talud("site", TESTS, "--local", "--json").json["strength_ratio"]["std"]
    assert local / found["strength_ratio"]["std"] == pytest.approx((0.04 / 0.29) ** 0.5, rel=0.01)


def test_the_made_up_pairs_give_their_truth(talud):
    found = talud("site", PAIRS, "--json").json["cone_factor"]
    # Least squares on su/(qnet/Nkt) gives the mean over 1 + V².
    assert found["mean"] * (1 + truth.PAIR_SCATTER**2) == pytest.approx(truth.CONE_FACTOR, rel=5e-3)
    assert found["variation"] == pytest.approx(truth.PAIR_SCATTER, rel=0.02)


def test_the_made_up_cone_gives_its_truth_and_lines_that_hold_it(talud, project):
    command = ("site", CONE, "--project", project(), "--at", 40, "--cone-factor", truth.CONE_FACTOR)
    found = talud(*command, "--json").json
    *soft, sand = found["layers"]
    # Noise of 6% on some 15 independent readings, at a yield stress of up to 50 kPa.
    assert [it["pop"]["mean"] for it in soft] == pytest.approx([25, 15, 25], abs=1.5)
    assert (sand["pop"], found["warning_codes"]) == (None, ["default-cone-factor"])
    path = project(pasted(talud(*command).out))
    assert_same(path, "peat.pop", soft[1]["pop"])
    assert_same(
        path, "clay.pop", min(soft[0]["pop"], soft[2]["pop"], key=lambda it: it["characteristic"])
    )
    assert talud(*command, "--json").json["layers"] == found["layers"]
    assert CONE.stat().st_size < 25_000


def test_a_table_of_pairs_gives_the_cone_factor(talud, project):
    pairs = talud("site", PAIRS, "--json").json["cone_factor"]
    found = talud(
        "site", CONE, "--project", project(), "--at", 40, "--cone-factor", PAIRS, "--json"
    )
    assert found.json["cone_factor"] == {
        "mean": pairs["mean"],
        "variation": pairs["layer_variation"],
    }
    assert found.err == ""


def test_the_lines_go_where_the_layer_takes_its_state_from(talud, project):
    text = PROJECT + "pop = 5\nbelow_dike = { pop = 9 }\n"
    text = text.replace('"clay", top = -4.5', '"clay", top = -4.5, pop = 3')
    text = text.replace("[-18, 0], [-3, 5], [3, 5], [18, 0]", "[-6, 0], [-3, 1], [3, 1], [6, 0]")
    text = text.replace("level = 4.0", "level = 0.8")
    command = ("site", CONE, "--project", project(text), "--at", 0, "--cone-factor", 10)
    found = talud(*command, "--json").json
    assert "# In the layer of clay from -4.50 to -6.00: pop = " in found["paste"]
    path = project(pasted(found["paste"], text))
    assert_same(path, "peat below the dike.pop", found["layers"][2]["pop"])


@pytest.mark.parametrize("name", ["veenkade", "boezem", "waal-berm", "settled", "sea", "lek-thick"])
@pytest.mark.parametrize("place", ["crest", "polder"])
def test_on_other_dikes_the_layers_at_the_cone_take_the_lines(
    talud, project, shared, tmp_path, name, place
):
    text = (shared / "dikes" / f"{name}.toml").read_text(encoding="utf-8")
    surface = api.read_project(project(text)).scenarios[0].section.surface
    x, ground = surface[surface[:, 1].argmax()] if place == "crest" else surface[-1] - (1, 0)
    header = CONE.read_text().partition("#EOH=")[0]
    rows = [f"{it:.2f};{0.4 + 0.07 * it:.3f};0.01;0.1;!" for it in np.arange(1, 401) * 0.05]
    (cone := tmp_path / "cone.gef").write_text("\n".join([f"{header}#EOH=", *rows]))
    options = ("--at", x, "--ground-level", ground, "--subsoil", 1, "--json")
    lines = talud("site", cone, "--project", project(text), *options).json["paste"]
    section = api.read_project(project(pasted(lines, text))).scenarios[0].section
    again = api.cone_pop(replace(api.read_cone(cone), ground_level=ground), section, x)
    fitted = [each for each in again.layers if each.pop]
    assert fitted
    for each in fitted:
        alike = [it.pop for it in fitted if it.soil == each.soil]
        lowest = min(alike, key=lambda it: it.characteristic)
        assert mean_of(each.layer.state.value) == pytest.approx(lowest.mean, rel=5e-3)


def test_a_subsoil_is_not_chosen_silently(talud, project):
    layers = re.search(r"layers = \[.*?\n\]\n", PROJECT, re.DOTALL)[0]
    text = PROJECT.replace(layers, "")
    for name, own in (("thin", layers.replace("-4.5", "-3")), ("thick", layers)):
        text += f'[[subsoils]]\nname = "{name}"\nprobability = 0.5\n{own}'
    command = ("site", CONE, "--project", project(text), "--at", 40, "--json")
    assert "--subsoil: 1 (thin), 2 (thick)" in talud(*command).err
    for choice, bottom in (("thick", -4.5), (1, -3)):
        assert talud(*command, "--subsoil", choice).json["layers"][1]["bottom"] == bottom


def test_a_cone_without_layers_says_how_to_go_on(talud):
    assert "--project FILE --at X" in talud("site", CONE).out
    cone = talud("site", CONE, "--ground-level", 1, "--area-ratio", 0.7, "--json").json["cone"]
    assert (cone["readings"], cone["ground_level"], cone["area_ratio"]) == (400, 1, 0.7)


def test_several_soils_with_odd_names(talud, tmp_path):
    name = 'a"]\nb = $x$ \x1b\\'
    _, header, *rows = TESTS.read_text().splitlines()
    others = [each.replace("peat", '"' + name.replace('"', '""') + '"') for each in rows]
    (path := tmp_path / "any.txt").write_text("\n".join([header, *rows, *others]))
    found = talud("site", path, "--json", "--figure", tmp_path / "fit.svg").json
    assert (found["strength_ratio"], len(found["soils"])) == (None, 2)
    assert list(tomllib.loads(found["paste"])["soils"]) == ["peat", name]
    assert sorted(each.name for each in tmp_path.glob("*.svg")) == ["fit-2-a-b-x.svg", "fit.svg"]


@pytest.mark.parametrize(
    ("file", "layers", "text"),
    [(PAIRS, False, "Characteristic: Nkt"), (CONE, False, "qt [MPa]"), (CONE, True, "3  peat")],
)
def test_figures(talud, project, tmp_path, file, layers, text):
    more = ("--project", project(), "--at", 40) if layers else ()
    assert talud("site", file, *more, "--figure", tmp_path / "a.svg").code == 0
    assert text in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_table_of_two_kinds(talud, tmp_path):
    _, header, *rows = TESTS.read_text().splitlines()
    rows = [f"{each},{15 * float(each.split(',')[-1]):.2f}" for each in rows]
    (path := tmp_path / "both.csv").write_text("\n".join([f"{header},qnet", *rows]))
    assert "add --kind pairs" in talud("site", path).err
    assert talud("site", path, "--kind", "pairs", "--json").json["cone_factor"][
        "mean"
    ] == pytest.approx(15)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((TESTS, "--at", 0), "--at has no effect on a table of laboratory tests"),
        ((PAIRS, "--local"), "--local has no effect"),
        ((CONE, "--cone-factor", 15), "--cone-factor has no effect without layers"),
        ((CONE, "--project", "dike.toml"), "Add --at X"),
        ((CONE, "--kind", "test"), "Did you mean 'tests'"),
        ((FOLDER.parent / "cover-calibration.toml",), "not recognised"),
    ],
)
def test_mistakes(talud, arguments, message):
    outcome = talud("site", *arguments)
    assert (outcome.code, outcome.out, message in outcome.err) == (2, "", True)
