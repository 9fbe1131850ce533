"""The arguments that only `audit` has."""

import argparse


def add(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="FILE", help="LaTeX, or Markdown with $-maths")
    parser.add_argument(
        "--assume",
        action="append",
        default=[],
        metavar="HINT",
        help="correct the notation, as in 'u_n means F(n+1)' or 'F_n means nothing'; may be repeated",
    )
    parser.add_argument("--emit", metavar="FILE.hf", help="write the claims as a claim file")
