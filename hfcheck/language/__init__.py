"""The term tree, its grammar, claim files, and printing as text and LaTeX."""
