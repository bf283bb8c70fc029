"""Find quadratics that can be worked by hand.

A problem is a Hessian A and a first gradient g, which fix every step, and a whole start point, which only shifts the
path. The pairs (A, g) are walked in an order that a hash of the seed decides, so no library's random numbers are used.
"""

import warnings
from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import cache
from hashlib import sha256
from itertools import combinations, islice, permutations, product
from math import gcd
from operator import mul
from typing import NamedTuple

from ..descent.methods import METHODS
from ..errors import StepsolverError, StepsolverWarning
from .difficulty import largest_number, worked

Integers = tuple[int, ...]
Steps = tuple[tuple[int, int], ...]

# By the number of variables: the largest entry on the Hessian's diagonal, off it, and in the first gradient.
_SIZES = {2: (12, 11, 12), 3: (8, 3, 4)}
_LARGEST_START, _LARGEST_LINEAR, _LARGEST_CONSTANT = 4, 12, 9
# More pairs than two variables have; and how many more may be tried for each problem asked for.
_DRAWS, _DRAWS_EACH = 300_000, 400
_EVEN_SAMPLE = 600


class Request(NamedTuple):
    seed: str
    variables: int
    iterations: int
    max_denominator: int
    method: str
    even: bool = False


class Pair(NamedTuple):
    hessian: tuple[Integers, ...]
    gradient: Integers
    steps: Steps


class Quadratic(NamedTuple):
    hessian: tuple[Integers, ...]
    linear: Integers
    constant: int
    start: Integers


def _hash(*parts: object) -> int:
    return int.from_bytes(sha256("\n".join(map(str, parts)).encode("utf-8", "replace")).digest())


def _times(matrix: Sequence[Integers], vector: Sequence[int]) -> list[int]:
    return [sum(map(mul, row, vector)) for row in matrix]


@cache
def _inverse(a: tuple[Integers, ...]) -> tuple[int, list[Integers]]:
    """The determinant and the adjugate of a symmetric matrix of size 2 or 3."""
    if len(a) == 2:
        adjugate: list[Integers] = [(a[1][1], -a[0][1]), (-a[0][1], a[0][0])]
    else:
        others = [(1, 2), (2, 0), (0, 1)]
        adjugate = [tuple(a[i][k] * a[j][m] - a[i][m] * a[j][k] for k, m in others) for i, j in others]
    return sum(map(mul, a[0], adjugate[0])), adjugate


def _optimum_is_simple(a: tuple[Integers, ...], g: Integers, largest: int) -> bool:
    determinant, adjugate = _inverse(a)
    return all(determinant <= largest * gcd(determinant, entry) for entry in _times(adjugate, g))


@cache
def _space(size: int) -> tuple[list[tuple[Integers, ...]], list[Integers]]:
    """All positive definite Hessians whose f has whole coefficients, and all first gradients."""
    on, off, longest = _SIZES[size]
    places, hessians = list(combinations(range(size), 2)), []
    for diagonal, cross in product(
        product(range(2, on + 1, 2), repeat=size), product(range(-off, off + 1), repeat=len(places))
    ):
        entries = dict(zip(places, cross, strict=True))
        a = tuple(
            tuple(diagonal[i] if i == j else entries[min(i, j), max(i, j)] for j in range(size)) for i in range(size)
        )
        if a[0][0] * a[1][1] > a[0][1] ** 2 and _inverse(a)[0] > 0:
            hessians.append(a)
    return hessians, [g for g in product(range(-longest, longest + 1), repeat=size) if any(g)]


def _steepest_steps(a: Sequence[Integers], g: Sequence[int], count: int, largest: int) -> Steps | None:
    """The steps of steepest descent, if they stay small. The path is x/d and the gradient g/d, all in integers."""
    x, d, steps = [0] * len(g), 1, []
    for _ in range(count):
        bent = _times(a, g)
        top, bottom = sum(map(mul, g, g)), sum(map(mul, g, bent))
        common = gcd(top, bottom)
        if not top or bottom > largest * common:
            return None
        top, bottom = top // common, bottom // common
        x, d = [bottom * u - top * v for u, v in zip(x, g, strict=True)], d * bottom
        g = [bottom * u - top * v for u, v in zip(g, bent, strict=True)]
        if any(d > largest * gcd(d, u) for u in x):
            return None
        steps.append((top, bottom))
    # Every variable must take part.
    return tuple(steps) if count < 2 or all(u or v for u, v in zip(x, g, strict=True)) else None


def _method_steps(a: Sequence[Integers], g: Integers, request: Request) -> Steps | None:
    """The same for conjugate gradients, DFP or BFGS, through the method's own rule."""
    steps = []
    for t, x, _ in islice(worked(a, g, request.method), request.iterations):
        if any(number.bottom > request.max_denominator for number in (t, *x)):
            return None
        steps.append((t.top, t.bottom))
    return tuple(steps) if len(steps) == request.iterations else None


def _difficulty(pair: Pair, request: Request) -> int | None:
    return largest_number(pair.hessian, pair.gradient, request.method, request.iterations)


def _even_pool(request: Request, count: int = 0) -> list[Pair]:
    """Pairs whose largest numbers lie within a factor of two: as many as can be had from a sample, and small ones."""
    valid = filter(None, islice(_draws(request, "even", slanted=True), _DRAWS))
    rated = ((size, pair) for pair in valid if (size := _difficulty(pair, request)))
    sample = sorted(islice(rated, max(_EVEN_SAMPLE, 6 * count)))
    sizes = [size for size, _ in sample]
    if not sample:
        raise _too_few(request, 0, "")
    low = max(range(len(sizes) // 2 + 1), key=lambda low: bisect(sizes, 2 * sizes[low]) - low)
    return [pair for _, pair in sample[low : bisect(sizes, 2 * sizes[low])]]


def _shuffled(pool: Sequence[Pair], *salt: object) -> Iterator[Pair]:
    """With many turns for each pair, since it can be placed at many start points."""
    return (pool[_hash(*salt, turn) % len(pool)] for turn in range(_DRAWS_EACH))


def _draws(request: Request, salt: str, slanted: bool = False) -> Iterator[Pair | None]:
    """Every pair once, in the order that the seed and the salt decide; None for one that fails the request."""
    hessians, gradients = _space(request.variables)
    gradients = [g for g in gradients if all(g)] if slanted else gradients
    total = len(hessians) * len(gradients)
    index, stride = divmod(_hash(request.seed, salt) % (total * total), total)
    while gcd(stride, total) != 1:
        stride += 1
    method, largest = METHODS[request.method], request.max_denominator
    ends_at_optimum = method.is_newton or (not method.is_steepest and request.iterations == request.variables)
    for _ in range(total):
        index = (index + stride) % total
        a, g = hessians[index % len(hessians)], gradients[index // len(hessians)]
        steps: Steps | None
        if ends_at_optimum and not _optimum_is_simple(a, g, largest):
            steps = None
        elif method.is_newton:
            steps = ((1, 1),)
        elif method.is_steepest:
            steps = _steepest_steps(a, g, request.iterations, largest)
        else:
            # These open with a step of steepest descent, which rules most pairs out cheaply.
            steps = _steepest_steps(a, g, 1, largest) and _method_steps(a, g, request)
        yield Pair(a, g, steps) if steps else None


def _kind(pair: Pair) -> tuple[object, ...]:
    """What is left of a pair when the order and signs of its variables, and the length of its gradient, are ignored."""
    a, g, size = pair.hessian, pair.gradient, range(len(pair.gradient))
    common = gcd(*g)
    return min(
        (*(a[p[i]][p[j]] * s[i] * s[j] for i in size for j in range(i + 1)), *(g[p[i]] * s[i] // common for i in size))
        for p in permutations(size)
        for s in product((1, -1), repeat=len(g))
    )


def _placed(pair: Pair, *salt: object) -> Quadratic:
    """The pair at a start point that keeps the linear terms small. The origin always does."""
    choices = []
    for start in product(range(-_LARGEST_START, _LARGEST_START + 1), repeat=len(pair.gradient)):
        terms = tuple(g - shift for g, shift in zip(pair.gradient, _times(pair.hessian, start), strict=True))
        if max(map(abs, terms)) <= _LARGEST_LINEAR:
            choices.append((terms, start))
    rest, constant = divmod(_hash(*salt, pair.hessian, pair.gradient), 2 * _LARGEST_CONSTANT + 1)
    terms, start = choices[rest % len(choices)]
    return Quadratic(pair.hessian, terms, constant - _LARGEST_CONSTANT, start)


def _too_few(request: Request, found: int, fewer: str) -> StepsolverError:
    what = f"Only {found:,} different problems were" if found else "No problem was"
    return StepsolverError(
        f"{what} found with {request.iterations} iterations and denominators up to {request.max_denominator}. "
        f"Raise --max-denominator, or lower -n{fewer if found else ''}{', or drop --even' if request.even else ''}."
    )


def varied(request: Request, count: int) -> list[Quadratic]:
    """Problems that differ as much as they can: each pattern of steps is used once before any is used twice."""
    pool = _even_pool(request, count) if request.even else []
    most = 0 if request.even else _DRAWS + _DRAWS_EACH * count
    for drawn, pair in enumerate(islice(_draws(request, ""), most), 1):
        pool += [pair] if pair else []
        hopeless = drawn == _DRAWS and len(pool) * most < count * _DRAWS
        if hopeless or len(pool) >= min(10 * count + 200, count + 3_000) or (drawn >= _DRAWS and len(pool) >= count):
            break
    if len(pool) < count:
        raise _too_few(request, len(pool), " or --count")
    kinds: dict[object, int] = {}
    patterns: dict[object, int] = {}
    ranks = []
    for pair in pool:
        kind = _kind(pair)
        repeat = kinds[kind] = kinds.get(kind, -1) + 1
        patterns[repeat, pair.steps] = patterns.get((repeat, pair.steps), -1) + 1
        ranks.append((repeat, patterns[repeat, pair.steps]))
    best = sorted(range(len(pool)), key=ranks.__getitem__)[:count]
    return [_placed(pool[index], request.seed) for index in best]


def personal(request: Request, identities: Sequence[str]) -> list[Quadratic]:
    """One problem for each identity, which depends on nothing else but the request, unless two would be the same."""
    owners: dict[Quadratic, str] = {}
    pool = _even_pool(request) if request.even else []
    for identity in sorted(identities):
        draws = _shuffled(pool, request.seed, identity) if pool else islice(_draws(request, identity), _DRAWS)
        for pair in filter(None, draws):
            rival = owners.setdefault(_placed(pair, request.seed, identity), identity)
            if rival == identity:
                break
            note = f"{identity} drew the same problem as {rival}, and was given another."
            warnings.warn(note, StepsolverWarning, stacklevel=2)
        else:
            raise _too_few(request, len(owners), "")
    problems = {identity: problem for problem, identity in owners.items()}
    return [problems[identity] for identity in identities]
