"""The nature of each candidate as sentences: one table, then a note on each point that it leaves open."""

from collections.abc import Callable, Sequence
from copy import copy

from ...algebra.linear import Definiteness, Vector, characteristic
from ...numbers.number import Number
from ...numbers.signs import NIL, POSITIVE
from ...optimality import local
from ...optimality.extremes import Extremes
from ...optimality.local import Kind
from ...optimality.paths import Path
from ...optimality.reasons import Attained
from ..blocks import ITEM, PARAGRAPH
from ..maths.chain import ROUNDED
from ..maths.formulas import name_tex
from ..maths.measure import WIDEST_PIECE, is_wider
from ..sentences import Passage, Sentence, Wording
from .bordered import by_bordered_hessian, is_settled_by_border
from .phrases import Phrases
from .values import values_across, values_down

say = Wording("extrema/local.j2")
_MOST_GAPS = 4
# In characters: a formula that is hardly longer than its value needs no working.
_LEAST_WORKED = 12


def natures_by_letters(phrases: Phrases, finding: local.ByLetters) -> Sentence:
    cases = [
        say.nature_if(nature=phrases.nature(kind), conditions=phrases.conditions(own)) for kind, own in finding.kinds
    ]
    return say.natures(cases=cases)


class LocalWriter:
    def __init__(self, phrases: Phrases, found: Extremes) -> None:
        self._phrases, self._tex, self._found, self._program = phrases, phrases.tex, found, found.program
        # The test is on the directions tangent to the constraints; it goes by eigenvalues.
        self._tangent = bool(found.program.gs) and not phrases.scalar
        self._spectral = phrases.options.test == "eigenvalues" and not phrases.scalar
        is_plane = len(found.program.names) == 2 and not found.program.gs
        # The name of f_xx f_yy − f_xy², where the page goes by that and shows no matrix.
        self._discriminant = (
            found.program.unused("D", "Delta") if is_plane and "test" not in phrases.options.given else ""
        )

    @property
    def _is_diagonal(self) -> bool:
        rows = self._program.hessian(self._program.f)
        return not self._tangent and all(entry == 0 for i, row in enumerate(rows) for entry in row[:i])

    def points(self) -> Passage:
        tests = self._found.tested
        shapes = [test.shape for test in tests if test.shape]
        at_corners = any(test.is_corner for test in tests)
        passage = Passage(say.corners() if at_corners else None)
        if shapes and self._tangent and self._phrases.options.test == "bordered":
            passage.add(by_bordered_hessian(self._phrases, self._found))
            tests = tuple(test for test in tests if not is_settled_by_border(test))
        elif len(tests) == 1 and shapes and not (self._program.gs or self._spectral):
            return Passage(self._hessian(), self._only_point(tests[0], shapes[0]))
        elif shapes:
            passage = Passage(self._hessian(), self._rule(max(len(x.matrix) for x in shapes)), passage)
            passage.add(self._table(tests, True))
        elif len(tests) > 1 or at_corners:
            passage.add(self._table(tests, at_corners))
        notes = list(filter(None, map(self._note, tests)))
        for note in notes:
            passage.add(ITEM if len(notes) > 1 else PARAGRAPH, note)
        return passage

    def _hessian(self) -> Sentence:
        program, phrases = self._program, self._phrases
        if self._tangent:
            name = self._tex.lagrangian
            matrix = phrases.hessian(program.hessian(self._found.lagrangian.expr(program)), name)
            if program.inequalities:
                gradients = say.of_binding(equations=bool(program.equalities))
            else:
                gradients = say.of_constraints(gs=[self._tex.g(i) for i in program.equalities])
            return say.projected_hessian(lagrangian=name, matrix=matrix, gradients=gradients)
        rows, f = program.hessian(program.f), phrases.names["f"]
        determinant = self._tex.determinant(rows) if len(rows) == 2 and not self._spectral else None
        if self._discriminant:
            places = ((0, 0), (1, 1), (0, 1))
            names = [phrases.second_derivative(f, i, j) for i, j in places]
            entries = [f"{name} = {self._tex.neat(rows[i][j])}" for name, (i, j) in zip(names, places, strict=True)]
            formula = f"{name_tex(self._discriminant)} = {names[0]} {names[1]} - {names[2]}^2"
            return say.discriminant(entries=entries, formula=formula, value=determinant)
        return say.hessian(matrix=phrases.hessian(rows, f, "," if determinant else "."), determinant=determinant)

    def _only_point(self, test: local.PointTest, shape: Definiteness) -> Sentence | Passage:
        """One point needs no table."""
        headers = self._headers()
        places = [1] if len(headers) == 2 and shape.indefinite else range(len(headers))
        signs = [f"{headers[k]} = {self._minor(shape, k).strip('$')}" for k in places]
        point, note = self._phrases.points(test.candidate.x), self._note(test, is_named=True)
        if note is None:
            return say.decided_at(point=point, signs=signs, nature=self._phrases.nature(test.kind))
        return Passage(say.signs_at(point=point, signs=signs), note)

    def _rule(self, size: int) -> Sentence | Passage | None:
        """How to read the table. That for two free variables needs no words."""
        constrained, sense = bool(self._program.gs), self._found.lagrangian.scale
        if self._phrases.scalar:
            return None
        if constrained and size == 1:
            return say.by_value(sense=sense)
        points = [test.candidate for test in self._found.tested if test.candidate.multipliers is not None]
        is_weak = any(len(local.binding_constraints(self._program, x)) < len(x.active) for x in points)
        if self._spectral:
            rule = say.by_eigenvalues(sense=sense, is_weak=is_weak)
            return Passage(say.diagonal() if self._is_diagonal else None, rule)
        return say.by_minors(sense=sense, is_weak=is_weak) if size > 2 or constrained else None

    def _values(self, numbers: Vector) -> str:
        # A sum of surds does not show its sign.
        is_signed = len(numbers) == 1 or any(x.form and len(x.form.top) > 1 for x in numbers)
        return ", ".join(f"${self._tex.signed(x) if is_signed else self._tex(x)}$" for x in numbers)

    def _deciding(self, shape: Definiteness) -> Vector:
        return shape.eigenvalues if self._spectral else shape.all_minors

    def _table(self, tests: Sequence[local.PointTest], second_order: bool) -> Sentence:
        tex, points, multipliers = self._tex, [test.candidate for test in tests], []
        if second_order and not self._program.inequalities:
            for i, symbol in enumerate(self._found.lagrangian.multipliers):
                multipliers.append(
                    [f"${tex(symbol)}$", tex.cells(p.multipliers[i] if p.multipliers else None for p in points)]
                )
        allowed = []
        if second_order and self._program.inequalities and len(self._found.goals) == 2:
            allowed = ["" if p.multipliers is None else say.allowed(senses=sorted(p.goals)) for p in points]
        verdicts = []
        for test in tests:
            nature = self._phrases.nature_of(test)
            verdicts.append("see below" if isinstance(test.finding, local.ByLetters) else nature)
        return say.summary(
            points=tex.cells(p.x for p in points),
            multipliers=multipliers,
            values=tex.cells(p.f for p in points),
            allowed=allowed,
            normals=[self._normals(test) for test in tests] if second_order and self._tangent else [],
            bases=[self._basis(test) for test in tests] if second_order and self._tangent else [],
            evidence=self._evidence([test.shape for test in tests]) if second_order else [],
            verdicts=verdicts,
            rounded=tex.is_rounded(*filter(None, [self._deciding(test.shape) for test in tests if test.shape])),
        )

    def _normals(self, test: local.PointTest) -> str:
        normals = test.curvature.normals if test.curvature and test.curvature.basis else ()
        return ", ".join(f"${self._phrases.show.arguments(vector)}$" for vector in normals)

    def _basis(self, test: local.PointTest) -> Sentence | str:
        if test.curvature is None:
            return ""
        if len(basis := test.curvature.basis) in (0, len(test.candidate.x)):
            return say.all_directions() if basis else say.no_direction()
        return ", ".join(f"${self._phrases.show.arguments(vector)}$" for vector in basis)

    def _evidence(self, shapes: Sequence[Definiteness | None]) -> list[list[object]]:
        """The header and the cells of each column on which the verdicts rest."""
        phrases = self._phrases
        if self._tangent or self._spectral:
            single = all(len(shape.matrix) == 1 for shape in shapes if shape)
            header = say.projected() if single else say.eigenvalues() if self._spectral else say.minors()
            deciding: list[object] = [
                header,
                [self._values(self._deciding(shape)) if shape else "" for shape in shapes],
            ]
            return [deciding] if self._tangent or self._is_diagonal else [self._characteristic(shapes), deciding]
        columns: list[list[object]] = []
        for k, name in enumerate(self._headers()):
            columns.append([f"${name}$", [shape and self._minor(shape, k) for shape in shapes]])
        if self._discriminant and self._tex.determinant(self._program.hessian(self._program.f)) is None:
            # With no formula for it, the table shows what it is made of.
            for i, j in ((0, 1), (1, 1)):
                cells = [shape and f"${self._tex(shape.matrix[i][j])}$" for shape in shapes]
                columns.insert(1, [f"${phrases.second_derivative(phrases.names['f'], i, j)}$", cells])
        return columns

    def _characteristic(self, shapes: Sequence[Definiteness | None]) -> list[object]:
        show = copy(self._phrases.show)
        show.step = name_tex(self._program.unused("lambda", "mu"))
        cells = [f"${show(characteristic(shape.matrix))}$" if shape else "" for shape in shapes]
        return [say.characteristic(letter=show.step), cells if ROUNDED not in "".join(cells) else []]

    def _headers(self) -> list[str]:
        """The names of the leading minors of the Hessian of f."""
        phrases, size = self._phrases, len(self._program.names)
        if phrases.scalar:
            return [f"{phrases.names['f']}''"]
        if size > 2:
            return [f"\\Delta_{k}" for k in range(1, size + 1)]
        last = name_tex(self._discriminant) if self._discriminant else f"\\det {phrases.names['letters'].hessian}"
        return [phrases.second_derivative(phrases.names["f"], 0, 0), last]

    def _minor(self, shape: Definiteness, place: int) -> str:
        minor = (
            shape.all_minors[place] * self._found.lagrangian.scale if self._phrases.scalar else shape.all_minors[place]
        )
        # Beside a negative determinant of two rows, the sign of f_xx does not matter.
        is_idle = len(shape.matrix) == 2 and place == 0 and shape.indefinite
        return f"${self._tex(minor) if is_idle else self._tex.signed(minor)}$"

    def _note(self, test: local.PointTest, is_named: bool = False) -> Sentence | Passage | None:
        shape, point, singular = test.shape, self._phrases.points(test.candidate.x), test.candidate.multipliers is None
        nature = self._phrases.nature_of(test)
        if isinstance(test.finding, local.SecondOrder):
            if (
                shape is None
                or self._spectral
                or shape.all_minors[-1]
                or len(shape.matrix) == 1
                or not shape.eigenvalues
            ):
                return None
            rounded = self._tex.is_rounded(shape.eigenvalues)
            return say.last_minor_zero(
                point=point, eigenvalues=self._values(shape.eigenvalues), rounded=rounded, nature=nature
            )
        if singular or test.curvature is None:
            failure = "singular" if singular else "too hard"
        else:
            failure = "letters" if shape and shape.signs is None else "degenerate"
        is_argued = not isinstance(
            test.finding, local.ShownGlobal | local.IsolatedPoint | local.ByLetters | local.Inconclusive
        )
        return Passage(
            say.test_fails(point=None if is_named else point, failure=failure),
            self._argument(test),
            say.so(nature=nature) if is_argued else None,
        )

    def _argument(self, test: local.PointTest) -> Sentence | Passage:
        tex, phrases = self._tex, self._phrases
        match test.finding:
            case local.Paths((path,)):
                by_signs = len(test.candidate.goals) == 1 and path.sign not in test.candidate.goals
                return Passage(self._along([path], say.paths), say.ruled_out(sense=path.sign, by_signs=by_signs))
            case local.Paths(paths):
                return self._along(paths, say.paths)
            case local.AlongCurve(paths):
                return self._along(paths, say.only_paths)
            case local.HigherDerivative(order, value):
                primes = "'" * order if order < 4 else f"^{{({order})}}"
                return say.higher_derivative(
                    order=order, primes=primes, point=test.candidate.x[0], value=tex.signed(value)
                )
            case local.Slopes(left, right):
                sides = [[side, ">" if sign > 0 else "<"] for side, sign in (("left", left), ("right", right)) if sign]
                return say.slopes(sides=[say.slope(side=side, relation=relation) for side, relation in sides])
            case local.SignOfGap() as finding:
                return self._sign_of_gap(finding, test.kind)
            case local.LowestTerms(level, terms):
                return say.lowest_terms(terms=tex(terms), gap=phrases.gap(level), positive=test.kind is Kind.MINIMUM)
            case local.ShownGlobal():
                return say.shown_global(sense=test.kind.sense)
            case local.IsolatedPoint():
                return say.isolated_point()
            case local.ByLetters() as finding:
                return say.by_letters(natures=natures_by_letters(phrases, finding))
        return say.half_settled(sense=min(test.excluded)) if test.excluded else say.unsettled()

    def _along(self, paths: Sequence[Path], sentence: Callable[..., Sentence]) -> Sentence:
        tex, x = self._tex, self._phrases.names["variables"][0]
        places = [f"{x} = {tex(path.x[0])}" if self._phrases.scalar else tex.tuple_of(path.x) for path in paths]
        changes = [
            say.change(path=place, value=tex.neat(p.f), rises=p.sign > 0)
            for place, p in zip(places, paths, strict=True)
        ]
        return sentence(places=places, changes=changes, t=name_tex(tex.t))

    def _sign_of_gap(self, finding: local.SignOfGap, kind: Kind) -> Sentence:
        equation = f"{self._phrases.gap(finding.level)} = {self._tex(finding.form)}"
        if finding.decider is not None:
            return say.sign_of_factor(equation=equation, factor=self._tex.neat(finding.decider), nature=kind.value)
        relation = "\\ge" if kind is Kind.MINIMUM else "\\le"
        return say.one_sign(equation=equation, relation=relation, has_domain=bool(self._program.domain))

    def families(self) -> Passage:
        passage = Passage()
        for test in self._found.families:
            value = None if test.family.f is None else self._tex.sized(test.family.f)
            passage.add(ITEM, say.family(points=self._phrases.family(test.family), value=value))
            if isinstance(test.finding, local.SignOfGap):
                each = (
                    say.so_by_sign()
                    if test.kind is Kind.INCONCLUSIVE
                    else say.so_each(nature=self._phrases.nature(test.kind))
                )
                passage.add(self._sign_of_gap(test.finding, test.kind), each)
            elif isinstance(test.finding, local.Flat):
                passage.add(say.family_flat())
            else:
                is_global = isinstance(test.finding, local.ShownGlobal)
                passage.add(say.family_global(sense=test.kind.sense) if is_global else say.family_unsettled())
        return passage

    def value_worked(self) -> Sentence | None:
        """At the one optimum, where its value is not plain arithmetic."""
        best = [x for x in self._found.optima if isinstance(x, Attained)]
        if len(best) != 1 or len(best[0].points) != 1 or not best[0].f.form:
            return None
        show, point = self._phrases.show, best[0].points[0]
        put, value = show.at(self._program.objective.expr, point.x), self._tex(point.f)
        is_exact = (
            ROUNDED not in put + value and not self._tex.is_rounded(point.x) and len(put) > len(value) + _LEAST_WORKED
        )
        return (
            say.value_worked(
                point=None if self._tex.is_heavy(self._tex.point(point.x)) else self._phrases.points(point.x),
                put=put,
                value=value,
            )
            if is_exact and not is_wider(put, WIDEST_PIECE + 5)
            else None
        )

    def _gaps(self, values: Sequence[Number]) -> Sentence | None:
        """With letters, the eye cannot tell which value is best."""
        best = [x for x in self._found.optima if isinstance(x, Attained)]
        if len(best) != 1 or not 1 < len(values) <= _MOST_GAPS or not all(value.conditions for value in values):
            return None
        gaps = [gap for value in values if (gap := (value - best[0].f) * best[0].goal).signs != NIL]
        if not all(gap.signs == POSITIVE for gap in gaps):
            return None
        return say.gaps(value=self._tex(best[0].f), gaps=list(map(self._tex.signed, gaps)), sense=best[0].goal)

    def values(self) -> Passage:
        """Where no candidate needs a test, only the values of f are needed."""
        tex, points = self._tex, [test.candidate for test in self._found.tests]
        groups, passage = tex.grouped(points, lambda point: point.f), Passage()
        if len(groups) > 2:
            passage.add((values_across if self._phrases.scalar else values_down)(self._phrases, points))
        elif len(groups) + len(self._found.families) > 1:
            for group in groups:
                passage.add(
                    say.value_at(points=self._phrases.points(*[p.x for p in group]), value=tex.sized(group[0].f))
                )
        passage.add(self._gaps([group[0].f for group in groups]))
        for family in (test.family for test in self._found.families if not self._found.needs_family_test):
            assert family.f is not None
            passage.add(say.value_at(points=self._phrases.family(family), value=tex.sized(family.f)))
        return passage
