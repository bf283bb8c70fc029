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


def _feasible_constraints(draw, names):
    """The origin meets each of them strictly, so that a barrier has somewhere to start."""

    def half_plane():
        return f"{_polynomial(draw, names, 1, len(names))} - {draw.randint(1, 5)}", "<="

    choices = [half_plane(), half_plane(), (_round(draw, names), "<="), (f"-{names[0]} - {draw.randint(1, 2)}", "<=")]
    return tuple(draw.sample(choices, draw.choice((1, 1, 2, 2, 3))))


def _convex(draw, names):
    x, y, a, b = names[0], names[-1], draw.randint(1, 3), _whole(draw, 3)
    more = (f"{x}*{y}", f"exp({x})", f"({x} {b:+})**4", f"{b}*{y}", f"{b}*{y}", f"{a}*({x} - {y} {b:+})**2")
    return f"{_bowl(draw, names)} + {draw.choice(more)}"


def draw_constrained(count, seed):
    """For penalty and dual. Three in four are convex."""
    draw = Random(seed)
    for _ in range(count):
        names, is_convex = draw.choice(("x", "xy", "xy", "xy", "xyz")), draw.random() < 0.75
        f = _convex(draw, names) if is_convex else _polynomial(draw, names, draw.randint(1, 3), 3)
        constraints = _feasible_constraints(draw, names)
        if len(names) > 1 and draw.random() < 0.3:
            constraints = ((_polynomial(draw, names, 1, len(names)), "="), *constraints[1:])
        options = {"lagrangian": "minus"} if draw.random() < 0.2 else {}
        if draw.random() < 0.2:
            f, options["maximize"] = f"-({f})", True
        if draw.random() < 0.35:
            yield Exercise("dual", f, names, constraints, tuple(options.items()))
            continue
        methods = ["exterior", "exterior", "multipliers", "uzawa"]
        options["method"] = draw.choice(
            methods + ["barrier", "inverse-barrier"] * any(r == "<=" for _, r in constraints)
        )
        options |= {"step": "1/4"} if options["method"] == "uzawa" else {"mu": draw.choice(("1", "2", "1/2"))}
        if options["method"] in ("exterior", "multipliers") and draw.random() < 0.3:
            options["half"] = True
        yield Exercise("penalty", f, names, constraints, tuple(options.items()))


def draw_points(count, seed):
    """A point at which most constraints are active, with a direction or without."""
    draw = Random(seed)
    for _ in range(count):
        names = draw.choice(("x", "xy", "xy", "xyz"))
        point = {x: draw.randint(-1, 2) for x in names}
        constraints = []
        for _ in range(draw.randint(0, len(names))):
            g = _polynomial(draw, names, draw.randint(1, 2), 2)
            level = eval(g, dict(point)) + draw.choice((0, 0, 0, 1))
            constraints.append((f"{g} {-level:+}", draw.choice(("<=", "<=", "<=", "="))))
        options = [("at", ",".join(map(str, point.values()))), (draw.choice(("minimize", "maximize")), True)]
        direction = [draw.randint(-1, 1) for _ in names]
        if any(direction) and draw.random() < 0.6:
            options.append(("direction", ",".join(map(str, direction))))
        yield Exercise("extrema", _polynomial(draw, names, 3, 3), names, tuple(constraints), tuple(options))


def draw_pieces(count, seed):
    """Functions with max and min, constants of convexity, and Taylor polynomials."""
    draw = Random(seed)
    for _ in range(count):
        names = draw.choice(("x", "x", "xy"))
        first, second = (draw.choice((_line, _line, _bowl))(draw, names) for _ in range(2))
        hinge = draw.choice((f"max({first}, {second})", f"min({first}, {second})", f"max(0, {_line(draw, names)})**2"))
        f = draw.choice((hinge, f"{hinge} + {_bowl(draw, names)}"))
        at = ("at", ",".join(str(draw.randint(1, 2)) for _ in names))
        yield draw.choice(
            (
                Exercise("hessian", f, names, (), (("constants", True),)),
                Exercise("extrema", f, names, (), (("minimize", True),) * draw.randint(0, 1)),
                Exercise("hessian", draw.choice((_convex, _function))(draw, names), names, (), (("constants", True),)),
                Exercise("hessian", _function(draw, names), names, (), (at, ("order", draw.choice((1, 3, 4))))),
            )
        )


def draw_further(count, seed):
    """Half are for penalty and dual."""
    yield from draw_constrained(count - 2 * (count // 4), seed)
    yield from draw_points(count // 4, seed)
    yield from draw_pieces(count // 4, seed)
