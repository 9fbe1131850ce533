"""Collect test_*.hf files under pytest."""
