"""The comments of a TOML text outlive the values that they stood beside."""

import re
from collections import Counter
from difflib import SequenceMatcher

_STRINGS = (r'"{3}(?:\\.|[^\\])*?"{3,5}', "'{3}.*?'{3,5}", r'"(?:\\.|[^"\\])*"', "'[^']*'")
_TOKEN = re.compile("|".join((*_STRINGS, r"(#[^\r\n]*)")), re.DOTALL)


def with_comments_of(old: str, new: str) -> str:
    """The new text, with each comment that it has lost on a line of its own, where it stood."""
    comments = _comments(old)
    if not (lost := Counter(comments.values()) - Counter(_comments(new).values())):
        return new
    before, after, lines = old.split("\n"), new.split("\n"), list[str]()
    matcher = SequenceMatcher(None, before, after, autojunk=False)
    for kind, start, end, new_start, new_end in matcher.get_opcodes():
        lines += after[new_start:new_end]
        for number in range(start, end) if kind != "equal" else ():
            if lost[comment := comments.get(number, "")] > 0:
                lost[comment] -= 1
                line = before[number]
                lines.append(line[: -len(line.lstrip())] + comment + "\r" * line.endswith("\r"))
    return "\n".join(lines)


def _comments(text: str) -> dict[int, str]:
    """By line, from 0."""
    found = (each for each in _TOKEN.finditer(text) if each[1])
    return {text.count("\n", 0, each.start()): each[1] for each in found}
