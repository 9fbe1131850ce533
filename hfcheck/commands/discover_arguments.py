"""The arguments that only `discover` has."""

import argparse

from hfcheck.commands.argument_types import at_least, seconds

EXAMPLES = """examples:
  hfcheck discover "sum(k*HF(k,2), k=0..n)"                    closed forms
  hfcheck discover "0, 1, 3, 7, 14, 26, 46, 79, 133, 221"      a guess from terms
  hfcheck discover --template "HF(n,3) = F(n+?a) - ?poly(n)"   search by shape
  hfcheck discover --budget 40 --out search                    free search, which can be resumed

holes: ?a a number, ?S(n) a sequence, ?poly(n) a polynomial, ?c(r,k) a pattern in r, ?form a closed form"""


def add(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = EXAMPLES, argparse.RawDescriptionHelpFormatter
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="EXPRESSION",
        help="an expression or a list of terms, after any definitions or .hf files of them; - reads standard input",
    )
    parser.add_argument("--template", metavar="EQUATION", help="an equation with holes to fill")
    parser.add_argument("--budget", type=seconds, metavar="SECONDS", help="search this long at most, and more widely")
    parser.add_argument("--sequences", type=_names, metavar="A,B", help="for holes such as ?S(n), and the free search")
    parser.add_argument(
        "--families",
        type=_names,
        metavar="A,B",
        help="of the free search: linear, products, addition, sums, convolutions, binomial, hankel",
    )
    parser.add_argument("--limit", type=at_least(1), metavar="N", help="show at most this many")
    parser.add_argument("--start", type=int, default=0, metavar="INDEX", help="the index of a list's first term")


def _names(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names:
        raise argparse.ArgumentTypeError("name at least one")
    return names
