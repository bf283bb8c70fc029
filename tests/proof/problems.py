"""Random problems, and the pages that stepsolver writes for them."""

import re
from fractions import Fraction
from random import Random
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

import stepsolver

from .reader import proofread
from .tally import Tally

_TRIES = 200


class Problem(NamedTuple):
    command: str
    f: str
    options: dict

    def __str__(self):
        return f"stepsolver.{self.command}({self.f!r}, **{self.options!r})"

    def page(self):
        return getattr(stepsolver, self.command)(self.f, **self.options).render("latex")

    def proofread(self):
        try:
            page = self.page()
        except stepsolver.StepsolverError:
            return Tally(problems=1, refused=1)
        places, draw = int(self.options.get("places", 4)), Random(page)
        letters = [re.search("[a-z]+", condition)[0] for condition in self.options.get("keep", ())]
        samples = [
            {"\\" * (len(x) > 1) + x: Fraction(draw.randint(-60, 90), 53) * 4 ** draw.randint(0, 4) for x in letters}
            for _ in range(_TRIES)
        ]
        return proofread(page, samples, places)


def _one_of(words):
    return st.sampled_from(words.split())


_SIZES = _one_of("1 2 3 1 2 4 5 10 (1/2) (2/3) (7/4) 0.5 0.1 1.25 2.718 100 2 3 sqrt(2) pi e")
_COORDINATES = _one_of(
    "1 2 -1 0 3 -2 1 2 5 1/2 -1/3 7/5 0.5 -1.2 2.25 0.001 -0.37 40 1 0 sqrt(2) pi/2 -sqrt(3)/2 ln(3) 1+sqrt(5)"
)
_VARIABLES = _one_of("x,y x1,x2 x x,y x,y,z x1,x2,x3 x1,x2 t u,v s,t theta x1 a,b x1,x2,x3,x4 x1,x2,x3,x4,x5")
_QUADRATIC = "{u}*{v} {u} {v} 1 {u}^2 ({u}-{v})^2 ({u}+{c})^2"
_POLYNOMIAL = "{u}^4 {u}^3 {u}^2*{v} ({u}-{c})^4 ({v}-{u}^2)^2 {u}*{v} {u} {u}^2*{v}^2 (-{u})^3 {u}*(-{v})"
_OTHER = (
    "exp({u}) exp(-{u}*{v}) exp({u}/{c}-{v}) {u}*exp(-{u}^2) ln(1+{u}^2) ln({u}) {u}*ln({u}) ln({u}+{v}+{c}) "
    "sqrt(1+{u}^2) sqrt({u}) sqrt({u}^2+{v}^2) sin({u}) cos({u}+{v}) sin({u})^2 {v}*cos({c}*{u}) sin(pi*{u}) "
    "abs({u}-{c}) abs({u})^3 1/{u} {u}/(1+{v}^2) ({u}-{v})/({c}+{u}^2) {u}^(4/3) {u}^(1/3) {u}^(-2) {u}^1.5 2^{u} "
    "{u}^{v} atan({u}) cosh({u}) tanh({u}-{v}) tan({u}/4) asinh({u}) sqrt(2)*{u}"
)
_NUMERICAL = "golden parabola fibonacci dichotomous halving bisection secant"
_VARIANTS = {"cg": {"beta": "polak-ribiere hestenes-stiefel"}, "newton": {"fallback": "gradient reverse"}}
_SCHEDULES = "1/(k+1) (1/2)^k 0.3/(k+2) 1/sqrt(k+4) 0.1*0.9^k"
_CONSTANTS = {
    "marquardt": {"damping": "1 0.01 100"},
    "momentum": {"momentum": "1/2 0.8"},
    "adam": {"beta1": "1/2 0", "beta2": "0.99", "epsilon": "0 0.001"},
}
_FIELD = "{u}*{v} {u}^2 {u} {u}^2*{v} sin({u}) {v}*cos({u}) exp(-{u})*{v} 1/{u} {u}^2*sin({v})^2 ln({u}) sqrt({u})"


@st.composite
def _terms(draw, shapes, variables):
    text = ""
    for _ in range(draw(st.integers(1, 3))):
        u, v = (draw(st.permutations(variables)) * 2)[:2]
        term, size = draw(_one_of(shapes)).format(u=u, v=v, c=draw(_SIZES)), draw(_SIZES)
        text += f" {draw(_one_of('+ - +'))} " + (term if size == "1" else f"{size}*{term}")
    return text


@st.composite
def _function(draw, variables, shapes):
    """Mostly a bowl with other terms added, so that most runs go somewhere."""
    signs, degrees = _one_of("+ + + + + + + -"), _one_of("2" if shapes == _QUADRATIC else "2 2 4")
    bowl = [f"{draw(signs)} {draw(_SIZES)}*{x}^{draw(degrees)}" for x in variables]
    parts = draw(st.permutations([" " + " ".join(bowl), draw(_terms(shapes, variables))]))
    return "".join(parts).replace(" 1*", " ").removeprefix(" +").strip()


def _point(size, coordinates=_COORDINATES):
    return st.lists(coordinates, min_size=size, max_size=size).map(",".join)


def _some(draw, odds, **choices):
    """Each option with one chance in `odds`."""
    chance = st.sampled_from([False] * (odds - 1) + [True])
    return {name: draw(_one_of(words)) if words else True for name, words in choices.items() if draw(chance)}


def _notations(variables):
    return _one_of("tuple column superscript transpose" + " ij" * (len(variables) <= 3))


def _display(draw):
    return _some(draw, 3, numbers="exact decimal", places="1 2 3 6 9")


def _differences(draw):
    options = _some(draw, 5, gradient="forward central")
    return options and options | _some(draw, 2, delta="0.1 0.001 1/3")


def _search(draw, search):
    if search == "parabola" and (through := _some(draw, 3, through="0,1,2 0,0.1,1/2")):
        return through
    if search == "fibonacci" and (count := _some(draw, 2, evaluations="4 5 8")):
        return count | _some(draw, 2, interval="0,1 0,3")
    if search in _NUMERICAL.split():
        return _some(draw, 2, accuracy="0.1 0.01" + " 5%" * (search != "parabola")) | (
            _some(draw, 4, interval="0,1 0,3 0.1,1/2") or _some(draw, 3, step="0.1 1/3 2")
        )
    if search == "wolfe":
        return _some(draw, 3, step="2 0.01", c1="0.25 1/3", c2="1/2 0.4") | (
            {"strong": True} if draw(st.booleans()) else {}
        )
    if search == "armijo":
        return _some(draw, 3, step="2 0.3", shrink="0.1 2/3", c1="0.25 1/3")
    return (
        _some(draw, 2, step=f"0.1 1/4 0.01 1/3 {_SCHEDULES}") if search == "fixed" else _some(draw, 5, root="nearest")
    )


@st.composite
def descents(draw):
    variables = draw(_VARIABLES).split(",")
    shapes = draw(st.sampled_from([_QUADRATIC, _POLYNOMIAL, _OTHER]))
    f = draw(_function(variables, shapes))
    search = draw(_one_of("exact " * 6 + "armijo wolfe fixed fixed fixed " + _NUMERICAL))
    options = {
        "x0": draw(_point(len(variables))),
        "method": draw(_one_of("steepest cg newton dfp bfgs " * 2 + "coordinate marquardt momentum adam sr1 sr1")),
        "line_search": search,
        "notation": draw(_notations(variables)),
        draw(_one_of("iterations max_iter")): draw(st.sampled_from([2, 1, 3, 2])),
    }
    options |= _search(draw, search) | _display(draw) | _differences(draw)
    formula = shapes == _QUADRATIC and search == "exact" and "gradient" not in options
    options["style"] = draw(_one_of("chain " * ("gradient" not in options) + "substitute" + " quadratic" * formula))
    options |= _some(draw, 5, maximize="", unit_direction="", scale="", analysis="", round="1 2 3 6")
    options |= _some(draw, 12, symbols="step=mu,direction=d point=Z,gradient=G line=psi,hessian=Q", detail="1")
    # These pairs are refused.
    if options.get("numbers") == "exact":
        options.pop("round", None)
    options |= _some(draw, 2, **_CONSTANTS.get(options["method"], {}))
    options |= _some(draw, 2, **_VARIANTS.get(options["method"], {}))
    if "fallback" in options and search == "exact" and not formula and "unit_direction" not in options:
        del options["line_search"]
    if options["method"] != "adam" and not draw(st.integers(0, 9)):
        options["direction"] = draw(_point(len(variables)))
    if options["method"] == "newton" or options["method"] in (*_CONSTANTS, "coordinate"):
        options.pop("scale", None)
    options |= _stop(draw, shapes)
    return Problem("solve", f"-({f})" if "maximize" in options and draw(st.integers(0, 3)) < 3 else f, options)


def _stop(draw, shapes):
    stop = _some(draw, 2, stop="value step gradient relative-step" + " error" * (shapes == _QUADRATIC))
    return stop and stop | {"tol": draw(_one_of("0.05 0.5 0.001 1/3"))}


@st.composite
def in_turns(draw):
    """Hooke-Jeeves, Powell and stochastic steps, each of which takes only some of the options."""
    variables, method = draw(_VARIABLES).split(","), draw(_one_of("hooke-jeeves powell sgd"))
    shapes = draw(st.sampled_from([_QUADRATIC, _POLYNOMIAL, _OTHER]))
    f = draw(_function(variables, shapes))
    options = {"x0": draw(_point(len(variables))), "method": method, "notation": draw(_notations(variables))}
    options[draw(_one_of("iterations max_iter"))] = draw(st.sampled_from([2, 4, 5, 7]))
    options |= _display(draw) | _some(draw, 5, maximize="", detail="1")
    if method == "hooke-jeeves":
        each = draw(_point(len(variables), _one_of("1 1/2 0.2 2")))
        options |= _some(draw, 2, step=f"1/2 0.3 2 {each}", tol="0.3 0.001") | _some(
            draw, 4, no_pattern="", shrink="0.1"
        )
    else:
        options |= _stop(draw, shapes) | _some(draw, 6, unit_direction="", analysis="")
        options |= {} if options.get("numbers") == "exact" else _some(draw, 6, round="1 2 3")
    if method == "powell":
        options |= _some(draw, 4, line_search=_NUMERICAL, direction=draw(_point(len(variables))))
    if method == "sgd":
        options |= _some(draw, 2, step=f"1/4 0.05 {_SCHEDULES}", order="2,1 1,1,2")
    return Problem("solve", f"-({f})" if "maximize" in options else f, options)


@st.composite
def lettered(draw):
    variables, search = draw(_one_of("x,y x1,x2 x x,y,z x,y")).split(","), draw(_one_of("exact fixed exact"))
    shapes = _QUADRATIC if search == "exact" else draw(st.sampled_from([_QUADRATIC, _POLYNOMIAL, _OTHER]))
    f, start = draw(_function(variables, shapes)), draw(_point(len(variables), _one_of("1 2 -1 0 3 1/2 sqrt(2)")))
    options = {"line_search": search, "iterations": draw(st.sampled_from([1, 2, 1, 3])), "keep": []}
    for place in draw(st.sets(_one_of("coefficient start step"), min_size=1, max_size=2)):
        if place == "coefficient":
            f += draw(_one_of("+gamma*{u}^2 -gamma*{u}*{v} +gamma*{u} +{v}^2/gamma")).format(
                u=variables[0], v=variables[-1]
            )
            options["keep"].append(draw(_one_of("gamma gamma>0 0<gamma<1 gamma>=2 gamma!=1")))
        elif place == "step" and search == "fixed":
            options |= {"step": draw(_one_of("t t/2 1/t")), "keep": [*options["keep"], draw(_one_of("t t>0"))]}
        elif "p" not in start:
            start = ",".join([draw(_one_of("p 2p p+1 -p")), *start.split(",")[1:]])
            options["keep"].append(draw(_one_of("p p>0 p<0")))
    options |= {
        "x0": start,
        "method": draw(
            _one_of("steepest steepest cg newton dfp bfgs coordinate momentum sr1" + " powell" * (search == "exact"))
        ),
    }
    options["notation"] = draw(_one_of("tuple column ij superscript transpose"))
    options["style"] = draw(_one_of("chain substitute quadratic" if search == "exact" else "chain"))
    return Problem("solve", f, options | _some(draw, 2, analysis="") | _some(draw, 6, unit_direction="", maximize=""))


_COMPACT = (
    r"\sum_{i=1}^{n} (w p_i + b - q_i)^2",
    r"\frac{1}{2n}\sum_{i=1}^{n} (q_i - w p_i)^2 + <c>*w^2",
    r"\sum_{i=1}^{n} \ln(1 + e^{-q_i (w p_i + b)}) + <c>*b^2",
    r"\sum_{i=1}^{n} \max(0, 1 - q_i w p_i) + <c>*w^2",
    r"\sum_{i=1}^{2} i (x_i - <c>)^4",
    r"-\frac1n \sum_i \ln\sigma(q_i w p_i) + <c>*w^2",
    r"<c>*\|Ax - r\|^2",
    r"\frac12 x^T Q x - <c>*r^T x",
    r"(x - r)^T Q (x - r) + <c>*\|x\|^2",
    "u*max(0, u - 1) + (u - 1)*min(u, 1) + <c>*v^2",
    "max(u^2, <c>*u - 1) + v^2",
    "min(u^2 + 1, (u - <c>)^2) + max(0, v)^2 + v^2",
    r"\begin{cases} u^2 & u \le 1 \\ 2u - 1 & \text{otherwise} \end{cases} + <c>*(u - v)^2",
    r"\begin{cases} -u & u < 0 \\ <c>*u^2 & 0 \le u < 2 \\ u^3 & u \ge 2 \end{cases}",
)


@st.composite
def compact(draw):
    """Sums over data, matrix formulas and functions in pieces."""
    f, numbers = draw(st.sampled_from(_COMPACT)), _one_of("1 2 -1 0 3 1/2 -1.5 4")
    size = 2 if re.search(r"x_|x\b(?!\()|[bv]", f.replace("\\begin", "").replace("max", "")) else 1
    shapes = {"p": 3, "q": 3} if "p_i" in f else {"r": 2} if re.search(r"\br\b", f) else {}
    data = {name: f"[{draw(_point(count, numbers))}]" for name, count in shapes.items()}
    data |= {name: f"[[3,{draw(numbers)}],[{draw(numbers)},5]]" for name in "AQ" if name in f}
    options = {"let": data, "notation": draw(_one_of("tuple column ij transpose"))} | _display(draw)
    f, point = f.replace("<c>", draw(_SIZES)), draw(_point(size, numbers))
    if not draw(st.integers(0, 4)):
        return Problem("gradient", f, options | {"at": point})
    options |= {"x0": point, "iterations": 2, "method": draw(_one_of("steepest steepest cg newton bfgs momentum"))}
    options |= {"line_search": draw(_one_of("exact exact fixed armijo")), "style": draw(_one_of("chain substitute"))}
    if "sum" in f and not draw(st.integers(0, 2)):
        options |= {"method": "sgd", "line_search": "fixed", "iterations": 4}
    return Problem("solve", f, options)


@st.composite
def searches(draw):
    x = draw(_one_of("x t"))
    # The last term makes most of them fall from 0, where the search starts.
    f = draw(_function([x], draw(st.sampled_from([_QUADRATIC, _POLYNOMIAL, _OTHER])))) + f" - 7*{x}"
    search = draw(_one_of(_NUMERICAL + " newton"))
    options = {"line_search": search} | ({"x0": draw(_COORDINATES)} if search == "newton" else _search(draw, search))
    if not {"interval", "through"} & set(options) and draw(st.booleans()):
        options["x0"] = draw(_COORDINATES)
    options |= _display(draw) | _some(draw, 5, maximize="") | _some(draw, 2, iterations="1 2 3")
    return Problem("search", f"-({f})" if "maximize" in options else f, options)


@st.composite
def gradients(draw):
    variables = draw(_VARIABLES).split(",")
    f = draw(_function(variables, draw(st.sampled_from([_POLYNOMIAL, _OTHER]))))
    options = {"at": draw(_point(len(variables))), "notation": draw(_notations(variables))}
    if draw(st.booleans()):
        options["direction"] = draw(_point(len(variables)))
    return Problem("gradient", f, options | _display(draw) | _differences(draw))


@st.composite
def fields(draw):
    coords, variables = draw(_one_of("cartesian:x,y,z cylindrical:r,theta,z spherical:r,theta,phi")).split(":")
    parts = [draw(_terms(_FIELD, variables.split(","))) for _ in range(draw(st.sampled_from([1, 3])))]
    if len(parts) == 3 and draw(st.booleans()):
        parts[draw(st.integers(0, 2))] = "0"
    options = {"coords": coords}
    if draw(st.booleans()):
        options["at"] = draw(_point(3, _one_of("1 2 1/2 pi/3 0.7 pi/4 3")))
    return Problem("field", ", ".join(part.removeprefix(" +").strip() for part in parts), options)


PROBLEMS = st.sampled_from(
    [descents()] * 9 + [in_turns()] * 3 + [lettered()] * 2 + [compact(), searches(), searches(), gradients(), fields()]
).flatmap(lambda kind: kind)
# Hypothesis follows each fresh example with several near copies, so only one in so many is kept.
_STRIDE = 5


def draw_problems(count, start):
    problems = []

    @seed(start)
    @settings(
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        max_examples=count * _STRIDE,
        phases=[Phase.generate],
    )
    @given(PROBLEMS)
    def collect(problem):
        problems.append(problem)

    collect()
    return problems[::_STRIDE]
