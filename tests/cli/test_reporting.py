import hashlib
import html
import re
import shlex
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.report.helpers import EXAMPLES, long_trajectory

PIPING = EXAMPLES / "piping.toml"
STANDARD = ("--norm", "1/3000", "--length", "24500")


def text_of(path):
    return html.unescape(re.sub(r"<[^>]+>", " ", path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("command", "file", "shown"),
    [
        ("assess", "river-dike.stix", lambda it: it["semi_probabilistic"]["reliability_index"]),
        ("run", "river-dike.stix", lambda it: round(it["results"][0]["factor_of_safety"], 3)),
        ("cover", "cover.toml", lambda it: it["probabilistic"]["reliability_index"]),
        ("cover", "cover-calibration.csv", lambda it: it["cases"][7]["reliability_index"]),
        ("piping", "piping.toml", lambda it: it["probabilistic"]["reliability_index"]),
        ("flooding", "successive-slides.toml", lambda it: it["flooding"]["reliability_index"]),
        ("berm", "river-dike.toml", lambda it: it["reliability_index"]),
        ("calibrate", "cover-calibration.toml", lambda it: it["fit"]["standard_error"]),
    ],
)
def test_a_report_has_the_result_and_the_digest(talud, tmp_path, command, file, shown):
    options = STANDARD if command == "assess" else ()
    ran = talud(command, EXAMPLES / file, *options, "--json", "--report", tmp_path / "r.html")
    text, number = text_of(tmp_path / "r.html"), shown(ran.json)
    assert ran.code == 0
    assert f" {number:.{3 if command == 'run' else 2}f} " in text
    assert hashlib.sha256((EXAMPLES / file).read_bytes()).hexdigest() in text
    assert shlex.join(["talud", command, str(EXAMPLES / file), *options]) in text
    assert f"talud {ran.json['version']}" in text


def test_the_requirement_has_a_report(talud, tmp_path):
    talud("requirement", *STANDARD, "--report", tmp_path / "r.html")
    assert "7.77e-07 (1/1,290,000) per year" in text_of(tmp_path / "r.html")


def test_files_that_a_file_names_have_digests_and_figures_get_suffixes(talud, tmp_path):
    file = long_trajectory(tmp_path, 8)
    ran = talud("trajectory", file, "--report", tmp_path / "r.html", "--figure", tmp_path / "f.SVG")
    digest = hashlib.sha256((tmp_path / "sections.csv").read_bytes()).hexdigest()
    assert ran.code == 1  # two sections have no result
    assert digest in text_of(tmp_path / "r.html")
    assert "No result" in "".join(ElementTree.parse(tmp_path / "f.SVG").getroot().itertext())
    assert (tmp_path / "f-shares.SVG").exists()


def test_a_pdf_has_a_page_for_each_figure(talud, tmp_path):
    talud("cover", EXAMPLES / "cover.toml", "--figure", tmp_path / "f.pdf")
    assert [each.name for each in tmp_path.iterdir()] == ["f.pdf"]
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "f.pdf").read_bytes())) == 3


@pytest.mark.parametrize(
    ("option", "name", "remedy"),
    [
        ("--figure", "f.jpg", ".png or .svg or .pdf"),
        ("--report", "r.pdf", ".html"),
        ("--report", "absent/r.html", "Create it first"),
        ("--figure", "input.svg", "is an input"),
    ],
)
def test_a_bad_path_is_refused_before_the_work(talud, tmp_path, option, name, remedy):
    source = shutil.copy(PIPING, tmp_path / "input.svg")
    ran = talud("piping", source, option, tmp_path / name)
    assert (ran.code, ran.out) == (2, "")
    assert option in ran.err
    assert remedy in ran.err
    assert source.read_bytes() == PIPING.read_bytes()


def test_nothing_is_written_if_a_suffix_would_replace_an_input(talud, tmp_path):
    source = shutil.copy(PIPING, tmp_path / "f-influence.svg")
    ran = talud("piping", source, "--figure", tmp_path / "f.svg")
    assert ran.code == 2
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == PIPING.read_bytes()


def test_a_run_without_results_still_reports_why(talud, tmp_path):
    (file := tmp_path / "bad.stix").write_bytes(b"no archive")
    ran = talud("run", file, "--report", tmp_path / "r.html", "--figure", tmp_path / "f.png")
    assert ran.code == 2
    assert "no figure is written" in ran.err
    assert "Computed: 0 of 1" in text_of(tmp_path / "r.html")


def test_nothing_that_draws_is_imported_unasked():
    command = [sys.executable, "-X", "importtime", "-m", "talud", "piping", str(PIPING)]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "talud.cli.common.reporting" in ended.stderr
    assert not re.search(r"matplotlib|jinja2|talud\.report\b", ended.stderr)
