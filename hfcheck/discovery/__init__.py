"""Closed forms, identity search, variants and repairs."""
