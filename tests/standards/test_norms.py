import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.errors import InputError
from talud.standards import format_norm, parse_norm


@pytest.mark.parametrize(
    "text", ["1/3000", "1:3000", "1/3.000", "1/3,000", " 1 / 3 000 ", "1/3000.0", "1/3e3"]
)
def test_spellings_of_a_fraction(text):
    assert parse_norm(text) == 1 / 3000


@pytest.mark.parametrize(
    ("text", "norm"),
    [
        ("3.33e-4", 3.33e-4),
        ("3,33E-04", 3.33e-4),
        ("0,001", 0.001),
        (0.001, 0.001),
        ("1/1.250", 1 / 1250),
        ("1/30.000", 1 / 30_000),
        ("1/1.000.000", 1e-6),
    ],
)
def test_other_norms(text, norm):
    assert parse_norm(text) == norm


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3000", "write 1/3000"),
        ("1/333.333", "ambiguous"),
        ("1/3", "must be from"),
        ("1/0", "must be from"),
        ("1/1e999", "must be from"),
        ("3.000", "must be from"),
        ("0", "must be from"),
        ("1/3.000,000", "Cannot read"),
        ("-1e-3", "Cannot read"),
        (float("nan"), "Cannot read"),
        ("", "Cannot read"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_norm(text)


@given(st.integers(10, 10**8))
def test_a_formatted_norm_reads_back(period):
    assert parse_norm(format_norm(1 / period)) == 1 / period
