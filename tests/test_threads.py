"""Subsoils side by side give what they give one after the other."""

import threading
import time
from pathlib import Path

import pytest

import talud
from talud import threads
from talud.stopping import stop_if_asked

RIVER = Path(__file__).parents[1] / "examples" / "river-dike.toml"


@pytest.fixture(autouse=True)
def _four_cores(monkeypatch):
    monkeypatch.setattr(threads, "available_cores", lambda: 4)


def test_the_check_is_the_same_on_one_core():
    changes = {"water.scenarios": [{"probability": 0.5, "polder_level": z} for z in (-0.9, -0.7)]}
    together = talud.semi_probabilistic(talud.read_project(RIVER, changes=changes))
    with threads.on_one_core():
        alone = talud.semi_probabilistic(talud.read_project(RIVER, changes=changes))
        assert set(threads.side_by_side(lambda _: threading.get_ident(), range(3))) == {
            threading.get_ident()
        }
    assert len(alone.scenarios) == 4
    assert together.to_dict() == alone.to_dict()


def endless(item):
    if item == "wrong":
        raise talud.InputError("wrong")
    while True:
        stop_if_asked()
        time.sleep(0.001)


def test_an_error_stops_the_others():
    with pytest.raises(talud.InputError, match="wrong"):
        threads.side_by_side(endless, ["wrong", "endless"])


def test_a_stop_from_outside_reaches_each_thread():
    stop = threading.Event()
    threading.Timer(0.05, stop.set).start()
    with talud.stopped_by(stop), pytest.raises(talud.StoppedError):
        threads.side_by_side(endless, [1, 2])
