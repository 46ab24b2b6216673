"""The workbench in Chromium, used as an engineer would."""

import shutil
import tomllib

import pytest

from talud import Requirement, edit_project
from talud.stability.warm_up import load_kernels
from talud.workbench.opened import StixFile
from tests.report.helpers import hostile_dike
from tests.workbench.conftest import EXAMPLES


class Workbench:
    def __init__(self, page):
        self.page = page

    def wait(self, stage="done"):
        self.page.wait_for_selector(f"#results[data-stage={stage}]")

    def centre(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, handle, right, down):
        x, y = self.centre(f'[data-handle="{handle}"]')
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=4)
        self.page.mouse.up()

    def type(self, tab, key, text):
        self.page.click(f"[data-tab={tab}]")
        self.page.fill(f'[name="{key}"]', text)
        self.page.keyboard.press("Enter")

    def save(self):
        self.page.click("#save")
        self.page.wait_for_selector("#save:disabled")

    def keys(self):
        """Of the text, once the edits so far have reached it."""
        self.page.wait_for_selector("#results:not([data-stage=started])")
        return tomllib.loads(self.page.input_value("#source"))

    def numbers(self):
        self.wait()
        names = "index", "factor", "probability"
        return [float(self.page.get_attribute(f"#{each}", "data-value")) for each in names]


@pytest.fixture
def workbench(browser, serve):
    """When the test ends, the page must have had no error, and asked nothing elsewhere."""
    page, errors, requests = browser.new_page(viewport={"width": 1366, "height": 700}), [], []
    page.set_default_timeout(60_000)
    load_kernels()
    page.on("pageerror", errors.append)
    page.on("console", lambda it: "status of 409" in it.text or errors.append(it.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_file(file, stage="done"):
        page.goto(serve(file).address)
        Workbench(page).wait(stage)
        return Workbench(page)

    yield open_file
    page.close()
    assert errors == []
    assert all(each.startswith(("http://127.0.0.1:", "blob:")) for each in requests)


def assessed(talud, file):
    found = talud("assess", file, "--json").json
    annual, semi = found["probabilistic"], found["semi_probabilistic"]
    return [annual["reliability_index"], semi["factor_of_safety"], annual["failure_probability"]]


def test_edit_mend_undo_save_and_reopen(workbench, dike, talud):
    before, bench = dike.read_text(encoding="utf-8"), workbench(dike)
    page, start = bench.page, bench.numbers()
    bench.drag("surface[4]", 20, 0)
    assert "outdated" in page.get_attribute("#verdict", "class")
    dragged = bench.numbers()
    assert dragged[0] < start[0] - 0.2
    assert page.text_content("#index + td") == f"{start[0]:.2f}"
    bench.type("soils", "soils.dike clay.strength_ratio.mean", "0,28")
    stronger = bench.numbers()
    assert stronger[0] > dragged[0] + 0.2

    drawn = page.inner_html("#ground")
    bench.type("water", "water.polder_level", "-50")
    bench.wait("mistake")
    assert "polder_level is -50" in page.text_content(".row:has([aria-invalid]) .mistake")
    assert page.inner_html("#ground") == drawn
    page.click("[data-tab=text]")
    assert page.text_content("#gutter .wrong") == "18"
    page.fill("#source", page.input_value("#source").replace("= -50", "= -0.5"))
    assert bench.numbers() != stronger
    assert page.input_value('[name="water.polder_level"]') == "-0.5"

    page.click("#undo")
    bench.wait("mistake")
    page.keyboard.press("Control+z")
    assert bench.numbers() == stronger
    page.click("#undo")
    page.click("#undo")
    assert bench.numbers() == start
    assert page.input_value("#source") == before
    page.click("#redo")
    page.click("#redo")
    assert dike.read_text(encoding="utf-8") == before
    bench.save()

    saved = dike.read_text(encoding="utf-8")
    lost = set(before.splitlines()) - set(saved.splitlines())
    assert lost == {"    [-60, 1.0], [-18, 1.0], [-3, 6.0], [3, 6.0],"}
    assert workbench(dike).numbers() == stronger == assessed(talud, dike)


def test_points_layers_and_a_berm_are_drawn_into_the_file(workbench, dike, talud):
    bench = workbench(dike)
    page = bench.page
    (x0, y0), (x1, y1) = (bench.centre(f'[data-handle="surface[{n}]"]') for n in (2, 3))
    page.mouse.dblclick((x0 + x1) / 2, (y0 + y1) / 2)
    assert bench.keys()["surface"][2] == pytest.approx([-10.5, 3.5], abs=0.15)
    page.dblclick('[data-handle="surface[3]"]')
    assert len(bench.keys()["surface"]) == 8

    page.select_option("#scenario", "1")
    top = "subsoils[2].layers[3].top"
    bench.drag(top, 0, 12)
    assert [each["layers"][-1]["top"] < -4.5 for each in bench.keys()["subsoils"]] == [False, True]
    page.mouse.dblclick(x1, bench.centre(f'[data-handle="{top}"]')[1])
    assert len(bench.keys()["subsoils"][1]["layers"][2]["top"]) == 3

    bench.drag("points.outer_toe", -20, 0)
    points = bench.keys()["points"]
    assert (points["outer_toe"] < -19, points["inner_crest"]) == (True, 3)
    bench.drag("surface[4]", -10, 0)
    assert bench.keys()["points"]["inner_crest"] == bench.keys()["surface"][3][0] < 3

    (left, _), (x, y) = (bench.centre(f'[data-handle="surface[{n}]"]') for n in (5, 6))
    page.click("#berm")
    page.mouse.click(x, y - (x - left) / 10)  # 1 m above the edge of the old berm
    assert bench.keys()["berm"] == pytest.approx({"length": 12, "height": 3.1}, abs=0.4)
    assert bench.centre('[data-handle="berm"]') == pytest.approx((x, y - (x - left) / 10), abs=2)
    bench.save()
    assert bench.numbers() == assessed(talud, dike)


def test_the_slider_and_the_pointer_change_no_text(workbench, dike, talud):
    page = (bench := workbench(dike)).page
    page.locator("#river").fill("4")
    shown = page.locator("text.lowest", has_text="at 4.00 m").text_content()
    found = talud("assess", dike, "--json", "--set", "water.level=4").json["semi_probabilistic"]
    assert shown.startswith(f"F = {found['scenarios'][0]['factor_of_safety']:.3f}")
    x, y = bench.centre('[data-handle="surface[5]"]')
    page.mouse.move(x, y + 110)
    assert page.text_content("#tip strong") == "sand"
    assert page.is_disabled("#save")
    with page.expect_download() as download:
        page.click("#report")
    report = download.value.path().read_text(encoding="utf-8")
    assert f"{bench.numbers()[0]:.2f}" in report
    assert "River dike" in report


def test_a_file_that_changed_on_disk_is_not_replaced_unasked(workbench, dike):
    bench = workbench(dike)
    bench.type("water", "water.mean_level", "0.6")
    dike.write_text(theirs := f"# theirs\n{dike.read_text(encoding='utf-8')}", encoding="utf-8")
    for choice in ("cancel", "load"):
        bench.page.click("#save")
        bench.page.click(f"#conflict [value={choice}]")
        assert dike.read_text(encoding="utf-8") == theirs
    bench.page.wait_for_selector("#save:disabled")
    assert bench.page.input_value("#source") == theirs
    bench.page.click("#undo")
    assert bench.keys()["water"]["mean_level"] == 0.6
    dike.write_text(f"# again\n{theirs}", encoding="utf-8")
    bench.page.click("#save")
    bench.page.click("#conflict [value=overwrite]")
    bench.page.wait_for_selector("#save:disabled")
    assert tomllib.loads(dike.read_text(encoding="utf-8"))["water"]["mean_level"] == 0.6


def test_leaving_with_edits_asks_first(workbench, dike):
    bench, asked = workbench(dike), []
    bench.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    bench.type("norm", "requirement.trajectory_length", "9000")
    bench.keys()
    bench.page.reload()
    assert asked == ["beforeunload"]


def test_a_name_with_markup_stays_text(workbench, tmp_path):
    file = hostile_dike(tmp_path)
    page, keys = workbench(file).page, tomllib.loads(file.read_text(encoding="utf-8"))
    assert "<" in keys["name"]
    assert page.text_content("#name") == keys["name"]
    assert set(keys["soils"]) == set(page.locator("#soils h2:not(.part)").all_text_contents())
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 1)


def test_a_stix_file_is_read_only_until_it_is_converted(workbench, tmp_path, talud):
    file = tmp_path / "dike.stix"
    before = shutil.copy(EXAMPLES / "river-dike.stix", file).read_bytes()
    page = workbench(StixFile(file), "unjudged").page
    found = talud("assess", file, "--norm", "1/3000", "--length", 9000, "--json").json
    factor = found["semi_probabilistic"]["factor_of_safety"]
    assert float(page.get_attribute("#factor", "data-value")) == factor
    assert page.locator("circle.handle").count() == 0

    bench = workbench(StixFile(file, requirement=Requirement(1 / 3000, 9000)))
    page.click("#convert")
    page.wait_for_selector("circle.handle")
    bench.wait()
    assert float(page.get_attribute("#factor", "data-value")) == pytest.approx(factor, abs=0.005)
    assert list(tmp_path.iterdir()) == [file]
    bench.save()
    assert talud("assess", tmp_path / "dike.toml").code == 0
    assert file.read_bytes() == before


def test_the_curve_of_an_estimate_is_called_so(workbench, dike, tmp_path, talud):
    assert workbench(dike).page.is_hidden("#estimated")
    file = tmp_path / "estimate.toml"
    assert talud("convert", EXAMPLES / "river-dike.stix", file, "--estimate").code == 0
    changes = {
        "requirement": {"norm": "1/3000", "trajectory_length": 9000},
        "water.level": {"design": 5.0, "decimation_height": 0.6},
    }
    file.write_text(edit_project(file.read_text(encoding="utf-8"), changes), encoding="utf-8")
    assert workbench(file).page.is_visible("#estimated")


def test_given_points_go_along_while_the_text_has_a_mistake(workbench, dike):
    bench = workbench(dike)
    bench.drag("points.outer_toe", -20, 0)
    bench.type("water", "water.polder_level", "-50")
    bench.wait("mistake")
    bench.page.locator("#river").fill("4")
    bench.page.wait_for_selector("#river-reset:visible")
    bench.drag("surface[4]", 20, 0)
    assert bench.keys()["points"]["inner_crest"] == bench.keys()["surface"][3][0] > 3


def test_a_held_key_loses_no_step_and_a_drag_is_not_undone_halfway(workbench, dike):
    page = (bench := workbench(dike)).page
    page.focus('[data-handle="surface[2]"]')
    for _ in range(20):
        page.keyboard.press("ArrowLeft", delay=20)
    assert bench.keys()["surface"][1] == [-20, 1]
    x, y = bench.centre('[data-handle="surface[4]"]')
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 10, y, steps=2)
    page.keyboard.press("Control+z")
    page.mouse.up()
    assert bench.keys()["surface"][3][0] > 3


def test_the_slider_and_the_subsoil_hold_while_an_edit_is_on_its_way(workbench, dike):
    page = (bench := workbench(dike)).page
    page.evaluate("""() => {
        const set = (selector, value, type) => Object.assign(
            document.querySelector(selector), { value }
        ).dispatchEvent(new Event(type, { bubbles: true }));
        set('[name="water.polder_level"]', "-0.4", "change");
        set("#river", 3, "input");
        set("#scenario", 1, "change");
    }""")
    bench.wait()
    page.wait_for_selector("text.lowest:has-text('at 3.00 m')")
    assert (page.input_value("#scenario"), page.text_content("#river-level")) == ("1", "3.00 m")
    drawn = page.inner_html("#ground")
    page.click("#river-reset")
    page.wait_for_selector("#river-reset", state="hidden")
    assert page.inner_html("#ground") != drawn
