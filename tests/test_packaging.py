"""The package works away from its checkout, templates included."""

import os
import shutil
import subprocess
import sys

import pytest

from .support import NOTES_A, ROOT, tool
from .web.running import chromium, serving, settled


def pip(*arguments):
    subprocess.run(
        [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments)], check=True
    )


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed(source, tmp_path):
    copy, site, offline = tmp_path / "copy", tmp_path / "site", ["--no-deps", "--no-build-isolation", "--no-index"]
    for name in ("stepsolver", "templates"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        pip("wheel", *offline, "--wheel-dir", tmp_path, copy)
        pip("install", *offline, "--target", site, *tmp_path.glob("*.whl"))
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Copy"],
        ):
            subprocess.run([tool("git"), *command], cwd=copy, check=True, capture_output=True)
        pip("install", *offline, "--target", site, f"git+{copy.as_uri()}")
    shutil.rmtree(copy / "templates")

    def run(script):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    done = run(f"import stepsolver; print(stepsolver.__file__, stepsolver.solve({NOTES_A!r}, (0, 0)).render())")
    assert done.stdout.startswith(str(site)) and r"\left(-\frac{24}{25}, \frac{36}{25}\right)" in done.stdout, (
        done.stderr
    )
    without_extra = "import sys; sys.modules['pypandoc'] = None; from stepsolver.cli import main; "
    done = run(without_extra + "sys.exit(main(['x^2', '--x0', '1', '-o', 'key.pdf']))")
    assert done.returncode == 2 and "-m pip install matplotlib pikepdf pypandoc-binary typst" in done.stderr
    if source == "wheel":
        shutil.rmtree(copy)
        environment = os.environ | {"PYTHONPATH": str(site)}
        with serving([site / "bin" / "stepsolve"], cwd=tmp_path, env=environment) as server, chromium() as browser:
            page = browser.new_page()
            page.goto(server.address())
            assert "Iteration 6" in settled(page).inner_text("#solution")
            assert server.ask("GET", "/static/stepsolver-math.woff")[1].startswith(b"wOFF")
            assert (site / "stepsolver/writing/assets/GUST-FONT-LICENSE.txt").exists()
            assert page.locator("figure svg").is_visible() and page.locator(".skip").bounding_box()["y"] < 0
