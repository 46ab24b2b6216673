"""The benchmark trajectories of Deltares' assembly kernel."""

import json

import pytest

from talud.standards import (
    Norms,
    Requirement,
    SectionProbability,
    assemble_mechanism,
    assemble_trajectory,
)


def cases(shared):
    return json.loads((shared / "reference/assembly.json").read_text(encoding="utf-8"))


def section(case):
    return SectionProbability(
        str(case["start_km"]),
        case["p_section"],
        cross_section_probability=case["p_cross_section"],
        relevant=case["expected_class"] != "NR",
    )


@pytest.mark.parametrize("number", range(3))
def test_benchmark_trajectory(shared, number):
    case = cases(shared)[number]
    norms = Norms(case["signal"], case["lower_limit"])
    mechanisms = []
    for each in case["mechanisms"]:
        mechanism = assemble_mechanism(
            each["mechanism"],
            [section(one) for one in each["sections"]],
            norms,
            length_effect=each["N"] if each["method"] == "P2" else None,
            correlated=each["correlated"],
        )
        assert mechanism.failure_probability == pytest.approx(each["expected_p"], rel=1e-7, abs=0)
        assert [one.section_class for one in mechanism.sections] == [
            one["expected_class"].replace("+0", "0") for one in each["sections"]
        ]
        mechanisms.append(mechanism)
    trajectory = assemble_trajectory(mechanisms, norms)
    assert trajectory.failure_probability == pytest.approx(case["expected_p"], rel=1e-9)
    assert trajectory.category == case["expected_grade"]


@pytest.mark.parametrize(("number", "upper_rivers"), [(0, False), (2, True)])
@pytest.mark.parametrize(("code", "mechanism"), [("STPH", "piping"), ("STBI", "inner-slope")])
def test_sections_from_their_cross_sections(shared, number, upper_rivers, code, mechanism):
    effect = Requirement(1e-3, 20_000, upper_rivers=upper_rivers).length_effect(mechanism)
    (case,) = (each for each in cases(shared)[number]["mechanisms"] if each["mechanism"] == code)
    for one in case["sections"]:
        factor = effect.factor(1000 * (one["end_km"] - one["start_km"]))
        ours = SectionProbability.from_cross_section("", one["p_cross_section"], factor)
        assert ours.failure_probability == pytest.approx(one["p_section"], rel=1e-6, abs=0)
