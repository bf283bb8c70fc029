"""What version 1 wrote and read still works. Every file in release-1/ is as that version wrote or shipped it."""

import json
import shutil
from pathlib import Path

import pytest

from stepsolver.cli import main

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
