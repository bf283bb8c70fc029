"""The verdict on each link of a chain."""

from fractions import Fraction
from typing import NamedTuple

from .arrays import Misshapen, entries, entrywise
from .reals import ZERO, NoValue, Undefined, between, common, is_sharp, sign
from .symbols import Free, Unbound

APPROX = r"\approx"
# A solver that carries 30 digits may write "≈ 0" for less than this.
_NOISE = between(Fraction(-1, 10**24), Fraction(1, 10**24))
_SAMPLES_WANTED = 3
# From the verdict that settles a link at once to the one that says least.
_RANKS = ("false", "rough", "true", "unbound", "unclear", "undefined")


class Verdict(NamedTuple):
    kind: str
    reason: object = ""


def judge(symbols, trees, relations, place):
    """A verdict for each link, and the best value of the first side (None if it has none, or is a formula)."""
    try:
        return _judge_at(symbols, trees, relations, place)
    except Free:
        pass
    rounds, complete = [], 0
    for sample in symbols.samples(place):
        # A sign is claimed only where f has a value.
        if "=" not in relations and symbols.f and isinstance(_evaluate(symbols, symbols.f, sample), Undefined):
            continue
        rounds.append(_judge_at(symbols, trees, relations, sample)[0])
        complete += all(verdict.kind not in ("unclear", "undefined") for verdict in rounds[-1])
        if complete == _SAMPLES_WANTED:
            break
    rounds = rounds or [[Verdict("undefined")] * len(relations)]
    verdicts = [min(link, key=lambda verdict: _RANKS.index(verdict.kind)) for link in zip(*rounds, strict=True)]
    outside = Verdict("unclear", "no sample lies in the domain")
    return [outside if verdict.kind == "undefined" else verdict for verdict in verdicts], None


def _evaluate(symbols, tree, place):
    try:
        return tree if isinstance(tree, NoValue) else symbols.value(tree, place)
    except NoValue as error:
        return error


def _judge_at(symbols, trees, relations, place):
    values = []
    for index, tree in enumerate(trees):
        beside = relations[max(0, index - 1) : index + 1]
        values.append(_evaluate(symbols, tree, place._replace(rounded=APPROX in beside and "=" not in beside)))
    # All the sides so far enclose one number, so a vague side in the middle cannot hide a wrong digit at the end.
    verdicts, runs = [], [values[0]]
    for index, relation in enumerate(relations):
        left, right = values[index : index + 2]
        error = next((side for side in (left, right) if isinstance(side, NoValue)), None)
        joined = right
        try:
            if error:
                raise error
            if relation in ("=", APPROX):
                verdict, joined = _equality(runs[-1], right, relation, left)
            else:
                printed = [symbols.value(tree, place._replace(rounded=False)) for tree in trees[index : index + 2]]
                verdict = _inequality(runs[-1], *printed, relation)
        except NoValue as error:
            kinds = {Unbound: "unbound", Misshapen: "false", Undefined: "undefined"}
            verdict = Verdict(kinds.get(type(error), "unclear"), error.args[0])
        verdicts.append(verdict)
        if relation in ("=", APPROX):
            runs[-1] = joined
        else:
            runs.append(right)
    return verdicts, None if isinstance(runs[0], NoValue) else runs[0]


def _equality(so_far, right, relation, left):
    if right == 0:
        right = entrywise(lambda _: ZERO, so_far)
    slack = _NOISE if relation == APPROX else ZERO
    if any(map(sign, entries(entrywise(lambda a, b: a + -b + slack, so_far, right)))):
        return Verdict("false", f"{_shown(so_far)} against {_shown(right)}"), right
    sharp = relation == APPROX or all(map(is_sharp, entries(left) + entries(right)))
    return Verdict("true" if sharp else "rough"), entrywise(common, so_far, right)


def _inequality(so_far, left, right, relation):
    if any(isinstance(side, tuple) for side in (left, right)):
        raise Misshapen("an inequality between arrays")
    gap = left + -right
    wrong = {"<": 1, r"\le": 1, ">": -1, r"\ge": -1}.get(relation)
    if wrong in (sign(gap), sign(so_far + -right)) or (gap == 0 and relation not in (r"\le", r"\ge")):
        return Verdict("false", f"{_shown(left)} against {_shown(right)}")
    return Verdict("true") if sign(gap) or gap == 0 else Verdict("unclear", "too close to tell")


def _shown(value):
    return ", ".join(
        str(x if not isinstance(x, Fraction) or x.denominator < 10**9 else between(x, x)) for x in entries(value)
    )
