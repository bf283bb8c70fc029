"""Sets, the bank, forms and marks for the methods whose typed scripts are not followed.

On x² + y² from (3, −4), Hooke-Jeeves reaches (2, −3) and then, about the pattern point (1, −2), reaches (0, −1).
Powell's searches on x² + 2y² + xy from (4, 0) take the steps 1 along (0, −1) and 7/2 along (−1, 0).
"""

import pytest

from stepsolver import StepsolverError, check, key, mark

from ..support import prose
from .classes import reasons, scores, shared, zipped

PROBLEMS = {
    "hooke-jeeves": ("x^2+y^2", "3,-4", {}, "X1 = (2, -3)\nX2 = (0, -1)"),
    "powell": ("x^2+2y^2+x y", "4,0", {}, "t0 = 1\nX1 = (4, -1)\nt1 = 7/2\nX2 = (1/2, -1)"),
    "sgd": ("(x-1)^2+(x+1)^2", "0", {"step": "1/4", "order": "2,1"}, "X1 = -1/2\nX2 = 1/4"),
}


def set_for(method):
    f, x0, options, _ = PROBLEMS[method]
    keys = {"f": f, "x0": x0, "method": method, "iterations": 2} | options
    return '[defaults]\nline-search = "armijo"\n[[problem]]\n' + "".join(f'{k} = "{v}"\n' for k, v in keys.items())


def saved(answers, fingerprint="000000"):
    return f"stepsolver answers 1\nStudent: s1\nProblem 1 [{fingerprint}]: f\n{answers}\nEnd\n"


@pytest.mark.parametrize("method", PROBLEMS)
def test_a_typed_script_is_refused_by_name_and_left_to_a_person(method, tmp_path):
    f, x0, options, answers = PROBLEMS[method]
    with pytest.raises(StepsolverError, match=r"(Hooke-Jeeves|Powell's|stochastic).* is not marked"):
        check(f, x0, answers.split("\n"), method=method, iterations=2, **options)
    report = mark(shared(tmp_path, text=set_for(method)), zipped(tmp_path, {"s1.txt": answers}))
    assert (scores(report), reasons(report)) == ({"s1": None}, {"s1": ["file"]})


@pytest.mark.parametrize("method", PROBLEMS)
def test_a_right_form_earns_full_marks(method):
    f, x0, options, answers = PROBLEMS[method]
    found = check(f, x0, saved(answers).split("\n"), method=method, iterations=2, **options).to_dict()
    assert (found["score"], found["out_of"], found["review"]) == (4, 4, [])


@pytest.mark.parametrize(
    ("method", "answers"),
    [
        # The pattern point is then (1, −4), and exploring about it reaches (0, −3).
        ("hooke-jeeves", "X1 = (2, -4)\nX2 = (0, -3)"),
        ("powell", "t0 = 1\nX1 = (4, 1)\nt1 = 9/2\nX2 = (-1/2, 1)"),
        ("sgd", "X1 = 3\nX2 = 2"),
    ],
)
def test_a_form_is_followed_through_a_slip(method, answers):
    f, x0, options, _ = PROBLEMS[method]
    marked = check(f, x0, saved(answers).split("\n"), method=method, iterations=2, **options)
    assert [m["verdict"] for m in marked.marks if m["quantity"] == "x"] == ["slip", "follows"]
    assert "There is 1 slip" in prose(marked)


@pytest.mark.parametrize("method", PROBLEMS)
def test_the_question_says_how_to_work_and_the_bank_asks_for_each_number(method, tmp_path):
    path = shared(tmp_path, text=set_for(method))
    said = {"hooke-jeeves": "shrinking factor 0.5", "powell": "in the sense in which f falls", "sgd": "order 2, 1"}
    assert said[method] in prose(key(path, "questions"))
    assert key(path).render("moodle").count(":NUMERICAL:") == {"hooke-jeeves": 4, "powell": 6, "sgd": 2}[method]
    assert "Iteration 2" in prose(key(path)) and "as asked" in prose(key(path, "answers"))
    for part in ("form", "practice"):
        assert "<input" in key(path, part).render("html")
