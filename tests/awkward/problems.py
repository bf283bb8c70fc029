"""The generators. A formula is typed with ^, and the judge reads the same text with NumPy."""

from random import Random
from typing import NamedTuple

TURNED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<", "=": "="}


class Problem(NamedTuple):
    """`relations` are the constraints as they are meant, and `text` is all of it as it is typed."""

    family: str
    task: str
    f: str
    text: str
    options: dict
    relations: tuple = ()
    # Values of the kept letters that meet their conditions.
    letters: tuple = ({},)


def shifted(draw, name):
    by = draw.choice([0, 0, 1, -1, 2, -2])
    return f"({name}{by:+})" if by else name


def line(draw):
    return draw.choice(["x", "y", "x+y", "x-y", "x+2*y", "2*x-y", "-x", "-x-y"])


def joined(draw, *terms):
    return terms[0] + "".join(draw.choice([" + ", " + ", " - "]) + f"({term})" for term in terms[1:])


def interval(draw, name="x"):
    low = draw.choice([-3, -2, -1, 0, 0, 1])
    return [(name, ">=", str(low)), (name, "<=", str(low + draw.randint(1, 4)))]


def region(draw):
    r = draw.choice([1, 2, 4])
    return draw.choice(
        [
            interval(draw) + interval(draw, "y"),
            [("x^2+y^2", draw.choice(["<=", "<=", "="]), str(r))],
            [("x", ">=", "0"), ("y", ">=", "0"), ("x+y", "<=", str(r))],
            [("y^2", "<=", "x"), ("y", "<=", f"{r}-x")],
            [("x^2", "<=", "y"), ("y", "<=", str(r))],
            [(line(draw), draw.choice(["=", "<=", ">="]), str(r))],
            [("abs(x)+abs(y)", "<=", str(r))],
            [("x", draw.choice("<>"), "0"), ("y", draw.choice("<>"), "0"), ("x+y", "=", str(draw.choice([r, -r])))],
        ]
    )


def smooth(draw):
    a, b = shifted(draw, "x"), shifted(draw, "y")
    return draw.choice([line(draw), line(draw), f"{a}^2+{b}^2", f"{a}*{b}", f"{a}^2-y", f"x+{b}^2", f"{a}^3-y"])


def kinked(draw):
    """Of one variable."""
    a, b, c = shifted(draw, "x"), shifted(draw, "x"), draw.randint(1, 4)
    return draw.choice(
        [f"abs({a})", f"{c}*abs({a})", f"abs(x^2-{c})", f"{a}*abs({b})", f"abs(abs(x)-{c})", f"{a}^2", f"{c}*x"]
    )


def fractional(draw):
    a = shifted(draw, "x")
    return draw.choice(
        [f"{a}^({draw.choice([1, 2, 4, 5])}/3)", f"sqrt({a})", f"sqrt(abs({a}))", f"sqrt({draw.randint(1, 5)}-x^2)"]
    )


def distance(draw):
    return f"sqrt({shifted(draw, 'x')}^2+{shifted(draw, 'y')}^2)"


def moduli(draw):
    return joined(draw, f"abs({shifted(draw, 'x')})", *[kinked(draw) for _ in range(draw.randint(1, 2))]), draw.choice(
        [[], interval(draw)]
    )


def moduli_in_the_plane(draw):
    terms = [f"abs({line(draw)}{draw.choice(['', '-1', '+1'])})" for _ in range(draw.choice([1, 1, 2, 3]))]
    if len(terms) == 1:
        return joined(draw, *terms, smooth(draw)) if draw.random() < 0.6 else terms[0], region(draw)
    return joined(draw, *terms), []


def distances(draw):
    second = draw.choice([line(draw)] * 6 + [distance(draw)])
    f = draw.choice([joined(draw, distance(draw), second), f"({distance(draw)}-1)^2", distance(draw)])
    return f, draw.choice([[], [], region(draw)])


def powers(draw):
    first = fractional(draw)
    f = draw.choice([joined(draw, first, draw.choice(["x", "2*x", "x^2"])), f"{shifted(draw, 'x')}*{first}"])
    return f, draw.choice([[], interval(draw)])


def roots_of_products(draw):
    return draw.choice(["sqrt(x*y)", "sqrt(x*y)+x", "sqrt(x)+sqrt(y)", "x*sqrt(y)"]), region(draw)


def trigonometry(draw):
    ends = sorted(draw.sample([-2, -1, 0, 1, 2, 4], 2))
    box = [("x", ">=", f"{ends[0]}*pi/2"), ("x", "<=", draw.choice([f"{ends[1]}*pi/2", str(ends[1] * 2 + 3)]))]
    if draw.random() < 0.7:
        terms = draw.sample(["sin(x)", "cos(x)", "x/2", "sin(x)^2", "cos(2*x)", "abs(sin(x))", "x"], draw.randint(1, 2))
        return joined(draw, *terms, *(["sin(x)"] if set(terms) <= {"x", "x/2"} else [])), box
    f = draw.choice(["sin(x)+cos(y)", "sin(x)*cos(y)", "sin(x+y)", "sin(x*y)", "y*sin(x)", "cos(x)+y^2"])
    return f, [*box, ("y", ">=", "0"), ("y", "<=", draw.choice(["1", "pi"]))]


def degenerate(draw):
    disc = ("x^2+y^2", "<=", "1")
    relations = draw.choice(
        [
            [disc, ("2*x^2+2*y^2", "<=", "2")],
            [disc, ("(x-2)^2+y^2", "<=", "1")],
            [disc, (draw.choice("xy"), draw.choice(["<=", ">="]), "1")],
            [disc, ("x^2+y^2", ">=", draw.choice("12"))],
            [("x*y", "=", "0"), (draw.choice("xy"), ">=", "0")],
            [("y^2", draw.choice(["=", "<="]), "x^3")],
            [("y", "<=", "(1-x)^3"), ("x", ">=", "0"), ("y", ">=", "0")],
            [("x+y", "<=", "1"), ("x+y", ">=", "1"), ("x", ">=", "0")],
            [("x", ">=", "0"), ("y", ">=", "0"), ("x+y", ">=", "0"), ("x+y", "<=", "2")],
            [("(x-y)^2", draw.choice(["=", "<="]), "0"), ("x", "<=", "1")],
        ]
    )
    return smooth(draw), relations


def constraint_lists(draw):
    extra = [(draw.choice("xy"), draw.choice(["<=", ">="]), str(draw.randint(-1, 2)))]
    return smooth(draw), region(draw) + draw.choice([[], extra])


def typed(draw, relations):
    """In any order and orientation. Where a comma would make two bounds one range, a person would not use it."""
    turned = [
        draw.choice([(a, sign, b), (b, TURNED[sign], a)]) for a, sign, b in draw.sample(relations, len(relations))
    ]
    text, glue = "", draw.choice([", ", ", ", "; ", " and "])
    for before, (left, sign, right) in zip([None, *turned], turned, strict=False):
        is_range = before and "<" in before[1] and "<" in sign and {before[2], left} == {"x", "y"}
        is_range = is_range and not {"x", "y"} & {*before[0], *right}
        text += ("; " if is_range else glue if before else "") + f"{left} {sign} {right}"
    return text


def extrema_of(family):
    def generate(draw):
        f, relations = family(draw)
        goal = draw.choice(["", "min ", "max "])
        text = goal + f + (f" s.t. {typed(draw, relations)}" if relations else "")
        return Problem(family.__name__, "extrema", f, text, {}, tuple(relations))

    return generate


def convexity(draw):
    term = draw.choice([kinked, fractional, distance, smooth])
    f = draw.choice([term(draw), joined(draw, term(draw), term(draw)), f"({term(draw)})^{draw.choice([2, 3])}"])
    options = {"at": {"x": draw.randint(-1, 1), "y": draw.randint(0, 1)}} if draw.random() < 0.4 else {}
    if options:
        options["at"] = {name: value for name, value in options["at"].items() if name in f}
    return Problem("convexity", "hessian", f, f, options)


def weak_conditions(draw):
    keep, values = draw.choice(
        [("a>=0", (0, 0.5, 3)), ("a>0", (0.5, 3)), ("a<=0", (0, -2)), ("a>=1", (1, 2)), ("0<=a<=1", (0, 0.3, 1))]
    )
    f = draw.choice(
        ["a*x^2+y^2", "x^2+a*abs(x)", "(a-1)*x^2+x", "x^4+a*x^2", "x^2+2*a*x*y+y^2", "a*x", "(x-a)^2", "exp(a*x)"]
    )
    task, relations = draw.choice(["hessian", "extrema"]), draw.choice([[], interval(draw)])
    text = f + (f" s.t. {typed(draw, relations)}" if relations else "")
    return Problem("letters", task, f, text, {"keep": keep}, tuple(relations), tuple({"a": a} for a in values))


def hinges(draw):
    parts = [f"max(0, {draw.randint(1, 3)}-({line(draw)})){draw.choice(['', '^2'])}" for _ in range(draw.randint(1, 3))]
    f = "+".join(parts) + draw.choice(["", "", "+(x^2+y^2)/10", "-x/10", "+abs(x-y)"])
    start = {name: draw.choice([0, -1, 0.5, -2.5]) for name in "xy" if name in f.replace("max", "")}
    return Problem("hinges", "solve", f, f, {"x0": start, "iterations": 2})


def lopsided(draw):
    f, low = draw.choice(
        [
            (f"x^2+{draw.randint(2, 60)}/x", draw.choice([0.01, 0.1, 0.5])),
            (f"exp(x)-{draw.randint(2, 9)}*x", draw.choice([-8, -1, 0])),
            (f"x^2*(x-{draw.randint(1, 4)})", draw.choice([0, 0.1])),
            (f"x-{draw.randint(1, 3)}*ln(x)", draw.choice([0.001, 0.1])),
            (f"(x-1)^4+x/{draw.randint(1, 9)}", draw.choice([-20, 0])),
            (f"abs(x-1)+x^2/{draw.randint(3, 9)}", -3),
        ]
    )
    high, accuracy = draw.choice([4, 5, 9, 30]), draw.choice([0.1, 0.01, 0.001])
    kind = draw.choice(["secant", "secant", "parabola", "through", "golden", "bisection", "dichotomous", "newton"])
    start = {"interval": (low, high)}
    if kind in ("through", "newton"):
        start = (
            {"through": (low, draw.choice([1, 2, 3]), high)} if kind == "through" else {"x0": draw.choice([0.6, high])}
        )
    options = {"line_search": kind.replace("through", "parabola"), "accuracy": accuracy, **start}
    return Problem("lopsided", "search", f, f, options)


def near_the_limit(draw):
    """A fixed step within a few percent of the longest that converges."""
    a, c, b = draw.randint(1, 3), draw.randint(1, 3), draw.choice([0, 0, 1, -1])
    largest = a + c + ((a - c) ** 2 + b * b) ** 0.5
    method = draw.choice(["steepest", "momentum", "coordinate", "newton"])
    limit = {"steepest": 2 / largest, "momentum": 3.8 / largest, "coordinate": 1 / max(a, c), "newton": 2}[method]
    step = round(limit * draw.choice([0.9, 0.97, 0.995, 1, 1.005, 1.03, 1.2]), 3)
    f = f"{a}*x^2+{c}*y^2" + (f"{b:+}*x*y" if b else "")
    start = {"x": draw.randint(1, 3), "y": draw.randint(-2, 2)}
    options = {"x0": start, "method": method, "line_search": "fixed", "step": step, "max_iter": 40, "detail": 1}
    return Problem("stability", "solve", f, f, options)


FAMILIES = (
    moduli,
    moduli_in_the_plane,
    distances,
    powers,
    roots_of_products,
    trigonometry,
    degenerate,
    constraint_lists,
)
GENERATORS = [*map(extrema_of, FAMILIES), convexity, weak_conditions, hinges, lopsided, near_the_limit]


def problem(seed):
    return GENERATORS[seed % len(GENERATORS)](Random(seed))
