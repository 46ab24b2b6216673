import pytest

from talud.errors import InputError
from talud.standards import Norms, SectionProbability, assemble_mechanism, assemble_trajectory

NORMS = Norms(1 / 3000, 1 / 1000)


@pytest.mark.parametrize(
    ("classify", "periods", "names"),
    [
        (
            NORMS.section_class,
            [3e6, 3e5, 3e4, 3000, 1000, 100],
            ["+III", "+II", "+I", "0", "-I", "-II", "-III"],
        ),
        (NORMS.category, [9e4, 3000, 1000, 1000 / 30], ["A+", "A", "B", "C", "D"]),
    ],
)
def test_a_value_on_a_bound_takes_the_better_class(classify, periods, names):
    assert [classify(1 / period) for period in periods] == names[:-1]
    assert [classify(1.000001 / period) for period in periods] == names[1:]


def trajectory_with(section):
    sections = [SectionProbability("a", 1e-20), SectionProbability("b", 3e-20), section]
    return assemble_trajectory([assemble_mechanism("piping", sections, NORMS)], NORMS)


def test_not_relevant_counts_as_zero():
    result = trajectory_with(SectionProbability("c", relevant=False))
    assert (result.category, result.complete, result.warnings) == ("A+", True, ())
    assert result.failure_probability == pytest.approx(4e-20, rel=1e-12, abs=0)
    assert [each.share for each in result.mechanisms[0].sections] == pytest.approx([0.25, 0.75, 0])


def test_missing_never_counts_as_safe():
    result = trajectory_with(SectionProbability("c"))
    assert (result.category, result.complete, result.best_possible_category) == (None, False, "A+")
    assert result.mechanisms[0].sections[2].section_class == "missing"
    assert "1 of 3 sections (c)" in result.warnings[0]


def test_probabilities_are_capped_at_one():
    section = SectionProbability.from_cross_section("a", 0.4, 3)
    assert section.failure_probability == 1
    assert assemble_mechanism("x", [section], NORMS, length_effect=5).failure_probability == 1


def test_a_mechanism_below_its_weakest_section_is_doubted():
    section = SectionProbability.from_cross_section("a", 1e-4, 3)
    assert "weakest" in assemble_mechanism("x", [section], NORMS, length_effect=2).warnings[0]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Norms(1e-3, 1e-4), "Swap"),
        (lambda: SectionProbability("a", float("nan")), "section a"),
        (lambda: SectionProbability("a", 0.1, relevant=False), "not relevant"),
        (lambda: assemble_mechanism("x", [], NORMS), "no sections"),
        (lambda: assemble_trajectory([], NORMS), "no mechanisms"),
    ],
)
def test_refusals(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
