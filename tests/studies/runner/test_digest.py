import pickle
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.probability.distributions import Lognormal, Normal
from talud.section import Layer, MohrCoulomb, Section, Soil
from talud.studies.runner import digest
from talud.studies.runner.digest import calculation_key
from talud.studies.runner.task import Task
from tests.studies.runner.tasks import Draw, draw, misbehave, python

key = partial(calculation_key, draw)
values = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2) | st.text("a(1)", max_size=2) | st.binary(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("ab", max_size=1), inner),
    max_leaves=5,
)


@given(values, values)
def test_keys_are_equal_only_for_equal_inputs(one, other):
    assert (key(one) == key(other)) == (repr(one) == repr(other))


def test_near_misses_differ():
    inputs = [
        *(
            1,
            1.0,
            True,
            "1",
            b"1",
            np.nextafter(1, 2),
            ["ab", "c"],
            ["a", "bc"],
            [[1], 2],
            [[1, 2]],
        ),
        *(np.zeros((2, 3)), np.zeros((3, 2)), np.zeros((2, 3), dtype=int)),
        *(Normal(1, 0.1), Lognormal(1, 0.1), partial(draw, 1), partial(draw, 2)),
        *({"a": 1, "b": 2}, {"b": 2, "a": 1}),
    ]
    assert len(set(map(key, inputs))) == len(inputs)


def test_function_and_version_count(monkeypatch):
    before = key(1)
    assert calculation_key(misbehave, 1) != before
    monkeypatch.setattr(digest, "__version__", "999")
    assert key(1) != before


def test_the_code_that_computes_counts_but_not_its_line_ends(tmp_path, monkeypatch):
    def of(name, formula, page=b""):
        (tmp_path / name / "report").mkdir(parents=True)
        (tmp_path / name / "formula.py").write_bytes(formula)
        (tmp_path / name / "report" / "page.py").write_bytes(page)
        return digest.code_digest(tmp_path / name)

    assert of("a", b"x = 1\n") == of("b", b"x = 1\r\n", b"y = 2") != of("c", b"x = 2\n")
    before = key(1)
    monkeypatch.setattr(digest, "code_digest", lambda: "other")
    assert key(1) != before


def test_caches_and_memory_layout_do_not_count():
    job = Draw(1)
    assert job.unpicklable
    assert key(job) == key(replace(job))
    array = np.arange(6.0).reshape(2, 3)
    assert key(array) == key(np.asfortranarray(array)) == key(array.astype(">f8"))


def test_a_section_keeps_its_key_until_a_number_in_it_changes():
    def section(spread):
        soil = Soil("clay", 17, MohrCoulomb(Lognormal(3, spread), 30))
        return Section([Layer(soil, [(0, 0), (10, 0), (10, 5), (0, 3)])])

    used = section(1.0)
    assert used.geometry
    travelled = pickle.loads(Task("key", draw, used).packed()).argument
    assert key(used) == key(travelled) == key(section(1.0)) != key(section(1.001))


def test_another_process_gives_the_same_key():
    code = (
        "from talud.studies.runner.digest import *; from tests.studies.runner.tasks import *;"
        "print(calculation_key(draw, (Draw(1), set('abcdefgh'))))"
    )
    output, _ = python("-c", code, stdout=subprocess.PIPE, text=True).communicate()
    assert output.strip() == key((Draw(1), set("abcdefgh")))


@pytest.mark.parametrize("value", [lambda: 1, Path("a.stix"), object(), Normal(0, 1).__repr__])
def test_what_holds_more_than_it_shows_is_refused(value):
    with pytest.raises(TypeError, match="cannot be part of a calculation"):
        key(value)
