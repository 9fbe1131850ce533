"""Strategies for the points at which a claim is tested."""

from hypothesis import assume
from hypothesis import strategies as st

from hfcheck.exact.domains import Bounds, Domain, clamp
from hfcheck.language.parser import parse_domain, parse_statement
from hfcheck.language.terms import Statement

ADMISSION_STEPS = 60  # how far one variable is stepped to meet a condition such as a parity


def nr_pairs(
    max_n: int = 200, max_r: int = 30, *, min_n: int = 0, min_r: int = 0
) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs (n, r) within the bounds, often on an edge or beside the diagonal n = r."""
    n, r = _with_edges(min_n, max_n), _with_edges(min_r, max_r)
    diagonal = st.builds(lambda at, step: (clamp(at + step, (min_n, max_n)), at), r, st.integers(-1, 1))
    return st.one_of(st.tuples(n, r), diagonal)


def _with_edges(low: int, high: int) -> st.SearchStrategy[int]:
    edges = {value for value in (low, low + 1, -1, 0, 1, 2, high - 1, high) if low <= value <= high}
    return st.one_of(st.integers(low, high), st.sampled_from(sorted(edges, key=abs)))


def points(domain: str | Statement, reach: int = 2000) -> st.SearchStrategy[dict[str, int]]:
    """Admissible points of a domain such as "n in Z, 1 <= i <= r, mod(n,2) = 0", or of a statement with `for`.

    Each variable stays within `reach` of its nearest bound.
    """
    return _points(Domain(_statement(domain) if isinstance(domain, str) else domain), reach)


def _statement(text: str) -> Statement:
    return parse_statement(text) if " for " in text else parse_domain(text)


@st.composite
def _points(draw: st.DrawFn, domain: Domain, reach: int) -> dict[str, int]:
    bounds = dict(domain.bounds)
    scale = draw(st.sampled_from([max(1, reach // 200), max(1, reach // 60), max(1, reach // 15), reach]))
    point = {}
    for name in draw(st.permutations(domain.variables)):
        for form in domain.forms:
            if name in form.variables:
                bounds[name] = domain.narrowed(name, form, bounds)
        point[name] = draw(_value(bounds[name], scale))
        bounds[name] = point[name], point[name]
    point = {name: point[name] for name in domain.variables}
    if domain.surely_admits(point):
        return point
    stepped = ({**point, name: point[name] + step} for step in range(1, ADMISSION_STEPS) for name in point)
    admitted = next(filter(domain.surely_admits, stepped), None)
    assume(admitted is not None)
    return admitted or point


def _value(bounds: Bounds, scale: int) -> st.SearchStrategy[int]:
    centre = clamp(0, bounds)
    return _with_edges(*sorted((clamp(centre - scale, bounds), clamp(centre + scale, bounds))))
