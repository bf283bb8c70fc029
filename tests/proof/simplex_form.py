"""The standard form, held against the problem."""

from fractions import Fraction

from .simplex_algebra import GE, LE, ONE, M, Tableau, combine, linear, relation
from .simplex_page import formulas, refs, says, subscripted


class Form:
    """The standard form that the rules prescribe, worked out from the problem alone."""

    def __init__(self, page):
        self.flips, self.rows, self.starts = {}, {}, {}
        self.said_negated = []
        self.added = {"slack": [], "surplus": [], "artificial": []}
        for i, (g, sign) in page.rows.items():
            level = -g.get(ONE, 0)
            is_flipped = sign == GE if page.method == "dual" else level < 0 or (level == 0 and sign == GE)
            self.flips[i] = flip = -1 if is_flipped else 1
            row = self.rows[i] = combine((flip, page.split(g) | {ONE: level}))
            if sign != "=":
                is_slack = (sign == LE) != is_flipped
                self.added["slack" if is_slack else "surplus"].append(i)
                row[subscripted("s", i)] = Fraction(1 if is_slack else -1)
        self.columns = [part for x in page.names for part in page.parts(x)]
        for i, row in self.rows.items():
            alone = [x for x in self.columns if row.get(x) == 1 and sum(x in r for r in self.rows.values()) == 1]
            alone = [x for x in alone if x in page.signs]
            if i in self.added["slack"]:
                self.starts[i] = subscripted("s", i)
            elif alone and page.rows[i][1] == "=":
                self.starts[i] = alone[0]
            elif page.method != "basic":
                self.added["artificial"].append(i)
                self.starts[i] = subscripted("a", i)
                row[self.starts[i]] = Fraction(1)
        self.artificials = [subscripted("a", i) for i in self.added["artificial"]]
        self.columns += [subscripted("s", i) for i, (_, sign) in page.rows.items() if sign != "="] + self.artificials
        self.costs = page.split(page.objective)
        if page.method == "big-m":
            self.costs |= dict.fromkeys(self.artificials, -page.sense * M)


def as_equation(row):
    return combine((1, row | {ONE: -row.get(ONE, 0)}))


@says("^§Standard form")
def _begin(page):
    form = page.form = Form(page)
    page.tableau = Tableau(form.columns, list(form.starts.values()), list(form.rows.values()), form.costs, page.sense)


@says("difference of two.*?<fs>", "we put <fs>")
def _substitutions(page, text):
    for each in formulas(text):
        x, parts = each.split(" = ")
        page.same(linear(parts), page.parts(x))


@says("<fs> cannot be positive")
def _not_positive(page, text):
    page.check(all(page.signs.get(x) == -1 for x in formulas(text)))


@says(r"multiply (?:constraints? )?<refs> by \$-1\$(?:, which turns \$\\ge\$ into \$\\le\$)?")
def _negated(page, which):
    # The rows may be named in two sentences, for two reasons, so they are checked with the equations.
    page.form.said_negated += refs(which)


@says("(slack|surplus) variables? <fs> (?:to|from) <refs>")
def _slacks(page, kind, names, which):
    page.same(refs(which), page.form.added[kind])
    page.same(formulas(names), [subscripted("s", i) for i in refs(which)])


@says("<refs> ha(?:s|ve) no variable.*artificial variables? <fs>")
def _artificials(page, which, names):
    page.same((refs(which), formulas(names)), (page.form.added["artificial"], page.form.artificials))


@says(r"<f> is in <refs> alone, with the coefficient \$1\$")
def _starter(page, name, which):
    page.same(name, page.form.starts[refs(which)[0]])


@says(r"to (max|min)imize <f> subject to ((?:\$[^$]+\$,? ?)+)")
def _standard_form(page, goal, objective, rows):
    page.same(1 if goal == "max" else -1, page.sense)
    page.same(sorted(page.form.said_negated), [i for i, flip in page.form.flips.items() if flip < 0])
    page.same(linear(objective.removeprefix(f"{page.letter} = ")), page.form.costs)
    page.same([relation(row) for row in formulas(rows)], [(as_equation(row), "=") for row in page.form.rows.values()])
