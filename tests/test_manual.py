"""The commands, programs and files that the manual shows all work."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from stepsolver import check, key
from stepsolver.web.answers import answer
from stepsolver.web.jobs import Job

from .support import ROOT, SAMPLES, stepsolve

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    steps = re.findall(r"^\| .* \| `(stepsolve [^`]+)` \|$", page.read_text("utf-8"), re.MULTILINE)
    steps += [step for block in blocks(page, "sh") for line in block.splitlines() for step in line.split(" && ")]
    # The server never ends by itself. tests/web runs it.
    return [step for step in steps if step.startswith("stepsolve ") and not step.startswith("stepsolve serve")]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_commands(page, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    shown = dict(
        re.findall(r"^(stepsolve .*)\n```\n\n```output\n((?s:.*?))^```", page.read_text("utf-8"), re.MULTILINE)
    )
    assert len(shown) == len(blocks(page, "output"))
    for command in commands(page):
        files = set(tmp_path.iterdir())
        done = stepsolve(*shlex.split(command, comments=True)[1:], cwd=tmp_path)
        status = int(command.partition("# exits with ")[2] or 0)
        assert (done.returncode, bool(done.stderr)) == (status, status == 2), (command, done.stderr)
        assert done.stdout or status == 2 or set(tmp_path.iterdir()) > files, command
        if excerpt := shown.get(command):
            # On a terminal the default is text.
            words = shlex.split(command, comments=True)[1:]
            seen = stepsolve(*words, *([] if "--format" in words else ["--format", "text"]), cwd=tmp_path)
            text = " ".join((seen.stdout + seen.stderr).split())
            assert [part for part in excerpt.split("…") if " ".join(part.split()) not in text] == [], command


def test_each_page_opens_with_a_command_or_a_program():
    for page in (page for page in PAGES if page.name != "architecture.md"):
        assert re.search("^```(sh|python)", "\n".join(page.read_text("utf-8").splitlines()[:12]), re.MULTILINE), (
            page.name
        )


def test_programs(tmp_path):
    for program in blocks(ROOT / "docs/python.md", "python"):
        subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert {path.name for path in tmp_path.iterdir()} == {"key.pdf", "questions.md"}


def test_example_files(tmp_path):
    page = ROOT / "docs/classroom.md"
    (tmp_path / "set.toml").write_text(*blocks(page, "toml"))
    assert len(key(tmp_path / "set.toml").solutions[0].iterations) == 3
    assert check("x1^2 + 3x2^2", "6, 3", blocks(ROOT / "docs/marking.md", "text")[0].splitlines()).ok


def test_addresses():
    queries = re.findall(r"http://127\S+/\?(\S+)", (ROOT / "docs/web.md").read_text("utf-8"))
    assert queries and all("solution" in json.loads(answer(Job(query)).body) for query in queries)


def test_links_lead_somewhere():
    targets = [page.parent / link for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert targets and not [target for target in targets if not target.exists()]
