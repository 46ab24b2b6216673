import errno
import os

import pytest

from talud.errors import InputError, TaludError
from talud.io.access.output import write_text


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "result.txt"
    path.write_text("old", encoding="utf-8")
    return path


def test_a_file_is_replaced_and_nothing_is_left_behind(old):
    write_text(old, "β", inputs=["absent.toml"])
    assert [each.read_text(encoding="utf-8") for each in old.parent.iterdir()] == ["β"]


@pytest.mark.parametrize(
    ("failure", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "full"), TaludError, "the disk is full"),
        (PermissionError(), InputError, "other programs"),
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
    ],
)
def test_a_failure_keeps_the_old_file(old, monkeypatch, failure, raised, message):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=message):
        write_text(old, "new", inputs=[])
    assert [each.read_text(encoding="utf-8") for each in old.parent.iterdir()] == ["old"]


def test_never_over_an_input_under_another_name(old):
    os.link(old, old.with_name("link.txt"))
    with pytest.raises(InputError, match="is an input"):
        write_text(old.with_name("link.txt"), "new", inputs=[old])


@pytest.mark.parametrize(("name", "cause"), [("", "a folder"), ("absent/a.txt", "does not exist")])
def test_paths_that_cannot_be_written(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "new", inputs=[])
