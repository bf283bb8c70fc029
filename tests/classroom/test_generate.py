"""Generated sets, checked by a calculation of their own."""

import hashlib
import re

import pytest
import sympy

from stepsolver import StepsolverError, generate, key

from ..support import SAMPLES


def worked(problem, iterations):
    """The Hessian, and the steps and points of steepest descent."""
    f, x = sympy.sympify(problem["f"]), sympy.Matrix(sympy.sympify(problem["x0"]))
    names = sympy.symbols(f"x1:{len(x) + 1}")
    hessian, steps, points = sympy.hessian(f, names), [], []
    for _ in range(iterations):
        g = sympy.Matrix([f.diff(name) for name in names]).subs(dict(zip(names, x, strict=True)))
        steps.append(g.dot(g) / g.dot(hessian * g))
        x -= steps[-1] * g
        points += x
    return hessian, tuple(steps), points


@pytest.mark.parametrize(("variables", "iterations", "largest"), [(2, 3, 30), (3, 3, 30), (2, 4, 16), (3, 2, 8)])
def test_problems_can_be_done_by_hand(variables, iterations, largest):
    problems = generate(25, 1, variables=variables, iterations=iterations, max_denominator=largest).problems
    assert len({(problem["f"], problem["x0"]) for problem in problems}) == 25
    for problem in problems:
        hessian, steps, points = worked(problem, iterations)
        assert hessian.is_positive_definite and all(number.q <= largest for number in (*steps, *points))
        assert all(c.is_Integer and abs(c) <= 12 for c in sympy.Poly(problem["f"]).coeffs())


def test_problems_are_really_different():
    assert len({worked(problem, 3)[1] for problem in generate(30, 5).problems}) == 30


@pytest.mark.parametrize(("method", "iterations"), [("steepest", 3), ("cg", 2), ("dfp", 2), ("bfgs", 2), ("newton", 1)])
@pytest.mark.parametrize("name", ["set.toml", "set.csv"])
def test_each_method_through_a_file(method, iterations, name, tmp_path):
    generate(8, 2, method=method, maximize=True, title="=Week 3").save(tmp_path / name)
    made = key(tmp_path / name)
    assert made.to_dict()["title"] == "=Week 3" and "\n-" not in (tmp_path / name).read_text()
    for solution in made.solutions:
        assert len(solution.iterations) == iterations and solution.f > solution.iterations[0].f
        assert all(number.q <= 30 for step in solution.iterations for number in (step.step, *step.x_next))


def test_a_seed_keeps_its_set():
    """Pins what has been handed out: a change here gives every class new problems."""
    sets = generate(20, 7).render() + generate(seed=7, roster=SAMPLES / "roster.csv").render()
    sets = re.sub(r"seed = 7\n\n|id = .*\n", "", sets)
    assert hashlib.sha256(sets.encode()).hexdigest()[:16] == "869479b10699b2a3"
    assert generate(20, 8).render() != generate(20, 7).render()


def test_a_student_keeps_their_problem(tmp_path):
    def dealt(rows):
        (tmp_path / "class.csv").write_text("Class of 2027\nName;Student ID\n" + "\n".join(rows), "utf-16")
        return {p["title"]: (p["f"], p["x0"]) for p in generate(seed=3, roster=tmp_path / "class.csv").problems}

    rows = [f"Student {n};s{n}" for n in range(120)]
    before, after = dealt(rows[:60]), dealt(rows[::-1])
    assert "Student 0 (s0)" in before and before.items() <= after.items() and len(set(after.values())) == 120
    with pytest.raises(StepsolverError, match="rows 3 and 4 are both 's1'"):
        dealt(["A;s1", "B;s1"])


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"count": 5, "iterations": 12, "max_denominator": 3}, "Raise --max-denominator"),
        ({"count": 9000, "max_denominator": 8}, "--count"),
        ({"count": 5, "method": "cg", "iterations": 3}, "Lower -n to 2"),
        ({"count": 5, "variables": 4}, "--variables"),
        ({}, "--count"),
    ],
)
def test_an_impossible_request_names_the_option(options, advice):
    with pytest.raises(StepsolverError, match=advice):
        generate(**options)
