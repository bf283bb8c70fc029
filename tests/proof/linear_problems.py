"""Random linear programs, with random options."""

from random import Random
from typing import NamedTuple

import stepsolver

from .simplex import proofread
from .tally import Tally


class Program(NamedTuple):
    f: str
    constraints: tuple
    options: tuple

    def __str__(self):
        options = "".join(f" --{name}" + f" {value}" * (value is not True) for name, value in self.options)
        return f'stepsolve simplex "{self.f} s.t. {", ".join(self.constraints)}"{options}'

    def work(self):
        return stepsolver.simplex(self.f, subject_to=list(self.constraints), **dict(self.options))

    def proofread(self):
        try:
            latex = self.work().render("latex")
        except stepsolver.StepsolverError:
            return Tally(problems=1, refused=1)
        return proofread(latex)


def _coefficients(draw, count, choices):
    while not any(row := draw.choices(choices, k=count)):
        pass
    return row


def _written(draw, number, is_whole):
    """Now and then the number is divided, into a fraction or a decimal."""
    if is_whole or draw.random() < 0.75:
        return f"{number:+}"
    return draw.choice((f"{number:+}/2", f"{number:+}/3", f"{number / 2:+}", f"{number / 10:+}"))


def _sum(draw, row, names, is_whole):
    return " ".join(f"{_written(draw, a, is_whole)}*{x}" for a, x in zip(row, names, strict=True) if a).lstrip("+")


def _rows(draw, signs, relations):
    """Most rows hold at one point and many pass through it, which makes degenerate corners common."""
    point = [draw.randint(0, 3) * (sign or draw.choice((-1, 1))) for sign in signs]
    choices = draw.choice(((0, 1, 1, 2, 3, 4), (-2, -1, 0, 0, 1, 1, 2, 3), (-1, 0, 1, 1)))
    rows = []
    for _ in range(draw.choice((1, 2, 2, 3, 3, 3, 4, 4, 5, 6))):
        row, relation = _coefficients(draw, len(signs), choices), draw.choice(relations)
        if rows and draw.random() < 0.15:
            # The sum of two earlier rows is redundant, or contradicts them.
            (first, relation, _), (second, _, _) = draw.choices(rows, k=2)
            both = [a + b for a, b in zip(first, second, strict=True)]
            row = both if any(both) else row
        room = draw.choice((0, 0, 1, 2, 5)) * {"<=": 1, "=": 0, ">=": -1}[relation]
        level = sum(a * x for a, x in zip(row, point, strict=True)) + room
        rows.append((row, relation, level if draw.random() < 0.9 else draw.randint(-4, 9)))
    return rows


def _options(draw, method):
    options = {"method": method} if method != "two-phase" else {}
    if method in ("graphical", "basic"):
        return options
    options["tableau"] = draw.choice(("z-row", "cj-zj", "zj-cj"))
    if draw.random() < 0.3:
        options["rule"] = "bland"
    if draw.random() < 0.4:
        options["sensitivity"] = True
    if draw.random() < 0.2:
        options["detail"] = draw.randint(0, 2)
    return options


def _program(draw):
    method = draw.choice(("two-phase",) * 4 + ("big-m", "big-m", "dual", "graphical", "basic"))
    count = {"graphical": 2, "basic": draw.randint(1, 3)}.get(method, draw.choice((1, 2, 2, 2, 3, 3, 3, 4, 5, 6)))
    names = "xyz"[:count] if count < 4 and draw.random() < 0.4 else [f"x{j + 1}" for j in range(count)]
    kinds = (1, 1, 1, 0, -1) if draw.random() < 0.35 else (1,)
    signs = draw.choices(kinds, k=count)
    goal, is_whole = draw.choice(("minimize", "maximize")), draw.random() < 0.75
    relations = draw.choice((("<=",), ("<=", "<=", ">="), ("<=", ">=", "="), ("<=", ">=", "=", "=")))
    costs = _coefficients(draw, count, (-2, -1, 0, 1, 1, 2, 3, 5))
    if method == "dual":
        # It needs inequalities, and costs that are optimal at the start.
        signs, relations = [sign or 1 for sign in signs], (">=", ">=", "<=")
        costs = [abs(c) * sign * (1 if goal == "minimize" else -1) for c, sign in zip(costs, signs, strict=True)]
    rows = _rows(draw, signs, relations)
    if method != "dual" and draw.random() < 0.15:
        # An objective parallel to a row tends to have many optima.
        costs = draw.choice(rows)[0]
    f = _sum(draw, costs, names, is_whole) + f" {draw.choice((-3, 1, 10)):+}" * (draw.random() < 0.15)
    constraints = [f"{_sum(draw, row, names, is_whole)} {relation} {level}" for row, relation, level in rows]
    constraints += [f"{x} {'>=' if sign > 0 else '<='} 0" for x, sign in zip(names, signs, strict=True) if sign]
    return Program(f if f[0] != "-" else f"({f})", tuple(constraints), ((goal, True), *_options(draw, method).items()))


def draw_problems(count, seed):
    draw = Random(seed)
    return [_program(draw) for _ in range(count)]
