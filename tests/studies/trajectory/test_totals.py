import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.standards import LengthEffect, Norms
from talud.studies.trajectory import Mechanism, Source, Stretch, Trajectory, assess_trajectory

NORMS = Norms(1e-4, 1e-3)


def given_as(name, start, end, probability, mechanism="m"):
    return Stretch(name, mechanism, start, end, sources=(Source("", probability=probability),))


def result_of(*sections, mechanisms=None, **options):
    mechanisms = mechanisms or (Mechanism("m"),)
    return assess_trajectory(Trajectory(NORMS, 1000, mechanisms, sections, **options))


@pytest.mark.parametrize(("form", "factor"), [("sum", 3.0), ("maximum", 2.0)])
def test_scenarios_and_the_length_effect(form, factor):
    sources = (Source("a", 0.75, probability=1e-5), Source("b", 0.25, probability=1e-4))
    result = result_of(
        Stretch("s", "m", 0, 1000, sources=sources),
        mechanisms=(Mechanism("m", within_section=LengthEffect(0.4, 200)),),
        form=form,
    )
    assert result.failure_probability == pytest.approx(factor * 3.25e-5)
    assert result.margin == pytest.approx(1e-3 / (factor * 3.25e-5))
    assert result.sections[0].reliability_index == pytest.approx(3.994, abs=1e-3)


def test_a_gap_is_never_safe():
    result = result_of(given_as("a", 100, 400, 1e-9), given_as("b", 400.05, 900, 1e-9))
    assert (result.complete, result.category, result.meets_standard) == (False, None, None)
    assert [(s.start, s.end, s.status) for s in result.sections[:2]] == [
        (0, 100, "missing"),
        (900, 1000, "missing"),
    ]
    assert result.mechanisms[0].unassessed_length == 200


def test_what_is_missing_cannot_save_a_trajectory_that_fails():
    result = result_of(given_as("a", 0, 400, 0.01))
    assert (result.category, result.meets_standard) == (None, False)


@pytest.mark.parametrize(("start", "end", "why"), [(400, 1000, "inside"), (500, 1200, "runs from")])
def test_a_misplaced_section_fails(start, end, why):
    result = result_of(given_as("a", 0, 500, 1e-9), given_as("b", start, end, 1e-9))
    assert [each.status for each in result.sections] == ["failed", "ok"]
    assert why in result.sections[0].message


def test_the_least_that_meets_the_limit():
    probabilities = [6e-4, 5e-3, 3e-4, 2e-3]
    result = result_of(
        *(given_as(str(i), 250 * i, 250 * i + 250, p) for i, p in enumerate(probabilities))
    )
    assert [each.name for each in result.sections] == ["1", "3", "0", "2"]
    assert (result.category, result.improvement.sections) == ("C", 2)
    assert result.improvement.failure_probability == pytest.approx(1 - (1 - 6e-4) * (1 - 3e-4))


def test_of_correlated_mechanisms_only_the_largest_has_a_share():
    mechanisms = (Mechanism("m", correlated=True), Mechanism("n", correlated=True), Mechanism("o"))
    sections = (given_as(m, 0, 1000, p, m) for m, p in {"m": 2e-5, "n": 3e-5, "o": 1e-5}.items())
    result = result_of(*sections, mechanisms=mechanisms)
    assert {s.name: s.share for s in result.sections} == pytest.approx(
        {"n": 0.75, "o": 0.25, "m": 0}
    )


def test_a_source_that_raises_fails_alone():
    broken = Stretch("b", "m", 500, 1000, sources=(Source("x", load=lambda: 1 / 0),))
    result = result_of(given_as("a", 0, 500, 1e-5), broken)
    assert "ZeroDivisionError" in result.sections[0].message
    assert (result.complete, result.failure_probability) == (False, 1e-5)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 5), st.floats(1e-9, 1)), max_size=8))
def test_complete_means_that_the_sections_tile_the_trajectory(drawn):
    sections = [given_as(str(i), 100 * a, 100 * (a + n), p) for i, (a, n, p) in enumerate(drawn)]
    result = result_of(*sections)
    tiles = sorted(each for a, n, _ in drawn for each in range(a, a + n))
    assert result.complete == (tiles == list(range(10)))
    shares = [each.share for each in result.sections if each.share is not None]
    assert shares == sorted(shares, reverse=True)
    assert not shares or math.fsum(shares) == pytest.approx(1)
