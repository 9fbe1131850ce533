"""How hard a search for closed forms tries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    max_order: int  # of a recurrence in one variable
    max_points: int  # a relation may have a few terms fewer than this
    max_terms: int  # candidates in one linear system
    last_resorts: bool
    max_fit: int = 1000  # a first fit with more terms than this is not worth shortening


CHEAP = Effort(max_order=14, max_points=110, max_terms=700, last_resorts=False)
SHORT_ONLY = Effort(max_order=14, max_points=110, max_terms=700, last_resorts=False, max_fit=9)
THOROUGH = Effort(max_order=40, max_points=500, max_terms=3000, last_resorts=True)
