"""Links resolve, and the manual covers the program."""

import importlib
import pkgutil
import re

import pytest
import typer.main

import talud.io.project
from talud.cli import app
from talud.io.values.validation import FileModel
from tests.docs.transcripts import ROOT, read

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = typer.main.get_command(app).commands


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.DOTALL | re.MULTILINE)


def links(page):
    """The file and the anchor of each link within the repository."""
    for link in re.findall(r"\]\((?!https?://)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def words_in_code(text):
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", text.replace("```", "`")))))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_resolve(page):
    for file, anchor in links(page):
        assert file.exists(), file
        assert not anchor or anchor in anchors(file), f"{file.name}#{anchor}"


def test_the_readme_leads_to_each_page():
    readme, *others = PAGES
    assert {each.resolve() for each in others} <= {file for file, _ in links(readme)}


def test_commands_are_in_the_order_of_the_help():
    headings = re.findall(r"^## `talud (\w+)`", read("docs/commands.md"), flags=re.MULTILINE)
    assert headings == list(COMMANDS)


def test_each_option_is_documented():
    options = {
        name
        for command in COMMANDS.values()
        for parameter in command.params
        for name in (*parameter.opts, *parameter.secondary_opts)
        if name.startswith("--")
    }
    assert "--no-verify" in options
    assert options <= words_in_code(read("docs/commands.md"))


def test_each_key_of_the_project_file_is_documented():
    package = talud.io.project
    keys = {
        field.alias or name
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
        for table in vars(importlib.import_module(module.name)).values()
        if isinstance(table, type) and issubclass(table, FileModel)
        for name, field in table.model_fields.items()
    }
    assert "polder_level" in keys
    assert keys <= words_in_code(read("docs/project-file.md"))
