"""Seeded random trees over the whole grammar, for the tests of the printer and the evaluator."""

from hfcheck.language import terms as t
from hfcheck.language.names import SEQUENCES
from hfcheck.language.parser import parse_definition
from hfcheck.language.traverse import free_variables

DEFINITIONS = [
    parse_definition(text)
    for text in (
        "def u(n) := 2*u(n-1) - 3*u(n-2) + n^2 with u(1) = 1, u(2) = 1/2",
        "def v(k) := v(k-1) + v(k-3) with v(0) = x, v(1) = 1, v(2) = 0, v(3) = 7",
        "def twice(n,m) := sum(n + k, k=0..m)",
    )
]
UNARY = [*SEQUENCES, "factorial", "inverse_factorial", "floor", "ceil", "round", "abs"]
BINARY = ["HF", "HL", "binomial", "mod", "min", "max", "gcd", "lcm"]


class Trees:
    """With `rational`, there are no square roots and no limits."""

    def __init__(self, generator, names=("n", "m", "k"), rational=False):
        self.random = generator
        self.names = names
        self.rational = rational

    def some(self, make, depth):
        return tuple(make(depth) for _ in range(self.random.randint(2, 3)))

    def leaf(self):
        choices = [t.Num(self.random.randint(0, 4)), *[t.Var(self.random.choice(self.names))] * 2]
        return self.random.choice(choices if self.rational else [*choices, t.Const("phi")])

    def number(self, depth):
        if depth == 0 or self.random.random() < 0.1:
            return self.leaf()
        depth -= 1
        pick, part = self.random.choice, lambda: self.number(depth)

        def small():
            return self.number(min(depth, 1))

        makers = [
            lambda: t.Neg(part()),
            *[lambda: t.Add(self.some(self.number, depth))] * 3,
            *[lambda: t.Mul(self.some(self.number, depth))] * 2,
            lambda: t.Div(part(), part()),
            lambda: t.Pow(pick([part(), t.Neg(t.Num(1))]), small()),
            lambda: t.Call(pick(UNARY), (pick([small(), t.Div(small(), small())]),)),
            *[lambda: t.Call(pick(BINARY), (small(), small()))] * 2,
            lambda: t.Big(pick(["sum", "sum", "prod"]), part(), pick(self.names), self.leaf(), small()),
            lambda: t.If(self.condition(depth), part(), part()),
            lambda: t.Call(pick(["det", "trace"]), (self.matrix(depth),)),
            lambda: t.Entry(self.matrix(depth), t.Num(self.random.randint(1, 2)), self.leaf()),
            lambda: t.Apply(DEFINITIONS[0], (small(),)),
            lambda: t.Apply(DEFINITIONS[1], (small(), t.Var("x"))),
            lambda: t.Apply(DEFINITIONS[2], (part(), small())),
        ]
        if not self.rational:
            makers += [lambda: t.Call("sqrt", (part(),)), lambda: t.Limit(part(), pick(self.names))]
        return pick(makers)()

    def matrix(self, depth):
        """Always 2 by 2."""
        kind, below = self.random.randrange(8 if depth else 2), max(depth - 1, 0)
        return [
            lambda: t.Matrix(tuple((self.number(below), self.number(below)) for _ in range(2))),
            lambda: t.Tabulated(self.number(below), *self.random.sample(self.names, 2), t.Num(2), t.Num(2)),
            lambda: t.Add(self.some(self.matrix, below)),
            lambda: t.Mul((self.number(below), self.matrix(below), self.matrix(below))),
            lambda: t.Pow(self.matrix(below), self.leaf()),
            lambda: t.Neg(self.matrix(below)),
            lambda: t.Call("transpose", (self.matrix(below),)),
            lambda: t.Call("identity", (t.Num(2),)),
        ][kind]()

    def relation(self, depth):
        sides = self.some(self.number, depth)
        modulus = self.leaf() if self.random.random() < 0.2 else None
        ops = ["=", "!="] if modulus else ["=", "!=", "<", "<=", ">", ">="]
        return t.Relation(sides, tuple(self.random.choices(ops, k=len(sides) - 1)), modulus)

    def condition(self, depth):
        kind = self.random.randrange(8 if depth else 1)
        if kind < 5:
            return self.relation(min(depth, 1))
        parts = self.some(self.condition, depth - 1)
        return [t.Not(parts[0]), t.And(parts), t.Or(parts)][kind - 5]

    def statement(self, depth):
        matrices = self.random.random() < 0.1
        relation = t.Relation((self.matrix(depth), self.matrix(depth)), ("=",)) if matrices else self.relation(depth)
        conditions = [self.condition(self.random.randint(0, 1)) for _ in range(self.random.randint(0, 3))]
        plain = t.Statement(relation, tuple(part for part in conditions if not isinstance(part, t.And)))
        integers = frozenset(name for name in sorted(free_variables(plain)) if self.random.random() < 0.3)
        return t.Statement(plain.relation, plain.conditions, integers)
