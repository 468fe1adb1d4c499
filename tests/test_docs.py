"""The manual's examples run, and its links lead somewhere.

Blocks fenced as sh or python run in order, in a copy of the demo workspace.
"""

import re
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest

from sunledger.catalog.plant import Plant
from sunledger.catalog.settings import Settings
from sunledger.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, *languages):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    return [(language, code) for language, code in fenced if language in languages]


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh", "python")], ids=named)
def test_examples_run(page, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "demo"))
    namespace = {}
    for language, code in blocks(page, "sh", "python"):
        if language == "python":
            exec(compile(code, named(page), "exec"), namespace)
            continue
        lines = [line for line in code.replace("\\\n", " ").splitlines() if line.strip()]
        if all(line.startswith("sunledger ") and not re.search(r"[|>$*]", line) for line in lines):
            for line in lines:
                assert main(shlex.split(line, comments=True)[1:]) == 0, line
        else:
            subprocess.run(["bash", "-euo", "pipefail", "-c", code], check=True)
    shutil.rmtree(tmp_path / "demo")


@pytest.mark.parametrize(("page", "model"), [("plant-file.md", Plant), ("fleet.md", Settings)])
def test_the_example_files_are_valid(page, model):
    ((_, text),) = blocks(ROOT / "docs" / page, "toml")
    table = tomllib.loads(text)
    assert model.model_validate(table).model_fields_set == table.keys()


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}, (
                anchor
            )
