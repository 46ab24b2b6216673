"""Every warning has a code, the page lists them all, and the codes survive their travels."""

import ast
import json
import pickle
import re
from pathlib import Path

import pytest

from talud.notices import Notice, as_record, code_of, from_record, placed
from talud.results import plain

ROOT = Path(__file__).parents[1]
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "src" / "talud").rglob("*.py")
}
CODE = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
OF_WARNINGS = re.compile(r"warn|doubt|notes$")
# These make the end of a sentence, or put a place in front of what is only printed.
NO_WARNINGS = {("section/plausible.py", "_spread_doubts"), ("cli/run.py", "_warnings")}


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def nodes(tree, kind):
    return (each for each in ast.walk(tree) if isinstance(each, kind))


def codes_in_use():
    """What is passed, or is the default, for a parameter that is named `code`."""
    places, constants, found = {"Notice": 0}, {}, []
    for tree in TREES.values():
        for function in nodes(tree, ast.FunctionDef):
            names = [each.arg for each in function.args.args if each.arg not in ("self", "cls")]
            if "code" in names:
                places[function.name] = names.index("code")
                found += function.args.defaults[-1:] if names[-1] == "code" else []
        constants |= {
            name_of(it.targets[0]): it.value for it in tree.body if hasattr(it, "targets")
        }
    for call in (call for tree in TREES.values() for call in nodes(tree, ast.Call)):
        if (place := places.get(name_of(call.func))) is not None:
            found += [constants.get(name_of(it) or None, it) for it in call.args[place : place + 1]]
    values = (each.value for each in found if isinstance(each, ast.Constant))
    return {each for each in values if isinstance(each, str)}  # an exit code is a number


def bare_texts(value, known):
    """The sentences that an expression gives as they are, and not inside a call."""
    match value:
        case ast.JoinedStr() | ast.Constant(value=str()) if " " in ast.unparse(value):
            yield value
        case ast.Name(id=name) if name in known:
            yield from bare_texts(known[name], {})
        case ast.Tuple(elts=parts) | ast.List(elts=parts):
            yield from (text for each in parts for text in bare_texts(each, known))
        case ast.IfExp(body=one, orelse=other) | ast.BinOp(left=one, right=other):
            yield from (*bare_texts(one, known), *bare_texts(other, known))
        case ast.ListComp(elt=inner) | ast.GeneratorExp(elt=inner) | ast.Starred(value=inner):
            yield from bare_texts(inner, known)
        case ast.Call(func=ast.Name(id="tuple" | "list"), args=[inner]):
            yield from bare_texts(inner, known)


def given_as_warnings(function):
    for node in ast.walk(function):
        match node:
            case ast.keyword(arg="warnings", value=value):
                yield value
            case ast.Call(func=ast.Name(id="warn"), args=[value]):
                yield value
            case ast.Call(func=ast.Attribute(value=to, attr="append" | "extend" | "add")):
                yield from node.args if OF_WARNINGS.search(name_of(to)) else ()
            case ast.AugAssign(target=to, value=value) | ast.Assign(targets=[to], value=value):
                yield from [value] if re.search("(warning|doubt)s$", name_of(to)) else ()
            case ast.Yield(value=value) | ast.Return(value=value):
                yield from [value] if re.search("warnings$|doubts$", function.name) else ()


def uncoded(tree, file=""):
    def assigned(statements):
        return {name_of(it.targets[0]): it.value for it in statements if hasattr(it, "targets")}

    for function in nodes(tree, ast.FunctionDef):
        known = assigned(tree.body) | assigned(nodes(function, ast.Assign))
        if (file.removeprefix("src/talud/"), function.name) not in NO_WARNINGS:
            for value in given_as_warnings(function):
                yield from (f"{file}:{text.lineno}" for text in bare_texts(value, known))


def test_the_page_lists_each_code_once():
    page = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([^`]+)` \|", page, flags=re.MULTILINE)
    assert sorted(listed) == sorted(codes_in_use())
    assert all(map(CODE.fullmatch, listed))


def test_no_warning_lacks_a_code():
    # A page shows warnings beside errors, and makes none of its own.
    checked = {file: tree for file, tree in TREES.items() if "/report/" not in file}
    assert [place for file, tree in checked.items() for place in uncoded(tree, file)] == []


@pytest.mark.parametrize(
    "body",
    [
        'warnings.append("Too high.")',
        'self._warnings += [f"{name}: {each}" for each in found]',
        'text = "Too high."; return replace(result, warnings=(*result.warnings, text))',
        'yield f"{level} is too high."',
    ],
)
def test_the_search_sees_a_warning_without_a_code(body):
    assert list(uncoded(ast.parse(f"def _doubts():\n    {body}")))


def test_a_code_survives_a_place_a_worker_and_the_store():
    warning = pickle.loads(pickle.dumps(placed("Scenario 1", Notice("hollow", "A hollow."))))
    (stored,) = from_record(json.loads(json.dumps(as_record([warning, warning]))))
    assert (stored, stored.code) == ("Scenario 1: A hollow.", "hollow")


def test_a_record_of_an_older_release_has_no_codes():
    assert list(map(code_of, from_record({"warnings": ["Old."]}))) == ["other"]


def test_json_has_the_codes_beside_plain_texts():
    document = plain({"part": {"warnings": (Notice("hollow", "A hollow."), "Mine.")}})
    assert document["part"]["warning_codes"] == ["hollow", "other"]
    assert [type(each) for each in document["part"]["warnings"]] == [str, str]
    assert plain(document) == document
