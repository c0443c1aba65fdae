import re
from pathlib import Path

import pytest

import oppmaint_core
from oppmaint_core.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    assert {page.name for page in PAGES[1:]} == set(
        re.findall(r"docs/([\w-]+\.md)", PAGES[0].read_text("utf-8"))
    )


def test_the_public_api_is_listed_and_its_example_runs(monkeypatch):
    page, names = text_of("api.md"), {}
    for name in oppmaint_core.__all__:
        assert f"`{name}" in page
        assert getattr(oppmaint_core, name)
    monkeypatch.chdir(ROOT)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["decision"].proven_optimal


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    manual = " ".join(page.read_text("utf-8") for page in PAGES)
    assert f"`oppmaint-cli {command} " in text_of("commands.md")
    assert [
        flag for flag in re.findall(r"^  (--[\w-]+)", capsys.readouterr().out, re.M) if flag not in manual
    ] == []
