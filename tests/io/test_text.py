import pytest

from talud.errors import InputError
from talud.io.access.text import read_text

TEXT = "naam = 'Bergambacht é €'\nx = 1\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_newlines(tmp_path, encoding, newline):
    path = tmp_path / "dijk één.txt"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


def test_a_file_edited_in_two_encodings_with_pasted_spaces(tmp_path):
    (tmp_path / "a.txt").write_bytes("é\xa0".encode() + "ë\xa0€ ï".encode("cp1252"))
    assert read_text(tmp_path / "a.txt") == "é ë € ï"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "is a folder"),
        ("dike.tmol", "Did you mean 'dike.toml'"),
        ("absent/dike.toml", "does not exist"),
        ("dike.toml", "not a text file"),
        ("large.txt", "larger than the limit"),
        ("a" * 300, "cannot read|no such file"),
    ],
)
def test_refusals_name_the_file(tmp_path, name, cause):
    (tmp_path / "dike.toml").write_bytes(b"\x89PNG\0\0\1")
    (tmp_path / "large.txt").write_bytes(b"x" * 101)
    with pytest.raises(InputError, match=cause) as error:
        read_text(tmp_path / name, limit=100)
    assert str(error.value).startswith(str(tmp_path / name))
