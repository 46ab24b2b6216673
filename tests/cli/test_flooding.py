from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_json_has_the_four_modes(talud):
    document = talud("flooding", EXAMPLES / "successive-slides.toml", "--json").json
    assumed = {each["key"]: each["reliability_index"] for each in document["assumptions"]}
    assert {"water_side", "water.aquifer"} <= set(assumed)
    assert not {"model_factor", "flooding.strength_loss"} & set(assumed)  # the file states these
    assert set(assumed.values()) == {None}
    modes = ("first_slide", "successive", "direct", "flooding")
    first, successive, direct, flooding = (document[key]["reliability_index"] for key in modes)
    assert first + 2 < flooding <= min(successive, direct)
    assert document["settings"]["subsidence"] == 2


def test_the_verdict_fits_one_screen(talud):
    outcome = talud("flooding", EXAMPLES / "successive-slides.toml")
    lines = outcome.out.splitlines()
    assert outcome.code == 0
    assert "meets the standard" in lines[1]
    assert len(lines) <= 24
    assert max(len(line.rstrip()) for line in lines) <= 80


def test_a_file_without_a_slope_is_refused(talud):
    outcome = talud("flooding", EXAMPLES / "piping.toml")
    assert outcome.code == 2
    assert "needs a surface" in outcome.err
