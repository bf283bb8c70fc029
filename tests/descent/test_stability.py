"""Whether a fixed step converges, under --analysis. Each limit is 2/f″ at the minimum."""

import pytest

from stepsolver import solve

from ..support import prose


@pytest.mark.parametrize(
    ("f", "x0", "step", "options", "said"),
    [
        ("x^4 + x^2", "1", "0.1", {"iterations": 8}, "2/|f″| = 1. The step 0.1 is below this"),
        ("e^x - x", "0.1", "2.5", {}, "2/|f″| = 2. The step 2.5 is longer"),
        ("x^2 + 5y^2", "4,-1", "0.2", {}, "The step 0.2 is not below this"),
        # f′ = 3x² − 3 is positive to the left of −1.
        ("x^3 - 3x", "-2", "0.01", {}, "no zero to the left of x₃"),
        ("x^2 + 2y^2", "2,1", "0.1", {"unit_direction": True}, "every move has the length 0.1"),
        # The factor 1.2 acts on y alone.
        ("x^2 - y^2", "2,0", "0.1", {}, "converges from this start"),
        ("x^2 - y^2", "2,1", "0.1", {}, "does not converge from this start"),
    ],
)
def test_the_verdict_on_a_step(f, x0, step, options, said):
    assert said in prose(solve(f, x0, line_search="fixed", step=step, analysis=True, **{"iterations": 3} | options))
