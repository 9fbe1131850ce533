"""Guessing a closed form from values: which terms to try, and which of them add up to the target."""
