"""Follows a page of the manual as a reader would. As a program, it renews the output shown there.

| block | meaning |
| --- | --- |
| sh, python | runs; a `text` block after it shows what it prints |
| console | each line after `$` runs, and the lines under it show what it prints |
| diff | an edit of the file that its first line names |
| toml | a part of a project file in the folder |

Output that ends in a line of three dots is shown only that far.
"""

import contextlib
import io
import re
import shlex
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from talud.cli import main
from talud.stability.warm_up import load_kernels

ROOT = Path(__file__).parents[2]
PAGES = (
    "README.md",
    "docs/tutorial.md",
    "docs/own-dike.md",
    "docs/what-if.md",
    "docs/commands.md",
    "docs/site-data.md",
)
# A test cannot run these. They are compared with what CI runs.
SET_UP = (
    "python -m venv .venv",
    "source .venv/bin/activate",
    "pip install .",
    'pip install -c constraints.txt ".[test]"',
    "pytest",
)

_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
_PROMPT = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Whether a command says how far it is depends on the speed of the machine.
_PROGRESS = re.compile(r"^\w+: (\d+%|\d+ of \d+(, .* left)?)\n", re.MULTILINE)
_NUMBER = re.compile(r"(?<=\(1/)[\d,]+|-?\d+(?:\.\d+)?(?:e[-+]\d+|%)?")


class Output(NamedTuple):
    start: int  # in the page
    shown: str
    printed: str


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def follow(text, folder):
    """Do all that a page says, and return what it shows beside what was printed."""
    load_kernels()
    shutil.copytree(ROOT / "examples", folder / "examples")
    outputs, names, printed = [], {}, ""
    with contextlib.chdir(folder):
        for block in _BLOCK.finditer(text):
            kind, code, start = block[1], block[2], block.start(2)
            if kind == "sh":
                printed = "".join(map(_command, re.split(r" && |\n", code.strip())))
            elif kind == "python":
                with _captured() as stream:
                    exec(code, names)
                printed = stream.getvalue()
            elif kind == "text":
                outputs.append(_output(start, code, printed))
            elif kind == "console":
                assert code.startswith("$ "), code
                outputs += [
                    _output(start + each.start(2), each[2], _command(each[1]))
                    for each in _PROMPT.finditer(code)
                ]
            elif kind == "diff":
                _edit(code)
            else:
                assert kind == "toml", f"A block of '{kind}' would go untested."
                files = Path().glob("*.toml")
                assert any(code in file.read_text(encoding="utf-8") for file in files), code
    return outputs


@contextlib.contextmanager
def _captured():
    stream = io.StringIO()
    with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
        yield stream


def _command(line):
    if line in SET_UP:
        return ""
    program, *arguments = shlex.split(line)
    assert program == "talud", f"'{line}' would go untested."
    with _captured() as stream:
        try:
            main(arguments)
        except SystemExit as ended:
            code = ended.code
    assert code == 0, f"{line}\n{stream.getvalue()}"
    return _PROGRESS.sub("", stream.getvalue())


def _edit(diff):
    header, *lines = diff.splitlines(keepends=True)
    file = Path(header.removeprefix("--- ").strip())
    old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    text = file.read_text(encoding="utf-8")
    assert text.count(old) == 1, old
    file.write_text(text.replace(old, new), encoding="utf-8")


def _output(start, shown, printed):
    if shown.endswith("\n...\n"):
        printed = "".join(printed.splitlines(keepends=True)[: shown.count("\n") - 1]) + "...\n"
    return Output(start, shown, printed)


def agrees(shown, printed):
    """The same words, and numbers that differ no more than they may between machines."""
    shown, printed = _tidy(shown), _tidy(printed)
    return _NUMBER.sub("#", shown) == _NUMBER.sub("#", printed) and all(
        map(_close, _NUMBER.findall(shown), _NUMBER.findall(printed))
    )


def _tidy(text):
    """Columns may shift, and variables of about equal influence may change places."""
    text = re.sub(
        r"(Influence +)(.*)", lambda line: line[1] + ", ".join(sorted(line[2].split(", "))), text
    )
    return re.sub(" +", " ", text)


def _close(shown, printed):
    one, other = (float(each.replace(",", "").rstrip("%")) for each in (shown, printed))
    if "e" in shown or "," in shown:  # a probability: 0.05 in beta is a factor 1.3
        return 1 / 1.3 <= one / other <= 1.3
    if shown.endswith("%"):
        return abs(one - other) <= 4
    decimals = len(shown.partition(".")[2])
    # Counts, metres along a plane or a berm, indices and levels, factors of safety.
    return abs(one - other) <= (0, 0.5 + 0.1 * abs(one), 0.05, 0.01)[min(decimals, 3)]


def renew(page):
    text = read(page)
    with tempfile.TemporaryDirectory() as folder:
        outputs = follow(text, Path(folder))
    for start, shown, printed in reversed(outputs):
        text = text[:start] + printed + text[start + len(shown) :]
    (ROOT / page).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for each in PAGES:
        renew(each)
