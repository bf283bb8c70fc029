"""Right scripts for steepest descent in several styles, worked by SymPy alone."""

from typing import NamedTuple

import sympy

NAMES = sympy.symbols("x1 x2")
T = sympy.Symbol("t")


class Step(NamedTuple):
    k: int
    x: tuple
    g: tuple
    phi: sympy.Expr
    t: sympy.Rational
    new: tuple


def worked(problem, count):
    f, x, steps = sympy.sympify(problem["f"]), sympy.Matrix(sympy.sympify(problem["x0"])), []
    for k in range(count):
        g = sympy.Matrix([f.diff(name) for name in NAMES]).subs(dict(zip(NAMES, x, strict=True)))
        t = g.dot(g) / g.dot(sympy.hessian(f, NAMES) * g)
        phi = sympy.expand(f.subs(dict(zip(NAMES, x - T * g, strict=True)), simultaneous=True))
        steps.append(Step(k, tuple(x), tuple(g), phi, t, tuple(x - t * g)))
        x -= t * g
    return steps


def _decimals(vector):
    return f"({', '.join(f'{float(entry):.4f}' for entry in vector)})"


def _column(vector):
    return r"\begin{pmatrix}" + r" \\ ".join(map(sympy.latex, vector)) + r"\end{pmatrix}"


def terse(problem, steps):
    return "\n".join(f"g{s.k} = {s.g}, so t{s.k} = {s.t} and X{s.k + 1} = {s.new}." for s in steps)


def in_decimals(problem, steps):
    return "\n".join(f"alpha_{s.k} = {float(s.t):.4f}\nx_{s.k + 1} = {_decimals(s.new)}" for s in steps)


def in_full(problem, steps):
    lines = ["Homework 4, 1 March 2027", f"Minimize f(x1, x2) = {problem['f']}, starting from ({problem['x0']})."]
    for s in steps:
        lines += [f"Iteration {s.k + 1}", f"The gradient is grad f{s.x} = {s.g}.", f"phi(t) = {s.phi}"]
        lines += [f"phi'(t) = {s.phi.diff(T)} = 0", f"{s.t.q}t = {s.t.p}", f"t = {s.t}"]
        lines += [f"X{s.k + 1} = X{s.k} - t grad f(X{s.k}) = {s.new} ≈ {_decimals(s.new)}"]
    return "\n".join([*lines, "f has fallen in both steps, as it must."])


def in_latex(problem, steps):
    lines = [rf"Let $f(x_1, x_2) = {sympy.latex(sympy.sympify(problem['f']))}$.", r"\begin{align*}"]
    for s in steps:
        lines += [rf"\nabla f(x^{{({s.k})}}) &= {_column(s.g)} \\", rf"\lambda_{s.k} &= {sympy.latex(s.t)} \\"]
        lines += [rf"x^{{({s.k + 1})}} &= {_column(s.new)} \\"]
    return "\n".join([*lines, r"\end{align*}"])


def as_a_table(problem, steps):
    rows = [f"| {s.k + 1} | {s.x} | {s.g} | {s.t} | {s.new} |" for s in steps]
    return "\n".join(["| Iteration | Point | Gradient | Step | New point |", "|---|---|---|---|---|", *rows])


def from_one(problem, steps):
    lines = [f"S{s.k + 1} = {tuple(-g for g in s.g)}, λ{s.k + 1} = {s.t}, X{s.k + 2} = {s.new}" for s in steps]
    return "\n".join([f"X1 = {steps[0].x}", *lines])


def subtracting(problem, steps):
    return "\n".join(f"d{s.k} = {s.g}\nt{s.k} = {s.t}\nX{s.k + 1} = X{s.k} - t{s.k} d{s.k} = {s.new}" for s in steps)


STYLES = [terse, in_decimals, in_full, in_latex, as_a_table, from_one, subtracting]
