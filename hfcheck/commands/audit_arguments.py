"""The arguments that only `audit` has."""

import argparse


def add(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="FILE")
