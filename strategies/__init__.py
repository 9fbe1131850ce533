"""Hypothesis strategies for (n, r) pairs, the points of a domain, and identity templates."""

from hfcheck.strategies.domains import nr_pairs, points
from hfcheck.strategies.drawing import draw_examples
from hfcheck.strategies.templates import FAMILIES, templates

__all__ = ["FAMILIES", "draw_examples", "nr_pairs", "points", "templates"]
