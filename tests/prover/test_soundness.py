"""No random claim that fails under brute force has a proof. docs/trust.md has the long run."""

from collections import Counter

import pytest
from random_claims import Claims, outcome


@pytest.mark.parametrize("first", [0, 200])
def test_proved_claims_hold_under_brute_force(first):
    outcomes = {seed: outcome(seed) for seed in range(first, first + 200)}
    assert [Claims(seed).text() for seed, found in outcomes.items() if found == ("proved", True)] == []
    tally = Counter(outcomes.values())
    assert tally["proved", False] > 100
    assert tally["not proved", True] > 35
