"""The real process: streams, exit codes, files and limits."""

import json
import os
import signal
import subprocess
import sys

import pytest

import stepsolver
from stepsolver.cli import main
from stepsolver.tasks import TASKS
from stepsolver.writing.files import write_files

from ..support import NOTES_A, ROSENBROCK, STEPSOLVE, stepsolve

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals, terminals and memory caps")
LONG = [ROSENBROCK, "--x0", "-1.2,1", "--root", "nearest"]


def modules_after(*arguments):
    script = "import sys; from stepsolver.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True)
    return done.stdout, set(done.stderr.split())


def test_help_and_version_do_not_import_sympy():
    for flag, expected in (("--help", "Examples:"), ("--version", stepsolver.__version__)):
        out, modules = modules_after(flag)
        assert expected in out and "sympy" not in modules


def test_core_formats_do_not_import_the_extra():
    out, modules = modules_after(NOTES_A, "--x0", "0,0", "--format", "latex")
    assert "Iteration 6" in out and not modules & {"matplotlib", "numpy", "pypandoc", "typst"}


@pytest.mark.parametrize(
    ("arguments", "end"),
    [
        (["-n^2-o^2", "--x0", "-1,-1", "--maximise"], ["0", "0"]),
        (["solve", "--x0=-1", "-n1", "-2x+x^2"], ["1"]),
        (["max", "2x-x^2", "--x0", "0"], ["1"]),
        (["(x-a)^2+b", "--x0", "0", "--let", "a=3", "--let", "b=1"], ["3"]),
    ],
)
def test_argument_forms(arguments, end):
    assert [x["exact"] for x in json.loads(stepsolve(*arguments, "-f", "json").stdout)["result"]["x"]] == end


def test_standard_input():
    assert "x_1 = 3" in stepsolve("-", "--x0", "0", input="(x−3)²\n").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x^2"], "give --x0"),
        (["x^2", "--x0"], "--x0 needs a value"),
        (["x^2", "--x0", "1", "--metod", "cg"], "--method"),
        (["x^2+y^2", "--x0", "1", "2"], "Put quotes"),
        (["serach", "x^2"], "Did you mean 'search'"),
        (["x^2", "--x0", "1", "-o", "key.xyz"], "names no format"),
        (["x^2", "--x0", "1", "-o", "key.md", "--beamer"], "goes with LaTeX"),
        (["x^2", "--x0", "1", "--plot"], "image beside the file"),
        (["x^2", "--x0", "1", "-o", "missing/key.md"], "folder does not exist"),
        (["x^2", "--x0", "1", "-o", "."], "is a directory"),
        (["key", "none.toml"], "Cannot read none.toml"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(arguments, cause, tmp_path):
    done = stepsolve(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in done.stderr and done.stderr.count("stepsolve:") == 1


def test_a_failed_method_still_writes_and_the_cap_warns(tmp_path):
    assert stepsolve("x^3", "--x0", "1", "-o", tmp_path / "a.tex").returncode == 1
    assert (tmp_path / "a.tex").read_text().startswith(r"\documentclass")
    done = stepsolve(*LONG, "--max-iter", "3")
    assert done.returncode == 0 and "warning" in done.stderr


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_console_that_is_not_utf8(encoding):
    out = stepsolve(NOTES_A, "--x0", "0,0", "-f", "text", "--method", "bfgs", env={"PYTHONIOENCODING": encoding}).stdout
    assert out.isascii() and "?" not in out and "||grad f(X_k)|| < 0.05" in " ".join(out.split()) and "phi'(t)" in out


@posix
def test_a_terminal_gets_text():
    reader, writer = os.openpty()
    subprocess.run(
        [*STEPSOLVE, "x^2", "--x0", "1"], stdout=writer, check=True, env=os.environ | {"PYTHONIOENCODING": "utf-8"}
    )
    os.close(writer)
    assert "f(x) = x²" in os.read(reader, 200).decode(errors="ignore")
    os.close(reader)


@posix
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*STEPSOLVE, *LONG, "-n", "200"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.read(10)
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


@posix
def test_an_interrupt_leaves_the_old_file_whole(tmp_path):
    os.mkfifo(tmp_path / "set.csv")
    (tmp_path / "key.md").write_text("old")
    command = [*STEPSOLVE, "key", "set.csv", "-o", "key.md"]
    settings = {
        "stderr": subprocess.PIPE,
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    }
    with subprocess.Popen(command, cwd=tmp_path, **settings) as child:
        # Opening the pipe waits until the command is running and has opened it too.
        (tmp_path / "set.csv").write_text("f,x0,iterations,root\n" + f'{ROSENBROCK},"-1.2,1",9000,nearest\n' * 9)
        child.send_signal(signal.SIGINT)
        assert (child.stderr.read(), child.wait()) == (b"stepsolve: Interrupted.\n", 130)
    assert (tmp_path / "key.md").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_no_file_is_replaced_unless_all_can_be(tmp_path):
    (tmp_path / "key.md").write_text("old")
    with pytest.raises(stepsolver.StepsolverError, match="Cannot write"):
        write_files({tmp_path / "key.md": b"new", tmp_path / "missing/figure.png": b""})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("key.md", "old")]


def test_an_input_file_is_not_overwritten(tmp_path):
    (tmp_path / "work.txt").write_text("X1 = 0")
    done = stepsolve("check", "x^2", "--x0", "1", "--work", "work.txt", "-o", "./work.txt", cwd=tmp_path)
    assert done.returncode == 2 and (tmp_path / "work.txt").read_text() == "X1 = 0"


def many(count):
    return ["(" + "+".join(f"x{i + 1}" for i in range(count)) + ")^50", "--x0", ",".join("1" * count)]


LIMITS = {
    "10,000": (lambda n: [("x^2+" * 2_499 + "x^2").ljust(n), "--x0", "1"], 10_000),
    "nested more than 100": (lambda n: ["sin(" * n + "x" + ")" * n, "--x0", "1", "-n", "1"], 100),
    "limit is 50": (many, 50),
    "degree above 50": (lambda n: [f"x^{n}+y^2+xy", "--x0", "1,2", "-n", "2"], 50),
    "1,000 digits": (lambda n: ["9" * n + "x^2+y^2", "--x0", "1,1", "-n", "2"], 1_000),
    "from 0 to 10,000": (lambda n: ["x^2+9999y^2", "--x0", "9999,1", "--tol", "1e-9", "--max-iter", n], 10_000),
    "limit is 10,000": (lambda n: ["key", f"{n}.csv", "--part", "answers"], 10_000),
}


@posix
@pytest.mark.parametrize("message", LIMITS)
def test_each_limit_from_both_sides_under_a_memory_cap(message, tmp_path):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    arguments, limit = LIMITS[message]
    for count in (limit, limit + 1):
        (tmp_path / f"{count}.csv").write_text("f,x0\n" + "x^2,1\n" * count)
    below, above = (stepsolve(*arguments(n), preexec_fn=cap, cwd=tmp_path, timeout=300) for n in (limit, limit + 1))
    assert below.returncode == 0 and below.stdout.startswith("# "), below.stderr
    assert above.returncode == 2 and message in above.stderr


def test_help_shows_the_commands_before_the_options(capfd):
    assert main(["--help"]) == 0
    commands, _, options = capfd.readouterr().out.partition("The problem:")
    assert all(f"  {name} " in commands for name in (*TASKS, "key", "mark", "serve")) and "--line-search" in options


def test_search_says_how_a_search_is_chosen():
    done = stepsolve("search", "x^2", "--interval", "0,1", "--method", "fibonacci")
    assert done.returncode == 2 and "--line-search fibonacci" in done.stderr
