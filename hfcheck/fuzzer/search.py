"""Where to test: in order of size, around the statement's own constants, and at random."""

import random
from collections.abc import Iterable, Iterator
from itertools import islice, product

from hfcheck.exact.domains import clamp, norm, with_constants_folded
from hfcheck.exact.evaluator import Point
from hfcheck.fuzzer.tester import Failure, Tester
from hfcheck.language.terms import Num
from hfcheck.language.traverse import definition_terms, definitions_used, walk

REJECTIONS_PER_POINT = 200  # how sparse a domain may be within its box
MAX_REJECTIONS = 100_000
COSTLY_POINTS = 30  # after this many, the rest of a sweep would be too costly as well
MINIMISING_POINTS = 60_000
MINIMISING_WORK = 1_000_000
FUZZ_POINTS = 150
FUZZ_WORK = 200_000
SPOT_SIZES = (23, 61, 150)
SPOT_WORK = 400  # a larger spot check is left out once the smaller ones have cost this much


def sweep(tester: Tester, points: int, work: int) -> Failure | None:
    """The first failure among the smallest admissible points."""
    spent, seen = 0, 0
    for point in islice(tester.domain.box(), min(points * REJECTIONS_PER_POINT, points + MAX_REJECTIONS)):
        if not tester.domain.surely_admits(point):
            continue
        before = tester.work
        if failure := tester.test(point):
            return failure
        spent, seen = spent + tester.work - before, seen + 1
        if seen >= points or spent >= work or len(tester.too_costly) >= COSTLY_POINTS:
            break
    return None


def first_failure(tester: Tester, points: Iterable[Point], work: int = FUZZ_WORK) -> Failure | None:
    stop = tester.work + work
    for point in points:
        if failure := tester.test(point):
            return failure
        if tester.work > stop:
            break
    return None


def spot_check(tester: Tester, seed: int) -> Failure | None:
    """A few large points, cheap enough to follow every proof."""
    generator, domain = random.Random(seed), tester.domain

    def draw(size: int) -> Point:
        offsets = {name: generator.randint(size // 2, size) for name in domain.variables}
        return {
            name: clamp(domain.nearest(name) + offset * (generator.choice((1, -1)) if low is None else 1), (low, high))
            for (name, offset), (low, high) in zip(offsets.items(), domain.bounds.values(), strict=True)
        }

    points = (next(filter(domain.surely_admits, (draw(size) for _ in range(20))), None) for size in SPOT_SIZES)
    return first_failure(tester, (point for point in points if point is not None), SPOT_WORK)


def around_constants(tester: Tester) -> Iterator[Point]:
    """Points at which a variable meets a large number of the statement, where late failures tend to begin."""
    statement, domain = tester.statement, tester.domain
    terms = [statement, *(term for used in definitions_used(statement) for term in definition_terms(used))]
    terms += [*map(with_constants_folded, terms)]
    constants = sorted(
        {node.value for term in terms for node in walk(term) if isinstance(node, Num) and node.value > 8}
    )
    values = [sign * (constant + step) for constant in constants[-8:] for step in (-1, 0, 1, 2) for sign in (1, -1)]
    for value, size in product(values, (0, 1, 2, 7)):
        base = {name: domain.nearest(name) + size for name in domain.variables}
        yield from ({**base, name: value} for name in domain.variables)
        yield dict.fromkeys(domain.variables, value + size)


def fuzz(tester: Tester, seed: int) -> Failure | None:
    from hfcheck.strategies import draw_examples, points  # Hypothesis is slow to import, and proofs do without it

    return first_failure(tester, sorted(draw_examples(points(tester.statement), FUZZ_POINTS, seed), key=norm))


def minimise(tester: Tester, failure: Failure) -> tuple[Failure, bool]:
    """A smaller failure, and whether every point of smaller norm was seen to pass."""
    failure = descend(tester, failure)
    stop, costly = tester.work + MINIMISING_WORK, len(tester.too_costly)
    for point in islice(tester.domain.box(), MINIMISING_POINTS):
        if found := tester.test(point):
            return found, is_least(tester, found)
        if tester.work > stop or len(tester.too_costly) > costly + COSTLY_POINTS:
            break
    return failure, False


def is_least(tester: Tester, failure: Failure) -> bool:
    """For the first failure of a sweep: whether no smaller point had to be passed over."""
    return all(norm(point) >= norm(failure.point) for point in tester.too_costly)


def descend(tester: Tester, failure: Failure) -> Failure:
    """Move one variable, or all together, towards 0 in ever smaller strides while the claim still fails."""
    domain = tester.domain
    groups = [[name] for name in domain.variables] + [domain.variables]
    stop, improved = tester.work + MINIMISING_WORK, True
    while improved and tester.work < stop:
        improved = False
        for group in groups:
            stride = max((abs(failure.point[name] - domain.nearest(name)) for name in group), default=0)
            while stride and tester.work < stop:
                moved = {name: _towards(failure.point[name], domain.nearest(name), stride) for name in group}
                found = tester.test(failure.point | moved)
                if found and norm(found.point) < norm(failure.point):
                    failure, improved = found, True
                else:
                    stride //= 2
    return failure


def _towards(value: int, target: int, stride: int) -> int:
    return max(value - stride, target) if value > target else min(value + stride, target)
