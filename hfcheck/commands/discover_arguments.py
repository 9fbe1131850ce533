"""The arguments that only `discover` has."""

import argparse


def add(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", nargs="?", metavar="EXPRESSION")
