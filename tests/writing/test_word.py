"""Word files as LibreOffice sets them. It draws a red ¿ wherever it cannot read a formula."""

import re
import shlex
import shutil
import subprocess
import zipfile

import pytest

from stepsolver import solve
from stepsolver.cli import main
from stepsolver.tasks import TASKS

from ..support import NOTES_A, SAMPLES

COMMANDS = [
    f'solve "{NOTES_A}" --x0 0,0 --analysis',
    'solve "x^4 + x y + e^y" --x0 1,0 --method bfgs -n 2 --notation superscript',
    'solve "x^2 + 3y^2" --x0 6,3 --method adam -n 2 --notation column',
    'solve "(x^2 + g y^2)/2" --x0 g,1 --keep "g>0" -n 2 --analysis',
    'solve "x^2 + x + 2y^2" --x0 1,2 --method hooke-jeeves --tol 0.3',
    'search "x^2 + 54/x" --interval 1,5 -n 3',
    'search "x^2 - 4x + e^x" --interval 0,2 --line-search bisection -n 3',
    'search "x^2 + 54/x" --interval 1,5 --line-search halving -n 3',
    'search "x^2 + 54/x" --line-search parabola --through 1,2,4 -n 2',
    'gradient "25x^2 + y^2" --at 1,4 --direction 3,4',
    'hessian "max(x^2, 2 - x)" --at 3 --constants',
    'hessian "e^x sin(y)" --at 0,0 --order 3',
    'extrema "min (x-2)^2 + (y-1)^2 s.t. x^2 <= y, x + y <= 2"',
    'extrema "x^2 y s.t. x^2 + 2y^2 = 6" --test bordered',
    'extrema "abs(x^2 - 1) + x^(1/3) on [-2, 3]"',
    'penalty "min x - 2y s.t. y^2 <= x + 1, y >= 0" --method barrier',
    'dual "min x^2 + 2y^2 s.t. x + y >= 3"',
    'simplex "min 4x + y s.t. 3x + y = 3, 4x + 3y >= 6, x + 2y <= 4, x >= 0"'
    " --method big-m --tableau cj-zj --sensitivity",
    'field "r^2 sin(theta)" --coords spherical --at 1,pi/2,0',
    f'key "{SAMPLES / "exam.toml"}"',
    f'check "x1^2+3x2^2" --x0 6,3 -n 2 --work "{SAMPLES / "script.txt"}"',
]
_FAULT = re.compile(r".*(?:[¿\\$´]|\w[_^][\w({]|\*\*).*")


def through_libreoffice(files, folder):
    """The text of each."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("LibreOffice or pdftotext is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True)
    readers = (["pdftotext", "-layout", folder / file.with_suffix(".pdf").name, "-"] for file in files)
    return [subprocess.run(reader, check=True, capture_output=True, encoding="utf-8").stdout for reader in readers]


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    files = [folder / f"{number}.docx" for number in range(len(COMMANDS))]
    for command, file in zip(COMMANDS, files, strict=True):
        assert main([*shlex.split(command), "-o", str(file)]) in (0, 1)
    return dict(zip(COMMANDS, through_libreoffice(files, folder), strict=True))


def test_libreoffice_reads_every_task(texts):
    assert {command.split()[0] for command in COMMANDS} >= set(TASKS)
    assert all(len(text) > 200 for text in texts.values())
    assert {command: faults for command, text in texts.items() if (faults := _FAULT.findall(text))} == {}
    pages = [page.split("\n") for text in texts.values() for page in text.split("\f")]
    last_lines = [[line.strip() for line in page if line.strip()][-2:-1] for page in pages]
    assert not [line for line in last_lines if line and re.fullmatch(r"Answer|Summary|(Iteration|Pivot) \d+", line[0])]


def test_a_formula_that_libreoffice_cannot_read_is_noticed(tmp_path):
    solve("x^2 + 3y^2", (6, 3), iterations=1).save(tmp_path / "good.docx")
    with zipfile.ZipFile(tmp_path / "good.docx") as good, zipfile.ZipFile(tmp_path / "bad.docx", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b"<m:t>2</m:t>", b"<m:t>*</m:t>"))
    assert "¿" in through_libreoffice([tmp_path / "bad.docx"], tmp_path)[0]


@pytest.mark.parametrize("width", ["6cm", "8cm"])
def test_a_number_is_not_parted_from_its_letter(width):
    latex = solve("a x^2 + 2a x y + b y^2 + x", "1,1", keep="a>0, b>0").render("latex", width=width)
    assert latex.count("\\\\\n&\\quad") > 5 and not re.search(r"(?<![_^\d])\d+ \\\\\n&\\quad [a-z]", latex)
