"""simplex against the README's command."""

from ..linear.test_cases import WYNDOR, dense
from ..support import NOTES_A, STEPSOLVE

TWO_PHASES = "min 4x + y s.t. 3x + y = 3, 4x + 3y >= 6, x + 2y <= 4, x, y >= 0"
# The arguments, and the target.
PROBLEMS = {
    "Simplex, textbook": ([WYNDOR], 1.5),
    "Simplex, two phases and sensitivity": ([TWO_PHASES, "--sensitivity"], 1.5),
    "Simplex, 20 by 20 with sensitivity": ([dense(20), "--sensitivity"], 5),
}


def measures(medians):
    commands = {name: [*STEPSOLVE, "simplex", *arguments] for name, (arguments, _) in PROBLEMS.items()}
    seconds = medians(commands | {"README": [*STEPSOLVE, NOTES_A, "--x0", "0,0"]}, 5)[0]
    return [
        (f"{name} ÷ README command", seconds[name] / seconds["README"], "≤", most)
        for name, (_, most) in PROBLEMS.items()
    ]
