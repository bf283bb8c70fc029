"""The same four iterations in a bare SymPy script and in Maxima."""

import sympy


def bare_sympy(text, start):
    """Subs, expand, solve, latex. It prints the direction, φ, φ′, the step and the point."""
    x1, x2, t = sympy.symbols("x1 x2 t")
    f = sympy.sympify(text)
    gradient = sympy.Matrix([f.diff(x1), f.diff(x2)])
    x, lines = sympy.Matrix(start), [sympy.latex(f), sympy.latex(gradient)]
    for _ in range(4):
        direction = -gradient.subs({x1: x[0], x2: x[1]})
        line = x + t * direction
        phi = sympy.expand(f.subs({x1: line[0], x2: line[1]}))
        slope = phi.diff(t)
        (step,) = sympy.solve(slope, t)
        x = x + step * direction
        lines += map(sympy.latex, (direction, phi, slope, step, x))
    return "\n".join(lines), tuple(x)


def maxima_script(problems, iterations):
    calls = "\n".join(f"descend({text}, {list(start)})$" for text, start in problems)
    return f"""
descend(f, x) := block([g: [diff(f, x1), diff(f, x2)], s, line, phi, slope, best],
  tex(f), tex(g),
  for k thru {iterations} do (
    s: -subst([x1 = x[1], x2 = x[2]], g), line: x + t*s,
    phi: expand(subst([x1 = line[1], x2 = line[2]], f)), slope: diff(phi, t),
    best: rhs(first(solve(slope, t))), x: x + best*s,
    tex(s), tex(phi), tex(slope), tex(best), tex(x)))$
{calls}
"""
