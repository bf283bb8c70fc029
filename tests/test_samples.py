"""The finished pages in samples/ are what the package writes today. Run this module to rewrite them."""

import pytest

from stepsolver import check, key, simplex, solve

from .support import EXAMPLE_5_10, NOTES_A, SAMPLES

PAGES = {
    "steepest-descent.md": lambda: solve(NOTES_A, (0, 0)),
    "example-5-10.tex": lambda: solve(EXAMPLE_5_10, (2, 4, 10), tol=0.005, detail=3, notation="superscript"),
    "quartic.md": lambda: solve("(x1-2)^4+(x1-2x2)^2", (0, 3), iterations=2),
    "exponential.txt": lambda: solve("2-4x+e^x", 0),
    "simplex.md": lambda: simplex("min 4x + y s.t. 3x + y = 3, 4x + 3y >= 6, x + 2y <= 4, x, y >= 0", sensitivity=True),
    "script-marked.md": lambda: check("x1^2+3x2^2", (6, 3), SAMPLES / "script.txt", iterations=2),
    "exam.md": lambda: key(SAMPLES / "exam.toml", "questions"),
    "exam-key.md": lambda: key(SAMPLES / "exam.toml"),
}


@pytest.mark.parametrize("name", PAGES)
def test_a_sample_is_current(name, tmp_path):
    PAGES[name]().save(tmp_path / name)
    assert (tmp_path / name).read_text("utf-8") == (SAMPLES / name).read_text("utf-8"), "python -m tests.test_samples"


if __name__ == "__main__":
    for file, make in PAGES.items():
        make().save(SAMPLES / file)
