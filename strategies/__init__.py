"""Hypothesis strategies for (n, r) pairs, the points of a domain, and identity templates."""

from hfcheck.strategies.domains import nr_pairs, points
from hfcheck.strategies.drawing import draw_examples

__all__ = ["draw_examples", "nr_pairs", "points"]
