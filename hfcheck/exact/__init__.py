"""Exact numbers, sequences, matrices and the evaluator. No float decides anything here."""
