"""Sums over data and matrix formulas, against the same functions worked out with NumPy or by hand."""

from fractions import Fraction

import numpy as np
import pytest

import stepsolver
from stepsolver.reading.limits import MAX_DATA

A, B, Q = [[1, 2], [3, -1], [0, 5]], [1, -2, 4], [[4, 1], [2, 3]]
X = np.array([2, -3])


def gradient(f, at, **let):
    return [Fraction(x["exact"]) for x in stepsolver.gradient(f, at=at, let=let).to_dict()["gradient"]]


@pytest.mark.parametrize(
    "f",
    [
        r"\|Ax - b\|^2",
        r"\lVert A x - b \rVert_2^2",
        "||Ax - b||^2",
        "(Ax - b)^T (Ax - b)",
        r"(Ax-b)^\top(Ax-b)",
        r"\sum_{i=1}^{3} (A_{i1} x_1 + A_{i2} x_2 - b_i)^2",
    ],
)
def test_least_squares_in_every_spelling(f):
    assert gradient(f, "2,-3", A=A, b=B) == list(2 * np.array(A).T @ (np.array(A) @ X - B))


def test_a_matrix_that_is_not_symmetric():
    page = stepsolver.gradient("x^T Q x - b^T x", at="2,-3", let={"Q": Q, "b": "(1,-2)"})
    assert "(Q + Q^T)x" in page.render("latex").replace("\\left", "").replace("\\right", "")
    assert gradient("x^T Q x - b^T x", "2,-3", Q=Q, b=[1, -2]) == list((np.array(Q) + np.array(Q).T) @ X - [1, -2])


@pytest.mark.parametrize(
    "f", [r"\sum_{i=1}^{n} (y_i - w x_i)^2", r"\sum_{i=1}^3 (y^{(i)} - w x^{(i)})^2", r"\sum_i (y_i - w x_i)^2"]
)
def test_a_sum_over_data_and_its_table(f):
    # The terms −2x(y − wx) at w = 1 are −2, −12 and −8.
    assert gradient(f, "1", x="1,2,4", y="2,5,5") == [-22]
    table = stepsolver.gradient(f, at="1", let={"x": "1,2,4", "y": "2,5,5"}).render("markdown")
    rows = [line.strip("| ").split("|")[-1].strip(" $") for line in table.splitlines() if line.startswith("|")]
    assert rows[2:] == ["-2", "-12", "-8"]


@pytest.mark.parametrize("f", [r"\frac1n\sum_i (h - y_i)^2", r"\frac{2}{2N} Σ(h - y_i)²", r"\sum_i (h - y_i)^2/m"])
def test_the_divisor_of_a_mean_is_the_number_of_data(f):
    assert gradient(f, "0", y="1,3,4,10") == [-9]


@pytest.mark.parametrize("dot", ["w^T x_i", r"w \cdot x_i", r"\langle w, x_i \rangle", "⟨x_i, w⟩"])
def test_a_dot_product_with_each_row(dot):
    f = rf"\sum_i (3 {dot} - y_i)^2".replace("(3 ", "(3*")
    assert gradient(f, "2,-3", x=A, y=B) == list(6 * np.array(A).T @ (3 * np.array(A) @ X - B))
    assert "^T" in stepsolver.gradient(f, at="2,-3", let={"x": A, "y": B}).render("latex")


@pytest.mark.parametrize(
    ("f", "slope"),
    [
        (r"-\log\sigma(w)", "-1/2"),
        (r"\sigma\left(2w\right)", "1/2"),
        ("sigmoid(w)", "1/4"),
        ("softplus(w)", "1/2"),
        ("ReLU(3w + 1)", "3"),
        ("(1 - 2w)_+", "-2"),
    ],
)
def test_the_functions_of_machine_learning(f, slope):
    assert gradient(f, "0") == [Fraction(slope)]


def test_a_sigma_with_a_value_is_a_factor():
    assert gradient(r"\sigma(w - 1)", "0", sigma=3) == [3]


def test_an_indexed_letter_without_data_is_a_variable():
    assert gradient(r"\sum_{i=1}^{3} i x_i^2", "1,1,2") == [2, 4, 12]


def test_the_most_data_is_fitted_and_the_page_stays_short():
    x, y = list(range(MAX_DATA)), [(7 * i * i) % 31 for i in range(MAX_DATA)]
    solution = stepsolver.solve(r"\sum_{i=1}^n (w x_i + b - y_i)^2", x0="0,0", method="newton", let={"x": x, "y": y})
    slope, intercept = np.polyfit(x, y, 1)
    assert [float(value) for value in solution.x] == pytest.approx([intercept, slope])
    assert len(solution.render("text")) < 5000


@pytest.mark.parametrize(
    ("f", "let", "causes"),
    [
        (r"\|Ax - b\|^2", {"A": A, "b": "(1,2)"}, ["3 × 1", "2 × 1"]),
        ("x^T A x", {"A": A}, ["3 × 2", "1 × 2"]),
        ("Qx", {"Q": Q}, ["must be a number", "2 × 1"]),
        (r"\sum_{i=1}^n (y_i - w z_i + b)^2", {"y": "1,2,3", "z": "1,2,3,4"}, ["3 entries", "4 entries"]),
        (r"\sum_{i=1}^4 (y_i - w + b)^2", {"y": "1,2,3"}, ["4", "3"]),
        (r"\|Qx - b\|^2", {"Q": Q, "b": "1,2"}, ["read as a decimal", "b=(1,2)"]),
        (r"\sum_{i=1}^2 (y_i - w + b)^2", {"y": "1,2"}, ["single number", "y=(1,2)"]),
        (r"\sum_{i=1}^3 w y_i + b y_i", {"y": "1,2,3"}, ["outside"]),
        (r"\sum_{i=1}^2 (x_i - 1)^2 + x_i^2", {}, ["x_i stands outside its sum"]),
        ("x^T Q x", {"Q": "[1,2;3,4,5]"}, ["rows of 2 and of 3"]),
        (r"\sum_{i=1}^n (y_i - w + b)^2", {"y": [1] * (MAX_DATA + 1)}, ["2,000", "limit"]),
    ],
)
def test_what_does_not_fit_is_refused_with_the_cause(f, let, causes):
    with pytest.raises(stepsolver.StepsolverError) as caught:
        stepsolver.gradient(f, at="1,1", let=let)
    assert all(cause in str(caught.value) for cause in causes), caught.value
