"""Work as students write it.

For x1² + 3x2² from (6, 3): ∇f = (12, 18), t0 = 13/62, X1 = (108/31, -24/31), ∇f(X1) = (216/31, -144/31), t1 = 13/42
and X2 = (288/217, 144/217). A script's marks are listed as quantity and index, with ! for a slip and ~ for follows.
"""

import zipfile
from itertools import product

import pytest

from stepsolver import StepsolverError, check, solve
from stepsolver.descent.methods import METHODS
from stepsolver.reading.specs import SPECS

from ..support import EXAMPLE_5_10, NOTES_A, prose

VALLEY = ("x1^2+3x2^2", "6,3")
X1, X2 = "(108/31, -24/31)", "(288/217, 144/217)"


def listed(marked):
    signs = {"correct": "", "slip": "!", "follows": "~"}
    marks = [f"{m['quantity']}{'' if m['k'] is None else m['k']}{signs[m['verdict']]}" for m in marked.marks]
    return " ".join([*marks, *(f"?{line}" for line in marked.to_dict()["unread"])])


def read(text, problem=VALLEY, **options):
    return listed(check(*problem, text.split("\n"), **options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t0 = 13/62, t1 = 13/42", "step0 step1"),
        ("t0=13/62;t1=13/42", "step0 step1"),
        ("t0 = 13/62 t1 = 13/42", "step0 step1"),
        ("t0 = 0,21, t1 = 0,31", "step0 step1"),
        ("t0 = 1/5, t1 = 1/3", "step0! step1!"),
        (f"t0 = 13/62 => X1 = {X1}", "step0 x1"),
        (f"t0 = 13/62 → X1 = {X1} ✓", "step0 x1"),
        (f"X1 = X0 + t0 S0\n   = {X1}", "x1"),
        (f"X1 = X0 + t0 S0 =\n{X1}", "x1"),
        ("X1 = (6, 3) + 13/62 (-12, -18)", "x1"),
        ("X1 = (6, 3) - 0.2097*(12, 18) ≈ (3.484, -0.775)", "x1"),
        ("X1 = [108/31\n      -24/31]", "x1"),
        ("X1 = 108/31, -24/31", "x1"),
        ("X1 = (3,48, -0,77)", "x1"),
        ("X1 = (3.48, -0.77) (rounded to 2 d.p.)", "x1"),
        ("X1 = (108, -24)/31", "x1"),
        ("X1 = np.array([3.484, -0.774])", "x1"),
        ("13/62 = t0", "step0"),
        ("t0 = 13/62     (3)", "step0"),
        ("- t0 = 13/62\n- t1 = 13/42", "step0 step1"),
        ("a) t0 = 13/62\nb) t1 = 13/42", "step0 step1"),
        ("**t0** = 13/62 and *t1* = `13/42`", "step0 step1"),
        ("$t_0$ = 13/62", "step0"),
        ("t0 = 13/62  # was t0 = 1/5\n% t1 = 7", "step0"),
        (
            r"\nabla f(x^{(0)}) = \begin{bmatrix} 12 \\ 18 \end{bmatrix} \implies d^{(0)} = -(12, 18)",
            "gradient0 direction0",
        ),
        (r"x_1 = \begin{bmatrix} \dfrac{108}{31} \\[8pt] -\dfrac{24}{31} \end{bmatrix}", "x1"),
        (r"x_1 = \left[\begin{array}{c} 3{,}48 \\ -0{,}77 \end{array}\right]", "x1"),
        ("\\newcommand{\\vv}[2]{\\begin{pmatrix}#1\\\\#2\\end{pmatrix}}\n$X_1 = \\vv{3.48}{-0.77}$", "x1"),
        ("\\begin{align*}\nt_0 &= \\frac{468}{2232} \\\\\n&= 0.21 \\\\\nt_1 &= 0.31\n\\end{align*}", "step0 step1"),
        ("grad f = (2x1, 6x2)\nf(6,3) = 63\ngrad f(6,3) = (12,18)", "gradient f0 gradient0"),
        ("∂f/∂x1 = 2x1, df/dx2 = 6x2", "gradient gradient"),
        (r"\frac{\partial f}{\partial x_1} = 2x_1 = 12, \quad f_{x_2} = 18", "gradient gradient0"),
        ("∇f(108/31, -24/31) = (216/31, -144/31)", "gradient1"),
        ("The gradient at X0 = (12, 18).", "gradient0"),
        ("The gradient at X0 = (6, 3) is not zero.", "x0"),
        ("Gradient: (12, 18)\nStep size = 13/62\nThe new point is (3.48, -0.77).", "gradient0 step0 x1"),
        ("phi(t) = 1116t^2 - 468t + 63\nphi'(t) = 2232t - 468 = 0\nt = 13/62", "phi0 slope0 step0"),
        ("f(X0 + λS0) = (6-12λ)^2 + 3(3-18λ)^2\ndf/dλ = 62λ - 13 = 0\n62λ = 13\nλ* = 13/62", "phi0 slope0 step0"),
        ("Iteration 1\nt = 13/62\nIteration 2\nt = 13/42", "step0 step1"),
        ("# Iteration 0\nt = 13/62\n# Iteration 1\nt = 13/42", "step0 step1"),
        ("Iteration 2\nt = 13/42", "step1"),
        ("Kierros 1\nt = 13/62\nKierros 2\nt = 13/42", "step0 step1"),
        ("t = 13/62\nt = 13/42", "step0 ?2"),
        (f"t = 13/62\nX = {X1}\nt = 13/42\nX = {X2}", "step0 x1 step1 x2"),
        ("t = 13/62\nx1 = 108/31, x2 = -24/31", "step0 x1"),
        (f"t = 13/62\n(x1, x2) = {X1}", "step0 x1"),
        (f"X1 = {X1}\nSolving ∇f = 0 gives x1 = 0, x2 = 0, so X* = (0, 0).", "x1"),
        (f"X1 = {X1}\nX* = (1, 1)", "x1 ?2"),
        ("‖∇f(X0)‖ = 21.63 > 0.05", "norm0"),
        (f"Die Schrittweite ist t0 = 13/62, also X1 = {X1}.", "step0 x1"),
        (f"El paso es t0 = 13/62 y X1 = {X1} y luego seguimos.", "step0 x1"),
        ("Il valore è f(X0) = 63 e poi t0 = 13/62 e t1 = 13/42", "f0 step0 step1"),
        (f"L'étape donne t0 = 13/62 d'où X1 = {X1}", "step0 x1"),
        (f"Итерация 1: шаг t = 13/62, точка х1 = {X1}", "step0 x1"),
        ("第1次迭代：步长t=13/62，所以X1=（108/31，-24/31）。", "step0 x1"),
        (f"Το βήμα είναι α0 = 13/62 και X1 = {X1}", "step0 x1"),
        (f"| k | X_k | t_k |\n|---|---|---|\n| 0 | (6, 3) | 13/62 |\n| 1 | {X1} | |", "x0 step0 x1"),
        ("k\tx1\tx2\tf\n0\t6\t3\t63\n1\t3.48\t-0.77\t13.94", "x0 f0 x1 f1"),
        (f"Iteration   step     point\n1           13/62    {X1}", "step1 x1"),
        ("\\begin{tabular}{cc}\\hline\n$k$ & $x^{(k+1)}$ \\\\ \\hline\n0 & $(3.48, -0.79)$\n\\end{tabular}", "x1!"),
        (r"$t_0 = \arg\min_{t \ge 0} f(x_0 + t d_0) \overset{!}{=} {13 \over 62}$", "step0"),
        ("X1 = <3.48, -0.77>\nX1 = 3.48 î − 0.77 ĵ\nX1 = [ 3.48 ]\n     [-0.77 ]", "x1 x1 x1"),
        ("∇f = (2x, 6y)\n-∇f(X0) = (-12, -17)", "gradient gradient0!"),
        ("The gradient at X0 is (12, 18).\nThe norm of g0 = 21.63\nThe value of f at X1 = 13.94", "gradient0 norm0 f1"),
        ("tol = 0.05\n~~t0 = 1/5~~ t0 = 13/62", "step0"),
        ("Grad f0 &= 12 18\nstep 0 := 13/62\nc_1 = [216/31 -144/31]", "gradient0 step0 gradient1"),
        ("t0 = t1 = 13/62", "step0 step1!"),
        ("t0 = ¼\nX1 = (3, -1½)", "step0! x1~"),
        ("The gradient is (12, 17), so we go down.", "gradient0!"),
        ("t0 = 13/62\nAt the minimum the gradient is (0, 0), so we are not there yet.", "step0"),
        ("X1 = (3,48 | -0,77)", "x1"),
        ("x = [6. 3.]", "x0"),
        ("g0 =\n\n    12\n    18\n\nH =\n\n   2   0\n   0   6\n\nt0 = ?", "gradient0 hessian0 ?11"),
        ("X1 ← X0 + t0 S0 = (3.48, -0.79)\nt1 ← the next step", "x1!"),
        # Letters of the student's own.
        (f"P0 = (6, 3)\nP1 = {X1}\nP2 = (1, 1)", "x0 x1 x2!"),
        (f"d_0 = -∇f(u_0) = (-12; -18), ρ_0 = 13/62\nu_1 = u_0 + ρ_0 d_0 = {X1}", "direction0 step0 x1"),
        ("Schrittweite σ0 = 0,25\nX1 = (3 | -1,5)", "step0! x1~"),
        ("φ(s) = 1116s^2 - 468s + 63\ns = 13/62", "phi0 step0"),
        ("u0 = -g0/|g0| = (-0.5547, -0.8321)\nt0 = 4.536", "direction0 step0"),
        (f"| k | θ | ∇J(θ) |\n|---|---|---|\n| 0 | (6, 3) | (12, 18) |\n| 1 | {X1} | |", "x0 gradient0 x1"),
        (f"P0 = (6, 3)\nX1 = {X1}", "x1 ?1"),
        (f"t0 = 13/62, X1 = {X1} = X^*", "step0 x1"),
        ("Round #1: t0 = 13/62\nRound #2: t1 = 13/42", "step0 step1"),
        (f"Iteration No.\tX_k\tt_k\n0\t(6, 3)\t13/62\n1\t{X1}\t", "x0 step0 x1"),
        (f"| Iteration | Point | Step | New point |\n|-|-|-|-|\n| 1 | (6, 3) | 13/62 | {X1} |", "x0 step0 x1"),
        (f"k   x old    x new\n0   (6, 3)   {X1}\n1   {X1}   {X2}", "x0 x1 x1 x2"),
        (f"| k | $x_{{old}}$ | $x_{{new}}$ |\n|-|-|-|\n| 1 | (6, 3) | {X1} |", "x0 x1"),
        ("∇T(6, 3) = (12, 17)", "gradient0!"),
        # Remarks, and work that is taken back.
        (f"X1 = {X1}\nThe least value is f = 0, at the origin.", "x1"),
        (f"X1 = {X1}\nf = 1", "x1 f1!"),
        (f"X1 = {X1} ≈ (3, -1)", "x1"),
        (f"X1 = {X1} ≈ (3, 1)", "x1!"),
        (f"X1 = {X1} = (3, -1)", "x1!"),
        (f"X1 = {X1}\nThe minors are Δ1 = 2 > 0 and Δ2 = 12 > 0.", "x1"),
        (f"t0 = 1/3\nX1 = (2, -3)\nOops. Second try:\nt0 = 13/62\nX1 = {X1}", "step0 x1"),
        ("t0 = 13/62\nNo, that is wrong.\nt0 = 1/3", "step0!"),
        (f"d0 = (12, 18), t0 = 13/62\nX1 = X0 - t0 d0 = {X1}", "direction0 step0 x1"),
        (f"d0 = (12, 18), t0 = 13/62\nX1 = X0 + t0 d0 = {X1}", "direction0! step0 x1"),
        # A value is never given to another name.
        ("t0 = 13/62\nλ1 = 6, λ2 = 2\ng0 . g1 = 0, <g0, g1> = 0\nthe length of S0 = 21.63", "step0"),
        ("t0 = 13 over 62\nP1 = (3.48, -0.77)\n(t0, t1) = (13/62, 13/42)", "?1 ?2 ?3"),
        ("t0 = 13/62\n2 t0 = 13/31\nA S0 = (-24, -108)\nAp0 = (-24, -108)\nt^2 = 4", "step0"),
        (f"t0 =\nX1 = {X1}", "x1 ?1"),
        ("t0 = 13/62\nz1 = (3.48, -0.77)\nX1 = (108/31, ???)\nt1 = 13/4z\nX2 = (1.33, 0.66", "step0 ?2 ?3 ?4 ?5"),
        ("t0 = 13/62\n∇f(1, 1) = (2, 6)\n∇f(1, 2) = (2, 6)", "step0 ?3"),
        ("t0 = 13/62\nX1 = (3 15/31, -24/31)", "step0 ?2"),
    ],
)
def test_reading(text, expected):
    assert read(text) == expected


def test_two_wrong_steps_on_a_line_do_not_pass():
    # g = (-12, 12) and Ag = (-168, 120), so t0 = 288/3456 = 1/12.
    marked = check("6x1^2-2x1x2+4x2^2-6x1-12x2+9", "0,3", ["t0 = 1/5, t1 = 1/3, t2 = 1/12"])
    assert not marked.ok and len(marked.marks) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # X1 = (4.8, 1.2), where ∇f = (9.6, 7.2), and X2 = (3.84, 0.48).
        ("grad = (12, 18)\ngrad = (9.6, 7.2)", "gradient0 gradient1"),
        ("Step 1\ngrad = (12, 18)\nStep 2\ngrad = (9.6, 7.3)", "gradient0 gradient1!"),
        ("epoch 1: grad = (12, 18)\nepoch 2: grad = (9.6, 7.3)", "gradient0 gradient1!"),
        ("x1 ← 6 - 1.2 = 4.8\nx2 ← 3 - 1.8 = 1.2\nx1 <- 4.8 - 0.96 = 3.84\nx2 <- 1.2 - 0.72 = 0.58", "x1 x2!"),
    ],
)
def test_a_fixed_step_need_not_be_written(text, expected):
    assert read(text, line_search="fixed", step="0.1", iterations=2) == expected


def test_the_working_for_a_second_slip_does_not_end_in_the_first():
    page = check(*VALLEY, ["g0 = (12, 17)", "g0 = (11, 18)"]).render("markdown")
    assert page.count("= (12, 18)") == 2 and "= (12, 17)" not in page


def test_a_decimal_is_shown_to_the_places_that_it_is_marked_to():
    # t0 = 0.2097, so 0.21 is right and 0.2100 is not.
    marked = check(*VALLEY, ["t0 = 0.2100"])
    assert listed(marked) == "step0!" and "The work gives $0.2100$" in marked.render("markdown")


def test_markdown_with_prose():
    text = r"""## Question 2
We begin where the sheet says.

1. **Slope:** $\nabla f(2, 1) = \begin{bmatrix} 4 \\ 4 \end{bmatrix}$
2. **Length:** $\alpha_0 = \frac{g_0^T g_0}{g_0^T Q g_0} = \frac{32}{96} = \frac13$

$$x^{(1)} = \begin{bmatrix} 2 \\ 1 \end{bmatrix}
- \frac13 \begin{bmatrix} 4 \\ 4 \end{bmatrix}
= \begin{bmatrix} 2/3 \\ -1/3 \end{bmatrix}$$

Again $g_1 = (4/3, -4/3)$, and $\boxed{(x_2, y_2) = (2/9, 1/9)}$."""
    marked = check("x^2+2y^2", "2,1", text.split("\n"))
    assert listed(marked) == "gradient0 step0 x1 gradient1 x2" and [m["line"] for m in marked.marks] == [
        4,
        5,
        7,
        11,
        11,
    ]
    assert "\\" not in prose(marked)


@pytest.mark.parametrize(
    ("method", "text", "expected"),
    [
        ("steepest", f"X0 = (6,3)\ngrad f(X0) = (12,18)\nlambda1 = 13/62\nX1 = {X1}", "x0 gradient0 step1 x1"),
        ("steepest", f"S0 = (-2,-3)\nt0 = 39/31\nX1 = {X1}", "direction0 step0 x1"),
        ("steepest", "S0 = (-0.5547, -0.8321)\nt0 = 4.536", "direction0 step0"),
        ("steepest", "S0 = (-2,-3)\nt0 = 13/62\nX1 = (173/31, 147/62)", "direction0 step0! x1~"),
        ("steepest", "S0 = (-2,-4)\nt0 = 12/13", "direction0! step0~"),
        # With 3x2 for 6x2: t0 = 225/531.
        (
            "steepest",
            "grad f = (2x1, 3x2)\ng0 = (12, 9)\nt0 = 25/59\ng1 = (108/59, -144/59)",
            "gradient! gradient0~ step0~ gradient1~",
        ),
        ("steepest", "df/dx2 = 3x2\ng0 = (12, 8)", "gradient! gradient0!"),
        (
            "steepest",
            "φ(t) = 1170t^2 - 468t + 63\nφ'(t) = 2340t - 468\nt0 = 1/5\nX1 = (3.6, -0.6)",
            "phi0! slope0~ step0~ x1~",
        ),
        ("steepest", "X1 = (3, -1)\nSo X1 = (3, -1)", "x1! x1~"),
        # β = (216² + 144²)/(961 · 468) = 144/961.
        ("cg", f"alpha0 = 13/62\nx1 = {X1}\nbeta0 = 144/961", "step0 x1 beta0"),
        ("cg", f"alpha0 = 13/62\nx1 = {X1}\nbeta1 = 144/961", "step0 x1 beta1"),
        ("cg", "p0 = (-12, -18)\np1 = p0 + r1", "direction0"),
        ("cg", "alpha0 = 13/62\ngamma0 = 144/961", "step0 beta0"),
        ("cg", f"gamma0 = 13/62\nx1 = {X1}", "step0 x1"),
        ("bfgs", "t0 = 13/62\nρ0 = 31/3042", "step0"),
        ("cg", "alpha0 = 13/62\nbeta0 = 1/7", "step0 beta0!"),
        (
            "cg",
            "r0 = (-12,-18)\np0 = r0 = (-12,-18)\nr1 = (-216/31, 144/31)",
            "residual0 direction0 residual0 residual1",
        ),
        ("cg", "r0 = (12,18)\nr1 = (216/31, -144/31)", "residual0 residual1"),
        ("cg", "r0 = (-12,-18)\nr1 = (216/31, -144/31)", "residual0 residual1!"),
        ("newton", "H(X0) = [[2,0],[0,6]]\nX1 = (0,0)", "hessian0 x1"),
        ("newton", "H = [2 0; 0 3]\nS0 = (-6, -6)\nX1 = (0, -3)", "hessian0! direction0~ x1~"),
        ("newton", "∇f = (2x1, 3x2)\n∇²f = diag(2, 3)\nX1 = (0, 0)", "gradient! hessian0~ x1"),
        # s = X1 − X0 and y = As. By hand, D1 = I + (201/1922)[4 6; 6 9] − (2/31)[4 12; 12 27].
        (
            "bfgs",
            "s0 = (-78/31, -117/31), y0 = (-156/31, -702/31)\nD1 = 1/1922 [2230 -282; -282 383]",
            "move0 change0 inverse1",
        ),
        ("bfgs", "H0 = I\nD1 = [1 0; 0 2]\nd1 = (-216/31, 288/31)", "inverse0 inverse1! direction1~"),
        ("coordinate", "S0 = (1, 0), t0 = -6, X1 = (0, 3)", "direction0 step0 x1"),
        (
            "momentum",
            "v0 = 0\nv1 = (12, 18)\nX1 = (4.8, 1.2)\nv2 = (25, 23.4)\nX2 = (2.3, -1.14)",
            "velocity1 x1 velocity2! x2~",
        ),
        ("adam", "m1 = (1.2, 1.8), v1 = (0.144, 0.324)\nm̂1 = (12, 17)", "mean1 square1 corrected-mean1!"),
    ],
)
def test_fairness(method, text, expected):
    marked = check(*VALLEY, text.split("\n"), method=method)
    assert listed(marked) == expected and not {*"\\#"} & set(prose(marked))


@pytest.mark.parametrize(
    ("text", "score", "missing"),
    [
        ("X0 = (6, 3)", 0, [1, 2]),
        ("t0 = 13/62", 1, [1, 2]),
        (f"X1 = {X1}\ng1 = (216/31, -144/31)", 2, [2]),
        (f"X1 = {X1}\nX2 = {X2}", 4, []),
        (f"X1 = {X1}\nX2 = {X2}\nf(X2) = 3", 3, []),
        ("t0 = 1/5\nX1 = (3.6, -0.6)\nt1 = 5/14\nX2 = (36/35, 24/35)", 3, []),
        ("X1 = (1, 1)\nX2 = (2, 2)", 0, []),
    ],
)
def test_the_score(text, score, missing):
    marked = check(*VALLEY, text.split("\n"), iterations=2)
    found = marked.to_dict()
    assert (found["score"], found["out_of"], [item["k"] for item in found["missing"]]) == (score, 4, missing)
    assert f"Score: {score} out of 4. Each iteration asked for has two equal marks" in prose(marked)


def assert_full_marks(f, x0, format, **options):
    found = check(f, x0, solve(f, x0, **options).render(format).split("\n"), **options).to_dict()
    assert {mark["verdict"] for mark in found["marks"]} == {"correct"} and not found["unread"], (format, options)
    assert found["score"] == found["out_of"] and len(found["marks"]) > 5 and not found["review"]


FOLLOWED = [name for name, method in METHODS.items() if not method.unmarked]


@pytest.mark.parametrize(("method", "notation"), list(product(FOLLOWED, SPECS["notation"].choices)))
def test_our_own_solutions_get_full_marks(method, notation):
    problems = [(NOTES_A, "1,2"), (EXAMPLE_5_10, "2,4,10"), ("(x-2)^4+(x-2y)^2", "0,3"), ("R(h) = 2-4h+e^h", "0")]
    for turn, format in enumerate(("text", "markdown", "latex"), len(method + notation)):
        assert_full_marks(*problems[turn % 4], format, method=method, notation=notation, iterations=2)


@pytest.mark.parametrize(
    ("f", "x0", "options"),
    [
        ("x^2+x y+3y^2", "6,3", {"method": "cg", "beta": "polak-ribiere", "line_search": "armijo"}),
        (NOTES_A, "1,2", {"method": "cg", "beta": "hestenes-stiefel"}),
        (f"-({NOTES_A})", "1,2", {"method": "cg", "beta": "polak-ribiere", "maximize": True}),
        (NOTES_A, "0,0", {"method": "sr1"}),
        (NOTES_A, "1,2", {"step": "1/(k+4)"}),
        ("x1^2 + 2x2^2 - x1^2 x2", "1,1/2", {"method": "newton", "fallback": "gradient"}),
        ("x^4 - 2x^2 + y^4 + x y", "1/4,-1/2", {"method": "newton", "fallback": "reverse"}),
        ("sqrt(1+x^2) + y^2", "2,0", {"method": "newton", "fallback": "reverse", "line_search": "armijo"}),
        (NOTES_A, "1,2", {"stop": "error", "tol": "0.001"}),
        (NOTES_A, "1,2", {"stop": "relative-step", "tol": "0.001"}),
    ],
)
def test_and_with_each_variant(f, x0, options):
    for format in ("text", "markdown", "latex"):
        assert_full_marks(f, x0, format, iterations=2, **options)


@pytest.mark.parametrize(
    ("f", "x0", "options", "text"),
    [
        # Newton's direction is uphill, and is reversed.
        ("x^4-2x^2", "1/2", {"method": "newton", "fallback": "reverse"}, "S0 = -3/2\nS0 = 3/2\nt0 = 1/3\nx1 = 1"),
        # D1 gives the direction 0, and starts again as the identity.
        (
            NOTES_A,
            "0,0",
            {"method": "sr1"},
            "X1 = (-1, 1)\nD1 = [1/2, -1/2; -1/2, 1/2]\nS1 = (0, 0)\nD1 = [1, 0; 0, 1]\nS1 = (1, 1)\nX2 = (-4/5, 6/5)",
        ),
    ],
)
def test_work_may_show_what_a_fallback_replaces(f, x0, options, text):
    marks = check(f, x0, text.split("\n"), **options).marks
    assert [mark["verdict"] for mark in marks] == ["correct"] * (text.count("\n") + 1)


@pytest.mark.parametrize("search", SPECS["line_search"].choices)
def test_and_with_every_line_search(search):
    for format in ("text", "markdown", "latex"):
        assert_full_marks("x^2+x y+3y^2", "6,3", format, line_search=search, iterations=2)


@pytest.mark.parametrize(
    ("f", "x0", "let"),
    [
        (r"\sum_{i=1}^{3}(a + b u_i - y_i)^2", "0,0", {"u": "1,2,3", "y": "1,3,4"}),
        (r"\|Ax - b\|^2", "0,0", {"A": "[2,1;1,3]", "b": "(1,2)"}),
        ("max(0, 1-x)^2 + x^2 + 2y^2", "-1,1", None),
    ],
)
def test_and_for_sums_matrices_and_pieces(f, x0, let):
    for format in ("text", "markdown", "latex"):
        assert_full_marks(f, x0, format, let=let, iterations=2)


@pytest.mark.parametrize("name", ["work.docx", "work.html"])
def test_and_as_documents(name, tmp_path):
    options = {"method": "bfgs", "notation": "column"}
    solve(*VALLEY, **options).save(tmp_path / name, no_plot=True)
    found = check(*VALLEY, tmp_path / name, **options)
    assert found.ok and found.to_dict()["score"] == 4 and "inverse1" in listed(found)


def test_a_word_document_as_typed(tmp_path):
    def maths(tag, *parts):
        inside = "".join(part if part[0] == "<" else f"<m:r><m:t>{part}</m:t></m:r>" for part in parts)
        return f"<m:{tag}>{inside}</m:{tag}>"

    point = maths("d", maths("e", maths("eqArr", maths("e", "3.48"), maths("e", "−0.79"))))
    paragraphs = [
        run("t")
        + run("0", '<w:vertAlign w:val="subscript"/>')
        + run(" = ")
        + run("1/5 ", "<w:strike/>")
        + run("13/62"),
        f"<w:del>{run('t1 = 9')}</w:del>",
        maths("oMath", maths("sSub", maths("e", "𝑥"), maths("sub", "1")), "=", point),
    ]
    body = "".join(f"<w:p>{paragraph}</w:p>" for paragraph in paragraphs)
    with zipfile.ZipFile(tmp_path / "work.docx", "w") as file:
        file.writestr("word/document.xml", f'<w:document xmlns:w="w" xmlns:m="m"><w:body>{body}</w:body></w:document>')
    assert listed(check(*VALLEY, tmp_path / "work.docx")) == "step0 x1!"


MINUS, LAMBDA = (f'<w:r><w:sym w:font="Symbol" w:char="{code}"/></w:r>' for code in ("F02D", "F06C"))
STYLES = '<w:styles xmlns:w="w"><w:style w:styleId="Gone"><w:rPr><w:strike/></w:rPr></w:style></w:styles>'


def run(text, setting=""):
    return f"<w:r><w:rPr>{setting}</w:rPr><w:t>{text}</w:t></w:r>"


ARGMIN = f"<m:limLow><m:e>{run('argmin')}</m:e><m:lim>{run('t')}</m:lim></m:limLow>"


@pytest.mark.parametrize(
    ("paragraph", "expected"),
    [
        (run("X1 = (108/31, ") + MINUS + run("24/31)"), "x1"),
        (run("X1 = (108/31, ") + MINUS.replace("Symbol", "Wingdings") + run("24/31)"), "?1"),
        (LAMBDA + run(" = 13/62"), "step0"),
        (run("a", '<w:rFonts w:ascii="Symbol"/>') + run("0 = 13/62"), "step0"),
        (run("\uf0d1f(6, 3) = (12, 18)"), "gradient0"),
        (run("t0 = 13/62") + "<w:r><w:cr/></w:r>" + run("t1 = 13/42"), "step0 step1"),
        *[
            (run("t0 = ") + run("1/5 ", setting) + run("13/62", '<w:strike w:val="0"/>'), "step0")
            for setting in ("<w:dstrike/>", "<w:vanish/>", '<w:rStyle w:val="Gone"/>')
        ],
        (f"<m:oMath>{run('t0 = ')}{ARGMIN}{run(' φ(t) = 13/62')}</m:oMath>", "step0"),
    ],
)
def test_words_symbols_and_what_it_hides(paragraph, expected, tmp_path):
    with zipfile.ZipFile(tmp_path / "work.docx", "w") as file:
        file.writestr("word/document.xml", f'<w:document xmlns:w="w" xmlns:m="m"><w:p>{paragraph}</w:p></w:document>')
        file.writestr("word/styles.xml", STYLES)
    assert listed(check(*VALLEY, tmp_path / "work.docx")) == expected


@pytest.mark.parametrize(
    "page",
    [
        r'<p><img src="x" data-equation-content="t_0=\frac{13}{62}"></p>',
        '<p>t0 = <span style="text-decoration: line-through"><span>1/5</span> or 3</span> 13/62</p>',
        '<p hidden>t1 = 5</p><p style="display: none">t1 = 6</p><br hidden><p>t0 = 13/62</p>',
    ],
)
def test_a_pages_equations_and_what_it_hides(page, tmp_path):
    (tmp_path / "work.html").write_text(page)
    assert listed(check(*VALLEY, tmp_path / "work.html")) == "step0"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xff\xd8\xff\xe0", "picture"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04", "damaged"),
        (b"t0 = 1\n" * 20_000, "limit"),
    ],
)
def test_files_that_cannot_be_marked(data, cause, tmp_path):
    (tmp_path / "work").write_bytes(data)
    with pytest.raises(StepsolverError, match=cause):
        check(*VALLEY, tmp_path / "work")


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        # A step of 0.4999 from (3, 4) leaves (0.0006, 0.0008), where the gradient is (0.0012, 0.0016).
        ("X1 ≈ (0, 0)", "x1"),
        ("X1 ≈ (0.0006, 0)", "x1"),
        ("X1 = (3, 4) - 0.4999(6, 8) ≈ (0, 0)", "x1"),
        ("X1 = (0.0006, 0.0008)\n∇f(X1) ≈ (0, 0)", "x1 gradient1"),
        ("X1 = (0, 0)", "x1!"),
        ("X1 ≈ (0, 1)", "x1!"),
    ],
)
def test_a_whole_number_after_approximately_is_right_to_two_places(last, expected):
    assert read(last, ("x^2 + y^2", "3,4"), line_search="fixed", step="0.4999", iterations=1) == expected


def test_a_whole_number_that_is_only_near_is_a_slip():
    assert read("X1 ≈ (0, 0)", ("x^2 + y^2", "3,4"), line_search="fixed", step="0.49", iterations=1) == "x1!"


def test_arithmetic_on_rounded_values_may_come_to_whole_numbers():
    # The minimum is at (3, 0), and conjugate gradients reach it in two steps.
    work = "X1 ≈ (1.1355, -0.0166)\nX2 ≈ (1.1355, -0.016573) + 4.9185(0.37907, 0.0033695) ≈ (3, 0)"
    assert read(work, ("0.1x^2 + 1.5y^2 - 0.6x", "1,1"), method="cg") == "x1 x2"
