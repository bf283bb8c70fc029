"""What earlier versions wrote and read still works. Each file in release-N/ is as version N wrote or shipped it."""

import json
import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import stepsolver
from stepsolver.cli import main

from .classroom.classes import rows
from .proof.reader import proofread
from .support import ROOT, prose

RELEASE = Path(__file__).with_name("release-1")
COMMANDS = [json.loads(line) for line in (RELEASE / "commands.jsonl").read_text().splitlines()]
TEMPLATES = sorted(path.relative_to(RELEASE / "templates") for path in (RELEASE / "templates").rglob("*.j2"))
FORMATS = {
    "beamer": ["--beamer", "--plot"],
    "latex": ["--standalone", "--plot"],
    "pgfplots": ["--format", "latex", "--plot"],
}


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(RELEASE)


def assert_kept(new, old):
    """Keys may be added, and a value that was a decimal may now be exact."""
    if isinstance(old, dict) and "exact" in old:
        assert new["value"] == pytest.approx(old["value"], rel=1e-12, abs=1e-30)
        assert old["exact"] in (None, new["exact"])
    elif isinstance(old, dict):
        for key, value in old.items():
            assert_kept(new[key], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_kept(*pair)
    else:
        assert new == old


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: " ".join(command["arguments"]))
def test_json(command, capfd):
    assert main([*command["arguments"], "--format", "json"]) == command["exit"]
    assert_kept(json.loads(capfd.readouterr().out), command["json"])


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        ("--count 4 --seed 7 --title Homework", "counted.toml"),
        ("--roster roster.csv --seed 2027", "roster.toml"),
        ("--count 3 --seed 1 --variables 3 -n 2 --method cg --maximize", "counted.csv"),
    ],
)
def test_a_seed_gives_the_same_problems(arguments, file, tmp_path, capfd):
    def questions(path):
        assert main(["key", str(path), "--part", "questions", "--format", "json"]) == 0
        return json.loads(capfd.readouterr().out)

    assert main(["generate", *arguments.split(), "-o", str(tmp_path / file)]) == 0
    assert questions(tmp_path / file) == questions(file)


def assert_all_commands_work(folder, capfd):
    for command in COMMANDS:
        status = main([*command["arguments"], "--format", "latex", "--templates", str(folder)])
        out, err = capfd.readouterr()
        assert status == command["exit"] and "section*{" in out, (command["arguments"], err)


def test_all_templates_as_overrides(capfd):
    assert_all_commands_work(RELEASE / "templates", capfd)


@pytest.mark.parametrize("share", range(6))
def test_old_wording_works_beside_ours(share, tmp_path, capfd):
    """Each bit of a file's number puts it in or out, so any two files meet with one old and the other new."""
    for flipped in (0, 1):
        folder = tmp_path / str(flipped)
        for number, name in enumerate(TEMPLATES):
            if number >> share & 1 == flipped:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(RELEASE / "templates" / name, folder / name)
        assert_all_commands_work(folder, capfd)


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name.parts[0] == "formats"], ids=str)
def test_an_old_format_works_alone(name, tmp_path):
    (tmp_path / "formats").mkdir()
    shutil.copy(RELEASE / "templates" / name, tmp_path / name)
    options = FORMATS.get(name.stem, ["--format", name.stem])
    assert main(["x^2+3y^2", "--x0", "6,3", "--templates", str(tmp_path), *options, "-o", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out").stat().st_size > 2_000


SECOND = RELEASE.with_name("release-2")
PAGES = [
    ["x^2+3y^2", "--x0", "6,3", "--analysis"],
    ["J(w,b) = w^4+b^2+wb", "--x0", "1,1", "--method", "newton"],
    ["a x^2+y^2", "--x0", "1,1", "--keep", "a", "--analysis"],
    ["x^2+3y^2", "--x0", "6,3", "-n", "2", "--method", "adam", "--line-search", "armijo"],
    ["x^2+3y^2", "--x0", "6,3", "-n", "2", "--method", "bfgs", "--line-search", "fibonacci"],
    ["search", "x^2+54/x", "--interval", "1,5", "--line-search", "bisection"],
    ["gradient", "x^2 y", "--at", "1,2"],
    ["field", "r^2", "--coords", "spherical"],
]


def page_of(arguments, capfd, *more):
    return main([*arguments, "--format", "markdown", *map(str, more)]), *capfd.readouterr()


def words_of(page):
    """The way in which numbers are written is ours, and not the template's."""
    return re.sub(r"\$\$.*?\$\$|\$.*?\$|^\|[^\n]*", " ", page, flags=re.S | re.M).split()


@pytest.mark.parametrize("arguments", PAGES, ids=" ".join)
def test_the_second_releases_templates_give_their_own_words_and_true_lines(arguments, capfd):
    status, page, message = page_of(arguments, capfd, "--templates", SECOND / "templates")
    released = (SECOND / "pages" / f"{PAGES.index(arguments)}.md").read_text(encoding="utf-8")
    assert (status, message, words_of(page)) == (0, "", words_of(released))
    main([*arguments, "--format", "latex", "--templates", str(SECOND / "templates")])
    tally = proofread(capfd.readouterr().out.replace("J", "f"), [{"a": Fraction(3)} if "--keep" in arguments else {}])
    assert tally.checked and not tally.failures


@pytest.mark.parametrize(
    "path",
    [
        *SECOND.glob("templates/extrema*.j2"),
        *SECOND.glob("templates/extrema/*"),
        *SECOND.glob("templates/hessian.j2"),
        *SECOND.glob("templates/hessian/*"),
    ],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_a_template_that_made_its_own_decisions_is_named(path, tmp_path, capfd):
    name = path.relative_to(SECOND / "templates")
    (tmp_path / name).parent.mkdir(exist_ok=True)
    shutil.copy(path, tmp_path / name)
    task = "hessian" if "hessian" in str(name) else "extrema"
    more = ["--at", "0,0"] if "claim" in name.name else []
    status, page, message = page_of([task, "x^4 + y^2", *more], capfd, "--templates", tmp_path)
    assert (status, page) == (2, "") and str(tmp_path / name) in message and "afresh" in message


def test_an_old_name_can_still_be_built_on(tmp_path, capfd):
    (tmp_path / "extrema.j2").write_text(
        '{% include "default/extrema.j2" %}\n\nIn ${{ variables[0] }}$ and ${{ objective.expr }}$.'
    )
    ours = page_of(["extrema", "x^2"], capfd)[1]
    assert page_of(["extrema", "x^2"], capfd, "--templates", tmp_path)[1] == f"{ours}\nIn $x$ and $x^2$.\n"


def test_the_second_releases_sets_and_grades(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(SECOND)
    assert main(["key", "exam.toml", "--format", "json"]) == 0
    assert_kept(json.loads(capfd.readouterr().out), json.loads((SECOND / "exam.json").read_text(encoding="utf-8")))
    assert main(["generate", "--roster", "roster.csv", "--seed", "2027", "-o", str(tmp_path / "set.toml")]) == 0
    assert main(
        ["mark", "set.toml", "scripts", "--roster", "roster.csv", "--grades", str(tmp_path / "grades.csv")]
    ) in (0, 1)
    assert (tmp_path / "set.toml").read_bytes() == (SECOND / "set.toml").read_bytes()
    # A row with no score is now left out, since it would erase a grade on Moodle.
    now, then = rows(tmp_path / "grades.csv"), [row for row in rows(SECOND / "grades.csv") if row[2]]
    assert [row[:4] for row in now] == [row[:4] for row in then]
    assert all(new[4].startswith(old[4]) for new, old in zip(now, then, strict=True))


@pytest.mark.parametrize(
    ("task", "f", "options", "said"),
    [
        ("solve", "x^2+y^2", {"x0": "1,1", "method": "coordinate", "step": 1}, "X₄ is the same as X₀"),
        ("solve", "x^2+y^2", {"x0": "1,1", "method": "coordinate", "step": 1.1}, "2.2, which is above 2"),
        ("solve", "x^2+sin(x)", {"x0": 1, "step": 1.1}, "worse than it was at the start"),
        ("search", "x^2(x-2)", {"line_search": "parabola", "through": "0,1,2"}, "has stalled"),
    ],
)
def test_an_ending_that_an_older_override_lacks_is_worded_by_us(task, f, options, said):
    report = getattr(stepsolver, task)(f, **{"line_search": "fixed"} | options)
    assert said in prose(report, templates=ROOT / "tests/release-2/templates")
