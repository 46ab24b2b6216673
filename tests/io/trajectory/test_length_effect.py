import pytest
from scipy.special import ndtr

from talud.errors import InputError
from talud.io.examples import write_example
from talud.io.project import read_project
from talud.io.store import ResultStore
from talud.io.trajectory import read_trajectory
from talud.notices import code_of
from talud.probability.random_field import Autocorrelation, length_factor, of_limit_state
from talud.studies.assessment import assess
from talud.studies.cover import assess_cover
from talud.studies.trajectory import assess_trajectory
from tests.trajectories import assessed, named, replace_in, row, write

SLOPE = "inner-slope"
VILLAGE = "trajectory/village.toml"
LEVELS = {"design_level": 5, "decimation_height": 0.5}


def lengths(text, mechanism=SLOPE):
    return f"[mechanisms.{mechanism}.correlation_lengths]\n{text}\n"


def curve(folder, beta=5, name="f.csv", **squares):
    """Flat, so that the water level has no influence."""
    alphas = ",".join(str(square**0.5) for square in squares.values())
    header = ",".join(["water_level", "beta", *(f"alpha {key}" for key in squares)])
    rows = "".join(f"{level},{beta},{alphas}".rstrip(",") + "\n" for level in (0, 12))
    (folder / name).write_text(f"{header}\n{rows}", encoding="utf-8")
    return {"mechanism": SLOPE, "fragility": name, **LEVELS}


def codes(holder):
    return [code_of(each) for each in holder.warnings]


def test_the_default_a_is_listed_with_the_result_for_1(tmp_path):
    result = assessed(tmp_path, [row(end=500, mechanism=SLOPE, probability=1e-4)], length=500)
    (section,), (assumption,) = result.sections, result.assumptions
    assert (section.length_effect, section.fully_sensitive_length_effect) == (1.33, 11)
    assert (result.category, result.fully_sensitive_category) == ("B", "C")
    assert result.fully_sensitive_failure_probability == pytest.approx(11e-4)
    assert ndtr(-assumption.reliability_index) == pytest.approx(11e-4)
    assert (assumption.key, result.cautious_turns_verdict) == ("sensitive_fraction", True)


def test_a_stated_a_is_no_assumption(tmp_path):
    tail = "[mechanisms.STBI]\nsensitive_fraction = 0.033"
    result = assessed(tmp_path, [row(mechanism=SLOPE, probability=1e-4)], tail)
    assert (result.assumptions, result.fully_sensitive_failure_probability) == ((), None)


def test_a_row_gives_its_own_a_or_is_the_weakest(tmp_path):
    given = {"mechanism": SLOPE, "probability": 1e-6}
    rows = [
        row("own", 0, 250, weight=0.5, **given),
        row("own", 0, 250, weight=0.5, sensitive_fraction=0.4, **given),
        row("weakest", 250, 500, weakest="Yes", **given),
        row("default", 500, 750, weakest="no", **given),
        row("whole", 750, 1000, section_probability=5e-6, **given),
    ]
    result = assessed(tmp_path, rows)
    assert {
        each.name: (each.length_effect_basis, each.length_effect) for each in result.sections
    } == {
        "own": ("row", 3),
        "weakest": ("weakest", 1),
        "default": ("default", 1.165),
        "whole": (None, None),
    }
    assert result.fully_sensitive_failure_probability == pytest.approx(15e-6, rel=1e-4)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"sensitive_fraction": 3.3}, "per cent: if so, write 0.033"),
        ({"weakest": "maybe"}, "column weakest: 'maybe' is not understood"),
        ({"weakest": "yes", "sensitive_fraction": 1}, "no effect on the weakest"),
        ({"weakest": "yes", "probability": "NR"}, "no effect unless"),
        ({"sensitive_fraction": 1, "section_probability": 0.1}, "no effect unless"),
        ({"sensitive_fraction": 1, "mechanism": "overtopping"}, "has no b"),
    ],
)
def test_a_bad_choice_fails_the_section(tmp_path, cells, message):
    (section,) = assessed(tmp_path, [row(mechanism=SLOPE, probability=1e-6) | cells]).sections
    assert (section.status, message in section.message) == ("failed", True)


def test_scenarios_cannot_have_two_values_of_a(tmp_path):
    rows = [row(mechanism=SLOPE, probability=1e-6, sensitive_fraction=a) for a in (0.2, 0.3)]
    assert (
        "an earlier row of this section has '0.2'" in assessed(tmp_path, rows).sections[0].message
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no variable has a length"),
        ("pop = 0.05", "kilometres"),
        ("pop = { length = 50, residual = 25 }", "write 0.25"),
        ("pop = { residual = 0.5 }", "pop: the key 'length' is missing"),
        ("pop = { length = 50, residual = 1 }", "no effect with a residual of 1"),
        ("pop = { length = 50, rho = 0.2 }", "unknown key 'rho'"),
        ("pop = 50\nPOP = 60", "twice"),
        ('peat.pop = 50\n"peat.pop" = 60', "twice"),
    ],
)
def test_bad_correlation_lengths(tmp_path, text, message):
    with pytest.raises(InputError, match=f"correlation_lengths.*{message}"):
        read_trajectory(write(tmp_path, [row(probability=0)], lengths(text)))


@pytest.mark.parametrize(
    "text",
    [
        "peat.pop = 125",
        '"Peat.POP" = 125\npop = 20\nyield_stress = 20\nother = 20',
        "pop = 125\nyield_stress = 20",
        "yield_stress = 125\nother = 20",
        "other = 125",
        "other = { length = 125, residual = 0.8 }\nmodel = { length = 125, residual = 0.8 }",
    ],
)
def test_the_check_of_deltares_from_a_file(tmp_path, text):
    cells = curve(tmp_path, **{"peat.pop": 0.2, "model_factor": 0.8})
    result = assessed(tmp_path, [row(end=250, **cells)], lengths(text), length=250)
    (section,) = result.sections
    assert section.failure_probability == pytest.approx(ndtr(-4.81702), rel=1e-4)
    (scenario,) = section.scenarios
    assert (scenario.correlation_length, scenario.residual_correlation) == pytest.approx((125, 0.8))
    assert not {"no-effect", "no-correlation-length"} & {it.code for it in result.warning_groups}
    assert result.fully_sensitive_failure_probability is None


def test_a_mistyped_name_does_not_make_a_variable_constant(tmp_path):
    cells = curve(tmp_path, **{"peat.pop": 0.5, "peat.cohesion": 0.5})
    result = assessed(tmp_path, [row(**cells)], lengths("peet.pop = 900\ncohesion = 200"))
    (section,) = result.sections
    assert "no variable goes by 'peet.pop'. Did you mean 'peat.pop'" in result.warnings[0]
    assert "peat.pop, with 50.0% of the variance, so 50 m is taken" in section.warnings[-1]
    field = of_limit_state([(0.5, Autocorrelation(50)), (0.5, Autocorrelation(200))])
    assert section.length_effect == pytest.approx(length_factor(5, field, 1000))


@pytest.mark.parametrize("squares", [{}, {"model_factor": 0.3}])
def test_without_all_alphas_a_and_b_count(tmp_path, squares):
    result = assessed(tmp_path, [row(**curve(tmp_path, **squares))], lengths("other = 50"))
    (section,) = result.sections
    assert (section.length_effect, section.length_effect_basis) == (pytest.approx(1.66), "default")
    assert ("no-alphas" in codes(section), codes(result)) == (True, ["no-effect"])


def test_each_scenario_has_its_own_length_effect(tmp_path):
    cells = curve(tmp_path, **{"peat.pop": 0.2, "model_factor": 0.8})
    rows = [
        row(end=250, weight=0.75, **cells),
        row(end=250, mechanism=SLOPE, weight=0.25, probability=1e-6),
    ]
    (section,) = assessed(tmp_path, rows, lengths("pop = 125"), length=250).sections
    found = (section.failure_probability, section.fully_sensitive_failure_probability)
    expected = [0.75 * ndtr(-4.81702) + 0.25e-6 * factor for factor in (1.165, 6)]
    assert (found, section.length_effect_basis) == (pytest.approx(expected, rel=1e-4), "mixed")


def test_a_row_goes_before_the_correlation_lengths(tmp_path):
    cells = curve(tmp_path, pop=1)
    rows = [row("a", 0, 500, sensitive_fraction=0.1, **cells), row("b", 500, weakest=1, **cells)]
    result = assessed(tmp_path, rows, lengths("pop = 50"))
    assert [each.length_effect for each in result.sections] == [2, 1]


def test_the_water_level_is_the_same_along_a_section_unless_it_is_named(tmp_path):
    def factor(text):
        result = assess_trajectory(
            read_trajectory(write(tmp_path, rows, lengths(text, "piping"))),
            workers=1,
            store=store,
            progress=computed.append,
        )
        return result.sections[0].length_effect

    write_example("trajectory", tmp_path)
    rows, computed = [row(mechanism="piping", file=VILLAGE)], []
    with ResultStore(tmp_path / "out") as store:
        assert factor("d70 = 100\nother = { residual = 1 }") < factor("other = 100")
        assert factor("other = 100") < factor("other = 100\nwater_level = 100")
        everything = factor("other = 100\nwater_level = 100\nmodel = 100")
    beta = assessed(tmp_path, rows).sections[0].reliability_index
    assert everything == pytest.approx(length_factor(beta, Autocorrelation(100), 1000))
    assert sum(computed) == 1


def test_the_cover_takes_its_index_given_overtopping(tmp_path):
    write_example("trajectory", tmp_path)
    tail = lengths("friction_angle = 40\nother = 40\nmodel_factor = 40", "cover")
    result = assessed(tmp_path, [row(mechanism="cover", file=VILLAGE)], tail)
    beta = assess_cover(read_project(tmp_path / VILLAGE), verify=False).reliability_index
    expected = 1e-4 * ndtr(-beta) * length_factor(beta, Autocorrelation(40), 1000)
    assert (result.failure_probability, result.warnings) == (pytest.approx(expected), ())


@pytest.mark.parametrize("survived", ["", "\n[[survived]]\nlevel = 4.5\n"])
def test_the_inner_slope_by_kind_of_variable(tmp_path, survived):
    write_example("trajectory", tmp_path)
    replace_in(tmp_path / VILLAGE, "\n[piping]", f"{survived}\n[piping]")
    tail = lengths("yield_stress = 30\nwater = { residual = 1 }\nother = 80")
    rows = [
        row("a", 0, 500, SLOPE, file=VILLAGE),
        row("semi", 500, 1000, SLOPE, file="river-dike.stix"),
    ]
    result, alone = assessed(tmp_path, rows, tail), assess(read_project(tmp_path / VILLAGE))
    shares = alone.probabilistic.influence_by_kind
    same = sum(shares[kind] for kind in ("water", "water_level", "model"))
    rest = 1 - same - shares["yield_stress"]
    field = Autocorrelation(
        ((1 - same) / (shares["yield_stress"] / 900 + rest / 6400)) ** 0.5, same
    )
    expected = length_factor(alone.reliability_index, field, 500)
    assert named(result, "a").length_effect == pytest.approx(expected)
    assert named(result, "a").verdict == ("updated" if survived else "probabilistic")
    assert named(result, "semi").length_effect == pytest.approx(1.33)
    assert "no-alphas" in codes(named(result, "semi"))


def test_the_subsoils_of_one_file_each_have_their_own(tmp_path):
    def project(name, *paths):
        text = 'format = 1\nrequirement = { norm = "1/3000", trajectory_length = 1000 }\n'
        text += "[water]\nlevel = { design = 5, decimation_height = 0.5 }\n[piping]\n"
        text += "exit_level = 0\naquifer_thickness = 20\nblanket_thickness = 0\n"
        text += "d70 = { mean = 2.6e-4, cov = 0.12 }\npermeability = { mean = 3e-4, cov = 0.5 }\n"
        for each in paths:
            text += f"[[subsoils]]\nprobability = {1 / len(paths)}\n"
            text += f"piping = {{ seepage_length = {each} }}\n"
        (tmp_path / name).write_text(text, encoding="utf-8")
        return row(mechanism="piping", file=name)

    paths, tail = (
        ("100", "{ mean = 160, cov = 0.3 }"),
        lengths("seepage_length = 30\nother = 600", "piping"),
    )
    apart = [project(f"{i}.toml", each) | {"weight": 0.5} for i, each in enumerate(paths)]
    (expected,) = assessed(tmp_path, apart, tail).sections
    (found,) = assessed(tmp_path, [project("both.toml", *paths)], tail).sections
    assert expected.scenarios[1].length_effect > 3 * expected.scenarios[0].length_effect
    assert found.failure_probability == pytest.approx(expected.failure_probability)
