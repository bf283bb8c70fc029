"""The problems that are a click away. The page opens on the first, and each task on the first of its own."""

from typing import NamedTuple
from urllib.parse import urlencode


class Example(NamedTuple):
    title: str
    task: str
    query: str


def _example(title: str, task: str, f: str, **options: str) -> Example:
    return Example(title, task, urlencode(({} if task == "solve" else {"task": task}) | {"f": f, **options}))


_SCRIPT = """\
grad f(X0) = (12, 18)
t0 = 13/62
X1 = (3.484, -0.774)
grad f(X1) = (6.968, -4.644)
S1 = (6.968, -4.644)
t1 = 0.310
X2 = (5.644, -2.214)"""

EXAMPLES = (
    _example("Steepest descent", "solve", "x1-x2+2*x1**2+2*x1*x2+x2**2", x0="0,0"),
    _example("A narrow valley", "solve", "x^2 + 10y^2", x0="10,1", iterations="6"),
    _example("Rosenbrock by BFGS", "solve", "100(y - x^2)^2 + (1 - x)^2", x0="-1.2,1", method="bfgs", detail="2"),
    _example("Pattern search", "solve", "x1^2 + x1 + 2x2^2", x0="1,2", method="hooke-jeeves"),
    _example("Golden section", "search", "x^2 - 4x + e^x", interval="0,2", iterations="4"),
    _example("A directional derivative", "gradient", "25x^2 + y^2", at="1,4", direction="3,4"),
    _example("Convex or not", "hessian", "x^4 + x^2 + xy + y^2"),
    _example("Lagrange multipliers", "extrema", "x + 2y", subject_to="x^2 + y^2 = 5"),
    _example("KKT conditions", "extrema", "min (x - 2)^2 + (y - 1)^2", subject_to="y >= x^2\nx + y <= 2"),
    _example("Saddle points", "extrema", "x^3 - 3x + y^3 - 3y"),
    _example("Exterior penalty", "penalty", "min (x - 2)^2 + (y - 1)^2", subject_to="x + y <= 2"),
    _example("Logarithmic barrier", "penalty", "min x - 2y", subject_to="y^2 <= x + 1\ny >= 0", method="barrier"),
    _example("A dual problem", "dual", "min x^2 + 2y^2", subject_to="x + y >= 3"),
    _example(
        "A linear program", "simplex", "max 3x1 + 5x2", subject_to="x1 <= 4\n2x2 <= 12\n3x1 + 2x2 <= 18\nx1, x2 >= 0"
    ),
    _example("Divergence and curl", "field", "x^2 y, y z, x z^2"),
    _example("A sign slip", "check", "x1^2 + 3x2^2", x0="6,3", iterations="2", work=_SCRIPT),
)
