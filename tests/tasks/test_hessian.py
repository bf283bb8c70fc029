"""Convexity and Taylor polynomials. The verdicts are those of Boyd and Vandenberghe, or worked by hand."""

import pytest
import sympy

from stepsolver import StepsolverError, hessian

from ..proof.extrema import proofread
from ..support import compile_latex, in_article, prose


@pytest.mark.parametrize(
    ("f", "convexity", "sentence"),
    [
        ("2x + 3y", "affine", "both convex and concave"),
        ("x^4 + y^4", "strictly-convex", "isolated zeros"),
        ("x^x", "strictly-convex", "x > 0"),
        ("-ln(1 - x^2 - y^2)", "strictly-convex", "1 − x² − y² > 0"),
        # Its determinant is 0 everywhere, which rounding must not turn into a refutation.
        ("ln(e^x + e^y)", "convex", "det H = 0"),
        # The leading minors are 0, 0, and only the other principal one shows the sign.
        ("x - y^2", "concave", "−2 < 0"),
        ("abs(x) + y^2", "convex", "a norm"),
        ("sqrt(xy) s.t. x >= 0, y >= 0", "concave", "negative semidefinite"),
        ("x^(1/4) y^(1/4) s.t. x, y > 0", "strictly-concave", "negative definite"),
        # It is 0 all along the edge.
        ("x^(1/4) y^(1/4) s.t. x, y >= 0", "concave", "Inside it"),
        ("sin(x) s.t. 0 <= x <= pi", "strictly-concave", "−sin(x) < 0"),
        ("x/y s.t. x, y > 0", "neither", "indefinite"),
        ("abs(x) - abs(y)", "neither", "Halfway"),
        ("3abs(x - 1) - 4x^2", "neither", "Halfway"),
        ("1/x^2", "neither", "convex on each convex part"),
    ],
)
def test_convexity(f, convexity, sentence):
    report = hessian(f)
    assert report.to_dict()["convexity"] == convexity and sentence in prose(report)
    assert not proofread(report.render("latex")).failures


def test_letters():
    assert hessian("x^a y^b", keep="a>0, b>0, a+b<1").to_dict()["convexity"] == "strictly-concave"
    report = hessian("a x^2 + 2xy + y^2", keep="a")
    assert report.to_dict()["convexity"] == "undecided" and "convex exactly when a ≥ 1. It is never concave" in prose(
        report
    )


def test_at_a_point():
    report = hessian("x e^y + y^3", at="2, 0")
    result = report.to_dict()
    assert sympy.expand(sympy.sympify(result["taylor"])) == sympy.sympify("x + x*y + y**2")
    assert result["definiteness"] == "indefinite"
    assert hessian("x^2 + y^4", at="1, 0").to_dict()["definiteness"] == "positive semidefinite"


def test_no_taylor_polynomial_without_derivatives():
    report = hessian("sqrt(x)", at=0)
    assert (report.ok, report.to_dict()["taylor"]) == (False, None)


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [("x^2 s.t. x = 1", {}, "inequalities"), ("x^2 s.t. x > 1, x < 0", {}, "empty"), ("ln(x)", {"at": -1}, "no value")],
)
def test_refusals(f, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        hessian(f, **options)


def test_pages_compile(tmp_path):
    pages = [hessian(f, at="1, 2").render("latex") for f in ("ln(1 + x^2 + y^2)", "xy/((x + y)(1 + x)(1 + y))")]
    compile_latex(in_article(*pages), tmp_path)


def test_cobb_douglas_is_concave_without_increasing_returns():
    page = " ".join(hessian("A K^a L^b", keep="A>0, a>0, b>0").render("text").split())
    assert "never convex. It is concave exactly when a + b ≤ 1." in page
