"""The built-in sequences and functions, and the other spellings that they answer to."""

# Name: (coefficients of a(n-1), a(n-2), ...; the values a(0), a(1), ...).
SEQUENCES: dict[str, tuple[tuple[int, ...], tuple[int, ...]]] = {
    "F": ((1, 1), (0, 1)),
    "L": ((1, 1), (2, 1)),
    "pell": ((2, 1), (0, 1)),
    "pell_lucas": ((2, 1), (2, 2)),
    "jacobsthal": ((1, 2), (0, 1)),
    "jacobsthal_lucas": ((1, 2), (2, 1)),
    "tribonacci": ((1, 1, 1), (0, 1, 1)),
    "perrin": ((0, 1, 1), (3, 0, 2)),
}

# The r-fold partial sums, and the sequence that each starts from.
GENERATIONS = {"HF": "F", "HL": "L"}

# None stands for two or more arguments.
ARITY: dict[str, int | None] = {
    **dict.fromkeys(SEQUENCES, 1),
    **dict.fromkeys(GENERATIONS, 2),
    **dict.fromkeys(("factorial", "inverse_factorial", "floor", "ceil", "round", "abs", "sqrt"), 1),
    **dict.fromkeys(("det", "trace", "transpose", "identity"), 1),
    **dict.fromkeys(("binomial", "mod"), 2),
    **dict.fromkeys(("min", "max", "gcd", "lcm"), None),
    "recurrence": 3,
}

BUILTIN = "built-in "  # marks `Fibonacci` as such where a definition has taken the name `F`

BINDERS = ("sum", "prod", "matrix", "limit")

# Keys are in lower case: any capitalisation of a name of two or more letters is accepted.
ALIASES = {
    **{name.lower(): name for name in (*ARITY, *BINDERS) if len(name) > 1},
    "fibonacci": "F",
    "fib": "F",
    "nat.fib": "F",
    "int.fib": "F",
    "lucas": "L",
    "lucasl": "L",
    "luc": "L",
    "pelllucas": "pell_lucas",
    "jacobsthallucas": "jacobsthal_lucas",
    "hyperfibonacci": "HF",
    "hyperlucas": "HL",
    "binom": "binomial",
    "choose": "binomial",
    "nat.choose": "binomial",
    "ceiling": "ceil",
    "product": "prod",
    "lim": "limit",
    "add": "sum",
    "mul": "prod",
    # The OEIS entries that have the same offset.
    "a000045": "F",
    "a000032": "L",
    "a000129": "pell",
    "a002203": "pell_lucas",
    "a001045": "jacobsthal",
    "a014551": "jacobsthal_lucas",
    "a001608": "perrin",
}

CONSTANTS = {"phi": "phi", "varphi": "phi", "goldenratio": "phi", "psi": "psi"}
