"""How good the repairs are on slips that were made at random, and that every one offered is true."""

from contextlib import suppress
from itertools import islice

from repairs.slips import place, trials

from hfcheck.discovery.edits_content import is_tautology
from hfcheck.errors import UndefinedError
from hfcheck.exact.domains import Domain
from hfcheck.exact.evaluator import evaluate
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show

IDENTITIES = [
    "F(n+m) + (-1)^m*F(n-m) = F(n)*L(m)",
    "sum(k*F(k), k=1..n) = n*F(n+2) - F(n+3) + 2",
    "pell(n+1)*pell(n) = 2*sum(pell(k)^2, k=0..n)",
    "HF(n,3) = F(n+6) - (n^2 + 7*n + 16)/2",
    "[[1,1],[1,0]]^n = [[F(n+1),F(n)],[F(n),F(n-1)]]",
]


def test_most_slips_are_undone_and_every_repair_is_true():
    outcomes = list(trials(map(parse_statement, IDENTITIES), each=1, seed=0))
    places = [place(original, found) for _, original, _, found, _ in outcomes]
    assert len(places) >= 20
    assert places.count(1) >= 0.8 * len(places)
    assert places.count(0) <= 0.1 * len(places)
    for repair in (repair for *_, found, _ in outcomes for repair in found):
        assert not is_tautology(repair)
        assert parse_statement(show(repair)) == repair
        domain, (left, right) = Domain(repair), repair.relation.sides
        for point in islice(filter(domain.admits, domain.box()), 0, 60, 3):
            with suppress(UndefinedError):
                assert evaluate(left, point) == evaluate(right, point), (show(repair), point)
