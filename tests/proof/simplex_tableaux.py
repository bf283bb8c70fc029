"""The tableaux, and the pivots between them."""

import re
from dataclasses import replace

from .simplex_algebra import ONE, M, at, combine, is_artificial, items, linear, number, relation
from .simplex_form import as_equation
from .simplex_page import formulas, refs, says, subscripted


@says("by minimizing <f>")
def _phase_one(page, text):
    costs = dict.fromkeys(page.form.artificials, 1)
    page.same(linear(text.split(" = ")[1]), costs)
    page.tableau, page.is_phase_one = replace(page.tableau, costs=costs, sense=-1), True


@says("^§Phase 2")
def _phase_two(page):
    page.check(page.tableau.is_feasible() and _next_pivot(page) is None, "phase 1 is not over")
    page.is_phase_one, page.is_cycling, page.bases = False, False, []
    page.tableau = replace(page.tableau, costs=page.form.costs, sense=page.sense)


@says(r"(?:ended with|Now) \$w = 0\$")
def _no_infeasibility(page):
    page.check(page.tableau.is_feasible())


@says(r"rows? of <fs> (?:is|are) \$0\$ outside")
def _empty_rows(page, names):
    for name in formulas(names):
        page.check(all(map(is_artificial, page.tableau.row(name))))


@says("<refs> follows? from the others")
def _redundant(page, which):
    page.same({subscripted("a", i) for i in refs(which)}, set(filter(is_artificial, page.tableau.basis)))


@says("drop the artificial variables?(?:, but keep the columns? of <fs>)?")
def _drop(page, kept):
    old = page.tableau
    columns, basis = old.real() + formulas(kept), [x for x in old.basis if not is_artificial(x)]
    rows = [{x: a for x, a in old.row(name).items() if x in (*columns, ONE)} for name in basis]
    page.tableau = replace(old, columns=columns, basis=basis, rows=rows)


def _letter(page):
    return "w" if page.is_phase_one else page.letter


def printed_costs(page, costs=None):
    """The row of reduced costs with the sign that this layout gives it."""
    return combine((-1 if page.layout == "cj-zj" else 1, page.tableau.top(costs)))


def _improving_sign(page):
    return "positive" if (page.tableau.sense > 0) == (page.layout == "cj-zj") else "negative"


@says("top row is the equation <f>")
def _top_row(page, text):
    page.same(relation(text), (as_equation(page.tableau.top()) | {_letter(page): 1}, "="))


@says("As we (max|min)imize")
def _goal(page, goal):
    page.same(1 if goal == "max" else -1, page.tableau.sense)


@says(
    "variable with an? (negative|positive) (?:entry|multiple)",
    "(?:most|largest) (negative|positive) entry",
    "while no entry .*? is (negative|positive)",
)
def _sign(page, word):
    page.same(word, _improving_sign(page))


def _entering(page):
    gains = {x: gain for x, gain in page.tableau.gains().items() if gain > 0}
    if page.rule == "bland" or page.is_cycling:
        first = page.tableau.helpful() if page.method == "big-m" else []
        return next(iter([*first, *gains]), None)
    return max(gains, key=gains.get, default=None)


def _dual_leaving(page):
    values = page.tableau.column(ONE)
    negative = [x for x in page.tableau.columns if values.get(x, 0) < 0]
    if page.rule == "bland" or page.is_cycling:
        return next(iter(negative), None)
    return min(negative, key=values.get, default=None)


def _ratios(page):
    """The top and bottom of each ratio, under the variable that it would choose."""
    tableau = page.tableau
    if page.method == "dual":
        leaving, top = _dual_leaving(page), tableau.top()
        row = tableau.row(leaving) if leaving else {}
        return {x: (abs(top.get(x, 0)), -row[x]) for x in tableau.columns if row.get(x, 0) < 0}
    return {x: (tableau.row(x).get(ONE, 0), a) for x, a in tableau.column(_entering(page)).items() if a > 0}


def _least(page):
    ratios = {x: top / bottom for x, (top, bottom) in _ratios(page).items()}
    return [x for x in page.tableau.columns if x in ratios and ratios[x] == min(ratios.values())]


def _exchanges_next(page):
    """Whether phase 1 has only to pivot out artificials at 0. Once that has begun, the w-row no longer matters."""
    return page.is_phase_one and (page.is_exchanging or not _entering(page)) and page.tableau.is_feasible()


def _choice(page):
    """The leaving and the entering variable, with None for one that the rule does not find."""
    tableau, least = page.tableau, next(iter(_least(page)), None)
    if page.method == "dual":
        return _dual_leaving(page), least
    if _exchanges_next(page):
        stuck = filter(is_artificial, tableau.basis)
        return next(((a, x) for a in stuck for x in tableau.real() if x in tableau.row(a)), (None, None))
    return least, _entering(page)


def _next_pivot(page):
    choice = _choice(page)
    return choice if all(choice) else None


def _pivot(page, leaving, entering):
    page.same((leaving, entering), _next_pivot(page))
    page.is_exchanging = _exchanges_next(page)
    page.bases.append(set(page.tableau.basis))
    page.tableau, page.pivots = page.tableau.pivoted(leaving, entering), page.pivots + 1
    if set(page.tableau.basis) in page.bases and not page.is_cycling:
        # The number of the first pivot under Bland's rule.
        page.is_cycling = page.pivots + 1


@says(r"^§Pivots? (\d+)")
def _pivot_heading(page, count):
    page.same(int(count), page.pivots + 1)
    page.is_pivot_due = True


@says("is cycling")
def _cycling(page):
    page.same(page.is_cycling, page.pivots + 1)


@says("(?:most negative|largest positive) entry .*?is <f>")
def _best_entry(page, text):
    gains = page.tableau.gains()
    page.same(number(text), printed_costs(page).get(max(gains, key=gains.get)))


@says("most negative value is <f>")
def _worst_value(page, text):
    page.same(number(text), min(page.tableau.column(ONE).values()))


@says("variables that have it")
def _tied_choice(page):
    if page.method == "dual":
        values = [-value for value in page.tableau.column(ONE).values()]
    else:
        values = list(page.tableau.gains().values())
    page.check(values.count(max(values)) > 1)


@says("<f> (?:would enter|enters)", "is <f>, so it (?:would enter|enters)", "exchange it for <f>")
def _enters(page, name):
    page.same(name, _choice(page)[1])


@says("<f> leaves?", "is <f>, so it leaves", "artificial variable <f> is still in the basis")
def _leaves(page, text):
    name, _, value = text.partition(" = ")
    page.same(name, _choice(page)[0])
    if value:
        page.same(number(value), page.tableau.row(name).get(ONE, 0))


@says("positive entr(?:y only|ies) in the rows? of <fs>", "negative entr(?:y only|ies) under <fs>")
def _candidates(page, names):
    page.same(formulas(names), list(_ratios(page)))


@says("with the ratio <f>", "Dividing .* gives <f>")
def _ratio_test(page, text):
    right = list(_ratios(page).values())
    sides = [items(side.removeprefix(r"\min")) for side in text.split(" = ")]
    first, middle, last = sides[0], sides[1:-1], sides[-1]
    page.same([tuple(map(number, re.findall(r"\{(.*?)\}", ratio))) for ratio in first], right)
    for side in middle:
        page.same([number(ratio) for ratio in side], [top / bottom for top, bottom in right])
    page.same(number(last[0]), min(top / bottom for top, bottom in right))


@says("(?:rows|columns) of <fs> tie")
def _tie(page, names):
    page.same(sorted(formulas(names)), sorted(_least(page)))


@says(r"The other(s?) stays? in the basis at \$0\$")
def _others(page, plural):
    page.check(len(_least(page)) > 2 if plural else len(_least(page)) == 2)


@says("pivot is degenerate", "point does not move")
def _standing_still(page):
    page.check(ONE not in page.tableau.row(_choice(page)[0]))


@says("pivot is <f>")
def _pivot_entry(page, text):
    leaving, entering = _choice(page)
    page.same(number(text), page.tableau.row(leaving)[entering])


@says("row operations? (?:is|are) (.*)", "(no row operation)")
def _row_operations(page, text):
    def numbered(tableau):
        rows = {subscripted("R", i): row for i, row in enumerate(tableau.rows, 1)}
        return rows | ({"R_0": tableau.top()} if page.layout == "z-row" else {})

    rows = numbered(page.tableau)
    for operation in formulas(text):
        target, result = operation.split(r" \to ")
        rows[target] = combine(*[(a, rows[name]) for name, a in linear(result).items()])
    page.same(rows, numbered(page.tableau.pivoted(*_choice(page))))


@says(r"exchange (\$.*), which keeps")
def _exchanges(page, text):
    names, before = formulas(text), page.tableau.column(ONE)
    for leaving, entering in zip(names[::2], names[1::2], strict=True):
        page.check(is_artificial(leaving) and entering in page.tableau.row(leaving))
        page.tableau = page.tableau.pivoted(leaving, entering)
    page.same(page.tableau.column(ONE), before)
    page.check(max(page.tableau.gains().values()) <= 0, "the tableau is no longer optimal")


def read_tableau(page, header, rows):
    if page.is_pivot_due:
        page.check(page.bracket, "no pivot was marked")
        _pivot(page, *page.bracket)
    page.is_pivot_due, page.bracket = False, None
    tableau = page.tableau
    top, costs = tableau.top(), {x: a for x, a in tableau.costs.items() if x != ONE}
    right = [(x, row | {"c_B": costs.get(x, 0)}) for x, row in zip(tableau.basis, tableau.rows, strict=True)]
    blank = {"c_B": None, ONE: None}
    if page.layout == "z-row":
        right, heads = [(_letter(page), top), *right], [*tableau.columns, ONE]
    else:
        last = "c_j - z_j" if page.layout == "cj-zj" else "z_j - c_j"
        under = [("z_j", combine((1, top), (1, costs)) | {"c_B": None}), (last, printed_costs(page) | blank)]
        right, heads = [("c_j", costs | blank), *right, *under], ["c_B", *tableau.columns, ONE]
    page.same([ONE if head == "Value" else head.strip("$") for head in header[1:]], heads)
    page.same([row[0].strip("$") for row in rows], [name for name, _ in right])
    for (name, row), (_, *cells) in zip(right, rows, strict=True):
        for head, cell in zip(heads, cells, strict=True):
            if "[" in cell:
                page.check(not page.bracket, "two pivots are marked")
                page.bracket = name, head
                page.same(page.bracket, _next_pivot(page))
            value = number(cell.strip("$[]")) if cell else None
            page.check(value == row.get(head, 0), f"{cell} in row {name} under {head} does not follow")


def read_outcomes(page, header, rows):
    """The pivots that are not worked in full."""
    page.is_pivot_due = False
    for count, entering, leaving, *value in rows:
        _pivot(page, leaving.strip("$"), entering.strip("$"))
        page.same(int(count), page.pivots)
        z = page.tableau.top().get(ONE, 0)
        multiple = -page.sense * sum(a for x, a in page.tableau.column(ONE).items() if is_artificial(x))
        page.same_cells(value, [multiple, z - multiple * M] if len(value) == 2 else [z])


@says("This gives <f>,? with <f>")
def _reached(page, point, value):
    names, values = point.split(" = ")
    basic = page.tableau.column(ONE)
    page.same(items(names), page.names)
    page.same([number(item) for item in items(values)], [at(page.parts(x), basic) for x in page.names])
    page.same(relation(value), (combine((1, {_letter(page): 1, ONE: -page.tableau.top().get(ONE, 0)})), "="))


@says("The point is not feasible")
def _not_feasible(page):
    basic = page.tableau.column(ONE)
    page.check(not page.allows({x: at(page.parts(x), basic) for x in page.names} | {ONE: 1}), "the point is feasible")


@says(r"(?<!while )[Nn]o entry of .*? (?:is|has an?) (negative|positive)( multiple)?")
def _none_improves(page, word, is_multiple):
    page.same(word, _improving_sign(page))
    page.check(not page.tableau.helpful() if is_multiple else max(page.tableau.gains().values()) <= 0)


@says("so the tableau is optimal", "hence optimal")
def _optimal(page):
    page.check(page.tableau.is_feasible() and max(page.tableau.gains().values()) <= 0)
    page.same(page.tableau.top().get(ONE, 0), page.best)


@says("Yet <fs>")
def _yet(page, text):
    values = {x: number(value) for x, value in (each.split(" = ") for each in formulas(text))}
    page.same(values, {x: value for x, value in page.tableau.column(ONE).items() if is_artificial(x)})


@says("column of <f> has no positive entry")
def _unlimited(page, name):
    page.same((None, name), _choice(page))


@says("value of <f> is negative, but its row has no negative")
def _hopeless(page, name):
    page.same((name, None), _choice(page))


@says("row says that <f>")
def _row_equation(page, text):
    page.same(relation(text), (as_equation(page.tableau.row(_dual_leaving(page))), "="))


@says(r"since <fs> (?:is|are) in the basis at \$0\$")
def _degenerate(page, names):
    # Under big M the artificial variable of a redundant row stays at 0, and need not be named.
    zeros = set(page.tableau.basis) - set(page.tableau.column(ONE))
    page.check({x for x in zeros if not is_artificial(x)} <= set(formulas(names)) <= zeros)


@says("last basis is degenerate")
def _degenerate_basis(page):
    page.check(len(page.tableau.column(ONE)) < len(page.form.rows))


def _level_columns(page):
    """Those outside the basis that leave z as it is: the twins of basic free variables, and the others."""
    level = [x for x, gain in page.tableau.gains().items() if not gain and x not in page.tableau.basis]
    basic = {x.split("^")[0] for x in page.tableau.basis}
    twins = [x for x in level if x.split("^")[0] in basic]
    return twins, [x for x in level if x not in twins]


@says(r"has \$0\$ under <fs>")
def _zeros(page, names):
    page.same(formulas(names), _level_columns(page)[1])


@says("under <fs> only reflects?")
def _twins(page, names):
    page.same(formulas(names), _level_columns(page)[0])


@says("Raising any (other )?variable")
def _all_worse(page, other):
    twins, level = _level_columns(page)
    page.check(not level and bool(other) == bool(twins))
