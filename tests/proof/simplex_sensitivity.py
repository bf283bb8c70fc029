"""Shadow prices and ranges, worked out again from the standard form and the last basis."""

from math import inf

from .simplex_algebra import ONE, at, combine, is_artificial, linear, number, solve
from .simplex_page import formulas, refs, says
from .simplex_tableaux import printed_costs

DELTA = r"\Delta"


def _rates(page, i):
    """How the basic variables move with right-hand side i as typed. None if it cannot change alone."""
    rows = [row | {ONE: -page.form.flips[i] * (k == i)} for k, row in page.form.rows.items()]
    return solve(rows, [x for x in page.tableau.basis if not is_artificial(x)])


def _value_limits(page, i):
    values = page.tableau.column(ONE)
    rates = {x: rate for x, rate in _rates(page, i).items() if rate and not page.is_free(x)}
    return {x: combine((1, {ONE: values.get(x, 0), DELTA: rate})) for x, rate in rates.items()}


def _cost_limits(page, name):
    gains, rates = page.tableau.gains(), page.tableau.gains(page.parts(name))
    return {x: combine((-1, {ONE: gains[x], DELTA: rate})) for x, rate in rates.items() if rate}


def _interval(limits):
    ends = [(limit[DELTA] > 0, -limit.get(ONE, 0) / limit[DELTA]) for limit in limits.values()]
    low = max((end for is_lower, end in ends if is_lower), default=-inf)
    return low, min((end for is_lower, end in ends if not is_lower), default=inf)


@says(r"For <refs> we (add|subtract) \$\\Delta\$ times the column of <f>, and <f>")
def _moved_side(page, which, verb, column, value):
    [i] = refs(which)
    rates = _rates(page, i)
    page.check(rates is not None, "this right-hand side cannot change alone")
    page.same(combine((1 if verb == "add" else -1, page.tableau.column(column))), combine((1, rates)))
    right = combine((1, {ONE: page.best, DELTA: at(page.form.costs, rates)}))
    page.same(linear(value.removeprefix(f"{page.letter} = ")), right)
    page.limits = _value_limits(page, i)


@says("cost of <f> changes (?:no entry|the entr(?:y|ies) under <fs>)")
def _moved_cost(page, name, columns):
    page.limits = _cost_limits(page, name)
    page.same(formulas(columns), list(page.limits))


@says("We need <fs>(?:, so <f>)?")
def _needs(page, conditions, conclusion):
    page.same(len(formulas(conditions)), len(page.limits))
    for text, (name, limit) in zip(formulas(conditions), page.limits.items(), strict=True):
        side = 1 if text.endswith(r" \ge 0") else -1
        *label, formula = text.removesuffix(r" \ge 0" if side > 0 else r" \le 0").split(" = ")
        page.same((label or [name], combine((side, linear(formula)))), ([name], limit))
        if name not in page.tableau.basis:
            page.same(linear(formula).get(ONE), printed_costs(page).get(name))
    if conclusion:
        page.same(_read_interval(conclusion), _interval(page.limits))


def _read_interval(text):
    before, after = (part.strip() for part in text.split(DELTA))
    low, end = number(before.removesuffix(r"\le")) if before else -inf, number(after.split(" ", 1)[1])
    return {r"\le": (low, end), r"\ge": (end, inf), "=": (end, end)}[after.split()[0]]


@says("[Nn]othing limits")
def _no_limits(page):
    page.same({}, page.limits)


@says("<refs> depend on one another")
def _dependent(page, which):
    page.same(refs(which), [i for i in page.rows if _rates(page, i) is None])


def read_prices(page, header, rows):
    page.same([refs(row[0])[0] for row in rows], list(page.rows))
    priced = []
    for (i, (g, _)), (_, *cells) in zip(page.rows.items(), rows, strict=True):
        level, rates = -g.get(ONE, 0), _rates(page, i)
        price = number(cells[0]) if rates is None else at(page.form.costs, rates)
        changes = (0, 0) if rates is None else _interval(_value_limits(page, i))
        page.same_cells(cells, [price, level, *[level + change for change in changes]])
        priced.append((price * page.form.flips[i], page.form.rows[i]))
    # The prices must give the z_j of the last tableau. That is all that can be asked of rows that are dependent.
    z, right = combine(*priced), combine((1, page.tableau.top()), (1, page.form.costs))
    page.same([z.get(x, 0) for x in page.tableau.real()], [right.get(x, 0) for x in page.tableau.real()])


def read_costs(page, header, rows):
    page.same([row[0].strip("$") for row in rows], page.names)
    for x, (_, *cells) in zip(page.names, rows, strict=True):
        cost = page.objective.get(x, 0)
        page.same_cells(cells, [cost, *[cost + change for change in _interval(_cost_limits(page, x))]])
