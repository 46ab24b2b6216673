"""What writes the performance and validation pages, and what CI makes of the search suite."""

import pytest

from benchmarks import __main__ as benchmarks
from benchmarks import pages
from benchmarks.timing import Figure, best_of
from validation import __main__ as validation
from validation import conformance

PRINTED = """MISS a b.stix 1/0 SpencerGenetic: 1.0282, stored 1.0849
MISS c.stix 0/2 UpliftVanParticleSwarm: 1.7482, stored 1.4104
MISS d.stix 0/0 BishopBruteForce: failed: The search found no valid slip plane.
search: 7/10 within [-0.05, 0.005] (needs 95%); median 0.0045, worst 0.2396; 134.7 s
"""


@pytest.fixture
def page(tmp_path, monkeypatch):
    path = tmp_path / "page.md"
    text = "Before\n<!-- generated: figures -->\n<!-- end: figures -->\nAfter β\n"
    path.write_text(text, encoding="utf-8")
    monkeypatch.setattr(benchmarks, "PAGE", path)
    return path


def test_a_run_replaces_only_what_it_measured(page, monkeypatch):
    def absent():
        raise pages.SkippedError("needs a rival")

    def figure(value):
        return lambda: [Figure("work", "", value, 2, "×")]

    monkeypatch.setattr(benchmarks, "BENCHMARKS", {"a": figure(1), "b": figure(1.5)})
    benchmarks.main(["--write"])
    monkeypatch.setattr(benchmarks, "BENCHMARKS", {"a": figure(3), "b": absent})
    benchmarks.main([])
    assert "missed" not in page.read_text(encoding="utf-8")
    benchmarks.main(["--write"])
    assert pages.table_rows(pages.read_block(page, "figures")) == [
        ["a", "work", "", "3 ×", "at most 2", "**missed**"],
        ["b", "work", "", "1.5 ×", "at most 2", "met"],
    ]
    lines = page.read_text(encoding="utf-8").splitlines()
    assert (lines[0], lines[-1]) == ("Before", "After β")


@pytest.mark.parametrize(("value", "met"), [(39, False), (41, True), (float("nan"), False)])
def test_a_lower_bound(value, met):
    assert Figure("", "", value, 40, "", at_least=True).met is met


def test_jobs_take_turns_and_the_best_counts():
    clock = iter([5, 2, 3, 4]).__next__
    assert best_of(clock, clock, repeats=2) == [3, 2]


def test_the_pages_have_their_blocks():
    for name in ("figures", "trajectory"):
        pages.read_block(benchmarks.PAGE, name)
    assert all("|" in pages.read_block(validation.page_of(it), it) for it in validation.PARTS)
    text = benchmarks.PAGE.read_text(encoding="utf-8")
    assert all(f"| `{name}` |" in text for name in benchmarks.BENCHMARKS)


def test_only_a_listed_miss_on_its_listed_side_is_no_surprise():
    found = conformance.misses(PRINTED)
    assert [each.side for each in found] == ["lower", "higher", "no result"]
    known = {each.case: "lower" for each in found[:2]}
    assert conformance.surprises(found, known) == [
        "c.stix 0/2 UpliftVanParticleSwarm: higher, but listed as lower",
        "d.stix 0/0 BishopBruteForce: no result, and not listed",
    ]


def test_a_miss_that_cannot_be_read_does_not_pass():
    with pytest.raises(RuntimeError, match="2 of 3 misses"):
        conformance.misses(PRINTED.replace("MISS c", "MISSED c"))


def test_known_misses_have_a_side():
    assert set(conformance.known_sides().values()) <= {"lower", "higher"}
