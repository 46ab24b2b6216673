import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from talud.io.project import read_project
from talud.report import write_report
from talud.report.pages import document_of
from talud.report.pages.inputs import project_inputs
from talud.section import Layer, MohrCoulomb, Section, Soil
from talud.stability import Circle, slope_stability
from talud.studies.assessment import Verification
from tests.report.helpers import EXAMPLES, SCENARIO, SCRIPT, TITLE, long_trajectory

# The boxes of what shows in the first slider, by the colour of its line.
SHOWN = """figure => {
  const boxes = (svg, colour) => [...svg.querySelectorAll(`[data-stop] [style*="${colour}"]`)]
    .map(each => each.getBoundingClientRect()).filter(box => box.height > 0)
    .map(box => [box.x, box.y - svg.getBoundingClientRect().y, box.width, box.height]);
  const [section, curve] = figure.querySelectorAll("svg");
  return {water: boxes(section, "#0072b2"), plane: boxes(section, "#c44601"),
          marker: boxes(curve, "#c44601")};
}"""


@pytest.fixture(scope="module")
def report(hostile, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "dike.html"
    write_report(hostile, path)
    return path


def test_the_slider_moves_the_water_the_plane_and_the_marker(opened, report, hostile):
    figure = opened(report).locator(".slider").first
    levels = max(hostile.probabilistic.scenarios, key=lambda each: each.share).fragility
    figure.locator("input").press("Home")
    seen = []
    for level in levels:
        text = f"{level.water_level:.2f} m: β = {level.reliability_index:.2f}"
        assert figure.locator("output").inner_text().startswith(text)
        seen.append(figure.evaluate(SHOWN))
        figure.locator("input").press("ArrowRight")
    assert all(len(each["plane"]) == 1 for each in seen)
    assert seen[0]["plane"] != seen[-1]["plane"]
    tops = [min(box[1] for box in each["water"]) for each in seen]
    assert tops[-1] < tops[0] - 10
    # The marker's place is linear in the level.
    places = [each["marker"][0][0] for each in seen]
    assert np.corrcoef(places, [each.water_level for each in levels])[0, 1] > 0.9999


def test_names_stay_text(opened, report):
    page = opened(report)
    assert page.locator("h1").inner_text() == TITLE
    assert page.title().startswith(TITLE)
    assert page.locator("script").count() == 1
    assert page.locator("i, h1 b").count() == 0
    assert {SCRIPT, SCENARIO} <= set(page.locator("td").all_text_contents())
    assert f"1  {SCRIPT}" in page.locator("svg text").all_text_contents()


def test_the_order_and_the_print(opened, report):
    page = opened(report)
    parts = (".verdict", "#warnings", "figure", "#input", "#method")
    tops = [page.locator(each).first.bounding_box()["y"] for each in parts]
    assert tops == sorted(tops)
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    assert len(ids) == len(set(ids))
    page.set_viewport_size({"width": 672, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 672


def test_a_thousand_sections_open_with_little_to_lay_out(opened, talud, tmp_path):
    talud("trajectory", long_trajectory(tmp_path, 1000), "--report", tmp_path / "long.html")
    page = opened(tmp_path / "long.html")
    assert "incomplete" in page.locator(".verdict").inner_text()
    rows = page.evaluate("[...document.querySelectorAll('tr')].map(row => row.checkVisibility())")
    assert len(rows) > 3000
    assert sum(rows) < 100


def test_a_report_stays_under_three_megabytes(report, tmp_path):
    assert report.stat().st_size < 1e6
    x, noise = np.linspace(0, 100, 240), np.random.default_rng(0)
    tops = [
        np.interp(x, [40, 60], [8, 0]) - 0.3 * i + noise.uniform(0, 0.2, 240) for i in range(101)
    ]
    layers = [
        Layer(
            Soil(f"soil {i % 9}", 18, MohrCoulomb(5, 30)),
            [*zip(x, top, strict=True), *zip(x[::-1], under[::-1], strict=True)],
        )
        for i, (top, under) in enumerate(pairwise(tops))
    ]
    write_report(slope_stability(Section(layers), Circle((55, 20), 25)), tmp_path / "dense.html")
    assert (tmp_path / "dense.html").stat().st_size < 3e6


def test_every_parameter_is_listed_with_its_unit(river):
    tables = [each for each in document_of(river).inputs if each.title.startswith("Parameters")]
    rows = {row[0]: row for table in tables for row in table.rows}
    for scenario in river.project.scenarios:
        assert {*scenario.section.parameters, "model_factor"} <= set(rows)
    # The 5% quantile of a lognormal of 35 ± 1.5.
    spread = math.sqrt(math.log(1 + (1.5 / 35) ** 2))
    low = 35 * math.exp(-1.645 * spread - spread**2 / 2)
    assert rows["sand.friction_angle"][1:6] == ["°", "lognormal", "35", "1.5", f"{low:.2f}"]
    assert rows["traffic.magnitude"][1:4] == ["kPa", "fixed", "13"]
    assert rows["water_level"][2].startswith("gumbel")


@pytest.mark.parametrize("name", ["river-dike", "peat-dike", "sand-dike", "successive-slides"])
def test_no_number_lacks_a_unit(name):
    tables = project_inputs(read_project(EXAMPLES / f"{name}.toml"))
    rows = [
        dict(zip(it.header, row, strict=True))
        for it in tables
        if "Unit" in it.header
        for row in it.rows
    ]
    numbers = [row for row in rows if re.search(r"\d", row.get("Value") or row.get("Mean", ""))]
    assert len(numbers) > 40
    assert [row for row in numbers if not row["Unit"]] == []


def test_a_notebook_shows_the_verdict_and_a_figure(hostile):
    html = replace(hostile, warnings=("<b>odd</b>",))._repr_html_()
    assert "meets the standard" in html
    assert 'src="data:image/png;base64,' in html
    assert "&lt;b&gt;odd" in html
    assert "<b>" not in html
    assert "<i>" not in html


def test_the_parts_of_a_result_show_too(river):
    annual = river.probabilistic
    parts = annual, river.semi_probabilistic, annual.scenarios[0].fragility[0]
    assert all("<img" in each._repr_html_() for each in parts)
    assert "7.77e-07" in river.target._repr_html_()
    assert annual.curve._repr_html_() is None


def test_the_verdict_quotes_sampling_where_that_overturns_it(river):
    check = Verification(4.1, 2.07e-5, 0.05, False, 1000, None)
    page = document_of(replace(river, verification=check, meets_standard=False))
    assert page.verdict.endswith("does not meet the standard: β is 0.70 below the target.")
    assert page.headlines[0].value == "4.10"
