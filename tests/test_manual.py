"""Run the manual's examples: each page's blocks in order, in one folder.

A `python` block must run. In a `console` block, each `$` line must succeed, and must print
every line that is shown under it. Blocks marked `sh` or `text` are not run.
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples(page, run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "python":
            exec(block, names)
            capsys.readouterr()
            continue
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            line, *shown = example.splitlines()
            command, _, target = line.partition(" > ")
            status, out, err, _ = run(shlex.split(command)[1:])
            assert status == 0, err
            if target:
                Path(target).write_text(out)
            for expected in shown:
                assert expected == "..." or expected in (out + err).splitlines(), out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
