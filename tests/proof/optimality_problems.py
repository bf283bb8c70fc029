"""Random exercises on stationary points, Lagrange multipliers, the KKT conditions and convexity."""

from random import Random
from typing import NamedTuple

import stepsolver

from .extrema import proofread
from .tally import Tally


class Exercise(NamedTuple):
    """The formulas are valid Python too, with ** for ^, so that a test can evaluate them by itself."""

    task: str
    f: str
    variables: str
    # Each is g with "=" or "<=", for g = 0 or g ≤ 0.
    constraints: tuple = ()
    options: tuple = ()

    def __str__(self):
        options = "".join(f" --{name}" + f" {value}" * (value is not True) for name, value in self.options)
        bounds = "".join(f' --subject-to "{g} {relation} 0"' for g, relation in self.constraints)
        return f'stepsolve {self.task} "{self.f}" --vars {",".join(self.variables)}{bounds}{options}'

    def work(self):
        constraints = [f"{g} {relation} 0" for g, relation in self.constraints]
        task = getattr(stepsolver, self.task)
        return task(self.f, subject_to=constraints, vars=",".join(self.variables), **dict(self.options))

    def proofread(self):
        try:
            latex = self.work().render("latex")
        except stepsolver.StepsolverError:
            return Tally(problems=1, refused=1)
        return proofread(latex)


def _whole(draw, largest=4):
    return draw.choice([n for n in range(-largest, largest + 1) if n])


def _polynomial(draw, names, degree, count):
    terms = {"*".join(sorted(draw.choices(names, k=draw.randint(1, degree)))) for _ in range(count)}
    terms |= {"*".join([x] * draw.randint(1, degree)) for x in names if not any(x in term for term in terms)}
    powers = [
        "*".join(x + f"**{term.count(x)}" * (term.count(x) > 1) for x in names if x in term) for term in sorted(terms)
    ]
    return " ".join(f"{_whole(draw):+}*{term}" for term in powers).lstrip("+")


def _bowl(draw, names):
    return " + ".join(f"{draw.randint(1, 3)}*({x} {draw.randint(-3, 3):+})**2".replace(" +0", "") for x in names)


def _line(draw, names):
    return f"{_polynomial(draw, names, 1, len(names))} {draw.randint(-6, 3):+}"


def _round(draw, names):
    return " + ".join(f"{draw.choice((1, 1, 2, 4))}*{x}**2" for x in names) + f" - {draw.randint(1, 9)}"


def _elementary(draw, names):
    x, y, a, b = names[0], names[-1], draw.randint(1, 3), _whole(draw, 3)
    return draw.choice(
        (
            f"({_polynomial(draw, names, 2, 2)})*exp(-{' - '.join(f'{x}**2' for x in names)})",
            f"({_polynomial(draw, names, 2, 2)})*exp({b}*{x})",
            f"({_line(draw, names)})/({a} + {' + '.join(f'{x}**2' for x in names)})",
            f"{a}*{x}*{y} {b:+}/{x} {_whole(draw):+}/{y}",
            f"{b}*log({x}) + {a}*log({y}) + {_polynomial(draw, names, 2, 2)}",
            f"sqrt({a + 3} - {x}**2) + {_polynomial(draw, names, 2, 2)}",
            f"{b}*sin({x}) + cos({a if a < 3 else 1}*{y})",
            f"{a}*abs({x} {b:+}) + {_polynomial(draw, names, 2, 3)}",
        )
    )


def _utility(draw, names):
    x, y, a, b = *names[:2], draw.randint(1, 3), draw.randint(1, 4)
    return draw.choice(
        (
            f"{a}*log({x}) + {b}*log({y} + {draw.randint(0, 2)})",
            f"{a}*sqrt({x}) + {b}*{draw.choice((y, f'sqrt({y})', f'log({y})'))}",
            f"{x}**(1/{a + 1})*{y}**(1/{b + 1})",
            f"{x}**{a}*({y} + {b})",
            f"{x} - {a}/{y} - {b}*exp(-{x})",
            f"{x}*{y}*exp(-{a}*{x})",
            f"{x}*{y} - {b}*abs({x} - {a})",
        )
    )


def _function(draw, names):
    if draw.random() < 0.25 and len(names) < 3:
        return _elementary(draw, names)
    return _polynomial(draw, names, draw.randint(2, 4 if len(names) < 3 else 3), draw.randint(2, 4))


def _constraints(draw, names, kind):
    if kind == "lagrange":
        shapes = draw.choice(((_line,), (_round,), (_round,), (lambda *given: _polynomial(*given, 2, 2) + " - 2",)))
        return tuple(
            (shape(draw, names), "=") for shape in (*shapes, *[_line] * (len(names) > 2 and draw.random() < 0.4))
        )
    signs = [(f"-{x}", "<=") for x in names]
    return draw.choice(
        (
            ((_round(draw, names), "<="),),
            ((_round(draw, names), "<="), (_line(draw, names), "<=")),
            ((_line(draw, names), "<="), *signs),
            ((_line(draw, names), "<="), (_line(draw, names), draw.choice(("<=", "=")))),
            ((f"{names[0]}**2 - {names[-1]}", "<="), (_line(draw, names), "<=")),
            (*signs, *[(f"{x} - {draw.randint(1, 3)}", "<=") for x in names[:2]]),
        )
    )


def draw_problems(count, seed):
    draw = Random(seed)
    for _ in range(count):
        kind = draw.choice(("free", "free", "lagrange", "lagrange", "kkt", "kkt", "budget", "hessian"))
        names = draw.choice(("xy", "xy", "xy", "xyz", "xy" if kind == "lagrange" else "x"))
        if kind == "hessian":
            at = ",".join(str(draw.randint(1, 2)) for _ in names)
            f = draw.choice((_function, _bowl))(draw, names)
            yield Exercise(kind, f, names, (), (("at", at),) * draw.randint(0, 1))
        elif kind == "budget":
            budget = f"{draw.randint(1, 4)}*x + {draw.randint(1, 4)}*y - {draw.randint(1, 8)}", draw.choice(("=", "<="))
            signs = (("-x", "<="), ("-y", "<="))[: draw.randint(0, 2)]
            yield Exercise(
                "extrema", _utility(draw, "xy"), "xy", (budget, *signs), (("maximize", True),) * draw.randint(0, 1)
            )
        elif kind == "free":
            yield Exercise(
                "extrema", _function(draw, names), names, (), (("test", "eigenvalues"),) * (draw.random() < 0.1)
            )
        else:
            f = draw.choice((_bowl, lambda *given: _polynomial(*given, draw.randint(1, 3), 3)))(draw, names)
            options = [(draw.choice(("minimize", "maximize")), True)] * draw.randint(0, 1)
            options += [("lagrangian", "minus")] * (draw.random() < 0.25)
            yield Exercise("extrema", f, names, _constraints(draw, names, kind), tuple(options))
