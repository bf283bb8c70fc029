"""Rays, sums of constraints, corners, basic solutions and the answer, all held against the region itself."""

import re
from itertools import combinations
from math import comb

from .simplex_algebra import (
    GE,
    LE,
    ONE,
    at,
    combine,
    generators,
    items,
    linear,
    meets,
    number,
    relation,
    rounds_to,
    solve,
)
from .simplex_form import as_equation
from .simplex_page import formulas, refs, says

_SIDE = {LE: 1, "=": 0, GE: -1}


@says(r"\$t \\ge 0\$ the point <f>,? is feasible, and there <f>")
def _ray(page, point, value):
    names, values = point.split(" = ")
    page.same(items(names), page.names)
    path = dict(zip(page.names, map(linear, items(values)), strict=True)) | {ONE: {ONE: 1}}
    start, direction = ({x: each.get(key, 0) for x, each in path.items()} for key in (ONE, "t"))
    page.check(page.allows(start) and page.allows(direction), "the ray leaves the region")
    page.same(linear(value.split(" = ")[1]), combine((1, {ONE: page.z(start), "t": page.z(direction)})))
    page.check(page.sense * page.z(direction) > 0, "the objective does not improve")


@says("(rises|falls) without bound", "never (rises|falls)", r"as \$\w\$ (rises|falls)", "(max|min)imum")
def _way(page, word):
    page.same(1 if word in ("rises", "max") else -1, page.sense)


@says(r"Multiplying (#.*?) gives <f>", r"Adding (#.*?) gives <f>", r"Constraint (#\d+) is <f>")
def _sum_of_constraints(page, terms, result):
    multiples = [(number(a or "1"), page.rows[int(i)]) for i, a in re.findall(r"#(\d+)(?: by \$(.*?)\$)?", terms)]
    g, sign = page.total = relation(result)
    page.same(g, combine(*[(a, row) for a, (row, _) in multiples]))
    for a, (_, each) in multiples:
        page.check(each == "=" or a * _SIDE[each] * _SIDE[sign] > 0, "an inequality points the wrong way")


def _never_negative(page, formula):
    return all(x == ONE or a * page.signs[x] > 0 for x, a in formula.items())


@says("which is false")
def _false(page):
    page.check(set(page.total[0]) == {ONE} and not meets(page.total, {ONE: 1}))


@says("signs of the variables make impossible")
def _impossible(page):
    g, sign = page.total
    sides = [combine((side, g)) for side in ([_SIDE[sign]] if _SIDE[sign] else [1, -1])]
    page.check(any(each.get(ONE, 0) > 0 and _never_negative(page, each) for each in sides))


@says("^(.*?)<f> at every feasible point")
def _bound(page, reason, text):
    bound, sign = relation(text)
    page.same((_SIDE[sign], -bound.get(ONE, 0)), (page.sense, page.best))
    g, sign = page.total
    page.check(_SIDE[sign] in (0, page.sense), "the sum bounds the wrong side")
    gap = combine((page.sense, g), (-page.sense, page.objective), (page.sense, {ONE: page.best}))
    page.check(_never_negative(page, gap) and ONE not in gap if "signs" in reason else not gap, "it does not follow")


@says("attained at <f>")
def _attained(page, text):
    point = page.vector(text)
    page.check(page.allows(point) and page.z(point) == page.best)


@says("no feasible point", "No point is left")
def _empty(page):
    page.same("infeasible", page.status)


@says("None of these is optimal")
def _none_optimal(page):
    page.same("unbounded", page.status)


@says(r"\\textbf\{(infeasible|unbounded)\}")
def _verdict(page, status):
    page.same(status, page.status)
    page.is_answered = True


@says("optimum is unique", "The unique optimum")
def _unique(page):
    page.check(page.is_unique, "there are other optima")


@says("gives other optima", "One optimum")
def _not_unique(page):
    page.check(not page.is_unique, "the optimum is unique")


@says(r"optimum is (\$.*\$)")
def _answer(page, text):
    point, value = (part for each in formulas(text) for part in re.split(r", (?:\\quad )?(?=\\max|\\min)", each))
    (names, _, exact, *decimals), (goal, _, best, *rounded) = (re.split(r" (=|\\approx) ", x) for x in (point, value))
    page.point, page.is_answered = page.vector(exact), True
    page.same((items(names), goal), (page.names, ("\\max " if page.sense > 0 else "\\min ") + page.letter))
    page.check(page.allows(page.point), "the point is not feasible")
    page.same((number(best), page.z(page.point)), (page.best, page.best))
    if page.method not in ("graphical", "basic"):
        page.same(
            page.point, combine((1, {x: at(page.parts(x), page.tableau.column(ONE)) for x in page.names} | {ONE: 1}))
        )
    for right, (sign, shown) in [each for each in ((exact, decimals), (best, rounded)) if each[1]]:
        for a, b in zip(items(right), items(shown), strict=True):
            page.check(number(a) == number(b) if sign == "=" else rounds_to(number(a), b), f"{a} is not {b}")


def _spare(page):
    return {i: abs(at(g, page.point)) for i, (g, sign) in page.rows.items() if sign != "="}


@says("^(?!The optima).*?<refs> binds?", "No inequality binds()")
def _binding(page, which):
    page.same(refs(which), [i for i, room in _spare(page).items() if not room])


@says(r"(#\d+ has \$.* to spare)")
def _to_spare(page, text):
    printed = {int(i): number(room) for i, room in re.findall(r"#(\d+) has \$(.*?)\$", text)}
    page.same(printed, {i: room for i, room in _spare(page).items() if room})


@says("optima are all the feasible points at which (.*)", "Every feasible point is optimal()")
def _face(page, text):
    tight = [page.rows[i][0] for i in refs(text)]
    for *names, value in (each.split(" = ") for each in formulas(text)):
        tight += [{x: 1, ONE: -number(value)} for x in names]
    face = tuple([each for each in kind if not any(at(g, each) for g in tight)] for kind in page.region)
    page.same(face, page.optima)


def _image(page, vector):
    """The same for two vectors that differ by a line of the region, and for two lengths of one direction."""
    values = [at(g, vector) for g, _ in page.constraints]
    scale = 1 if ONE in vector else max(map(abs, values)) or 1
    return [value / scale for value in values]


def _same_set(page, corners, rays, lines):
    for printed, right, one in ((corners, page.optima[0], 1), (rays, page.optima[1], 0)):
        # One that is a mixture of the others adds nothing, but leaves the set as it is.
        vectors = [page.vector(text, one) for text in formulas(printed)]
        page.check(all(page.allows(v) and page.z(v) == one * page.best for v in vectors), "not all are optimal")
        images = [_image(page, vector) for vector in vectors]
        page.check(all(_image(page, each) in images for each in right), "some optima are left out")
    lines = [page.vector(text, 0) for text in formulas(lines)]
    page.check(not any(any(_image(page, line)) for line in lines), "a line leaves the region")
    # A line may be given as rays both ways. They fill the region's lines if their dual cone is what is square to those.
    both_ways = [(ray, GE) for text in formulas(rays) if not any(_image(page, ray := page.vector(text, 0)))]
    _, one_way, square = generators([*both_ways, *[(line, "=") for line in lines]], page.names)
    page.check(not one_way and len(square) + len(page.optima[2]) == len(page.names), "a line of optima is left out")


@says(r"the segment (from \$.*\$)")
def _segment(page, ends):
    _same_set(page, ends, "", "")


@says("the (ray|line) (?:from|through) <fs> in the direction <fs>")
def _ray_or_line(page, kind, point, direction):
    _same_set(page, point, direction * (kind == "ray"), direction * (kind == "line"))


@says(
    "These are (?:the weighted averages of )?<fs>(?:,? plus any multiples?, (?:none|not) negative, of <fs>)?"
    "(?:,? (?:plus|and) any multiples? of <fs>)?"
)
def _hull(page, corners, rays, lines):
    _same_set(page, corners, rays, lines)


def read_lines(page, header, rows):
    page.same([refs(row[0])[0] for row in rows], list(page.rows))
    x, y = page.names
    steps = {"below": {y: -1}, "above": {y: 1}, "to the left": {x: -1}, "to the right": {x: 1}}
    for (g, sign), (_, line, first, second, side) in zip(page.rows.values(), rows, strict=True):
        page.same(relation(line.strip("$")), (g, "="))
        first, second = page.vector(first), page.vector(second)
        page.check(first != second and at(g, first) == at(g, second) == 0, f"{line} is not through these points")
        page.check(_SIDE[sign] * at(g, steps[side]) < 0 if side in steps else sign == "=", f"{line}: not {side}")


@says("within <fs>")
def _quadrant(page, text):
    page.same(read_signs(text), {x: sign for x, sign in page.signs.items() if sign})


def read_signs(text):
    found = [re.fullmatch(r"(.*) \\([gl])e 0", each) for each in formulas(text)]
    return {x: 1 if each[2] == "g" else -1 for each in found if each for x in each[1].split(", ")}


def _keys(points):
    return sorted(sorted(point.items()) for point in points)


def read_corners(page, header, rows):
    page.same(_keys(page.vector(row[0]) for row in rows), _keys(page.region[0]))
    for corner, lines, value in rows:
        point = page.vector(corner)
        page.same(number(value), page.z(point))
        page.same(refs(lines), [i for i, (g, _) in page.rows.items() if not at(g, point)])
        page.same(formulas(lines), [f"{x} = 0" for x in page.names if page.signs[x] and x not in point])


@says("region is (not )?bounded")
def _bounded(page, is_not):
    page.same(bool(is_not), any(page.region[1:]))


@says("region has no corner")
def _no_corner(page):
    page.check(page.region[2])


@says(r"unbounded in the directions? <fs>, along which \$\w\$ changes at the rates? <fs>")
def _recession(page, directions, rates):
    rays = [page.vector(text, 0) for text in formulas(directions)]
    page.same(sorted(_image(page, ray) for ray in rays), sorted(_image(page, ray) for ray in page.region[1]))
    page.same([number(rate) for rate in formulas(rates)], [page.z(ray) for ray in rays])


@says("(highest|lowest) value .*?is <f>(?:, at <fs>)?")
def _best_corner(page, word, value, corners):
    page.same((1 if word == "highest" else -1, number(value)), (page.sense, page.best))
    if corners:
        page.same(_keys(map(page.vector, formulas(corners))), _keys(page.optima[0]))


@says("level line <f>")
def _level_line(page, text):
    page.same(relation(text), (combine((1, page.objective), (-page.best, {ONE: 1})), "="))


@says("More than two lines meet")
def _crowded(page):
    page.check(any(sum(not at(g, corner) for g, _ in page.constraints) > 2 for corner in page.optima[0]))


@says(r"all but (\d+) of the (\d+) variables")
def _sizes(page, rows, columns):
    page.same((int(rows), int(columns)), (len(page.form.rows), len(page.form.columns)))


@says(r"in (\d+) ways?")
def _ways(page, count):
    page.same(int(count), comb(len(page.form.columns), len(page.form.rows)))


def read_bases(page, header, rows):
    form = page.form
    # Where there is no basis at all, the empty columns are left out.
    page.same(formulas(" ".join(header)), [*form.columns, page.letter] if len(header) > 2 else [])
    page.same([tuple(items(row[0])) for row in rows], list(combinations(form.columns, len(form.rows))))
    for basis, *cells, verdict in rows:
        point = solve(map(as_equation, form.rows.values()), items(basis))
        if point is None:
            page.check(not any(cells) and verdict == "not a basis", f"{basis} is no basis")
            continue
        right = [*[point.get(x, 0) for x in form.columns], at(form.costs, point | {ONE: 1})]
        page.check(all(cells), f"{basis} is a basis")
        page.same_cells(cells, right)
        least = min(point.values())
        page.same(verdict, "no" if least < 0 else "yes" if least else "yes, degenerate")
