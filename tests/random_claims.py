"""Random claims for holding the prover against brute force: `python tests/random_claims.py COUNT [FIRST_SEED]`.

Each is a law that needs side conditions, at random arguments and on a random domain, so it is true, or false
only at an edge. Some are then wrapped in arithmetic or sums, or spoilt by a slip or by a failure that begins late.
"""

import random
import re
import sys
from collections import Counter
from itertools import product
from unittest import mock

from hfcheck.fuzzer.tester import Tester
from hfcheck.language.claims import read_claims
from hfcheck.prover import search
from hfcheck.workers import available_cores, run_tasks

WORK = 4_000
SECONDS = 10
BOXES = {0: [], 1: range(-14, 31), 2: range(-5, 13), 3: range(-2, 6)}

# Placeholders: A, B, C are indices; X, Y are terms; f[..] is a term in one index; S is a sequence; c is a constant.
LAWS = """
sum(f[k], k=A..B+1) = sum(f[k], k=A..B) + f[B+1]
sum(f[k], k=A..C) = sum(f[k], k=A..B) + sum(f[k], k=B+1..C)
sum(f[k+1] - f[k], k=A..B) = f[B+1] - f[A]
sum(f[k], k=A..B) = sum(f[k-c], k=A+c..B+c)
sum(f[k], k=A..B) = sum(f[A+B-k], k=A..B)
sum(f[k], k=0..2*A+1) = sum(f[2*k] + f[2*k+1], k=0..A)
sum(X, k=A..B) = (B-A+1)*X
sum(sum(f[j], j=0..k), k=0..A) = sum((A-k+1)*f[k], k=0..A)
sum(sum(f[k], k=0..k), k=0..A) = sum((A-k+1)*f[k], k=0..A)
sum(sum(f[j]*binomial(A-k,k-j), j=0..k), k=0..A) = sum(f[j]*F(A-j+1), j=0..A)
sum(sum(f[k]*F(j), j=k..B), k=A..B) = sum(F(j)*sum(f[k], k=A..j), j=A..B)
sum(F(k), k=A..B) = F(B+2) - F(A+1)
sum(F(k)^2, k=1..A) = F(A)*F(A+1)
sum(k, k=1..A) = A*(A+1)/2
sum(B^k, k=0..A)*(B-1) = B^(A+1) - 1
sum(F(k)*F(A-k), k=0..A) = (A*L(A) - F(A))/5
sum(1/(k*(k+1)), k=A..B) = 1/A - 1/(B+1)
sum((-1)^k/(F(k)*F(k+1)), k=1..A) = -F(A)/F(A+1)
sum((-1)^(B*k), k=1..A) = A*mod(B+1,2) - mod(A,2)*mod(B,2)
sum(abs(k-B), k=0..A) = B*(B+1)/2 + (A-B)*(A-B+1)/2
sum(floor(k/2), k=0..A) = floor(A^2/4)
sum(binomial(A,k), k=0..B) = 2^A
sum((-1)^k*binomial(A,k), k=0..A) = 0
sum((-1)^k*binomial(A,k), k=0..B) = (-1)^B*binomial(A-1,B)
sum(binomial(A,k)*F(k+B), k=0..A) = F(2*A+B)
sum(binomial(A,k)*B^k, k=0..A) = (B+1)^A
sum(k*binomial(A,k), k=0..A) = A*2^(A-1)
sum(binomial(A-k,k), k=0..A) = F(A+1)
sum(binomial(A-k,k)*B^k*(B-1)^k, k=0..floor(A/2))*(2*B-1) = B^(A+1) - (1-B)^(A+1)
sum(binomial(A+k,2*k), k=0..B) = F(2*A+1)
sum(binomial(A,2*k+B), k=0..A) = 2^(A-1)
sum(binomial(A-2*k,k)*f[k], k=0..floor(A/3)) = sum(binomial(A-2*k,k)*f[k], k=0..floor(A/2))
sum(binomial(k,B), k=0..A) = binomial(A+1,B+1)
sum(binomial(A,k)^2, k=0..A) = binomial(2*A,A)
sum(binomial(A,k)/(k+1), k=0..A) = (2^(A+1)-1)/(A+1)
sum(k*factorial(k), k=0..A) = factorial(A+1) - 1
prod(f[k], k=A..B+1) = prod(f[k], k=A..B)*f[B+1]
prod(f[k+1]/f[k], k=A..B) = f[B+1]/f[A]
prod(X, k=1..A) = X^A
prod(k+B, k=1..A) = factorial(A+B)*inverse_factorial(B)
prod(B-k, k=0..A-1) = binomial(B,A)*factorial(A)
binomial(A,B) = binomial(A-1,B) + binomial(A-1,B-1)
binomial(A,B) = binomial(A,A-B)
B*binomial(A,B) = A*binomial(A-1,B-1)
binomial(A,B) = A/B*binomial(A-1,B-1)
binomial(A,B) = (-1)^B*binomial(B-A-1,B)
binomial(A,B) = factorial(A)*inverse_factorial(B)*inverse_factorial(A-B)
binomial(A,A) = 1
binomial(A,A+1) = 0
factorial(A)*inverse_factorial(A) = 1
inverse_factorial(A-1) = A*inverse_factorial(A)
X^(A+B) = X^A*X^B
C^A = C*C^(A-1)
C^(A-B)*C^B = C^A
(X*Y)^A = X^A*Y^A
(C^A)^B = C^(A*B)
0^A = 0
(-1)^(A*(A+1)/2) = (-1)^floor((A+1)/2)
5^(A/2)*5^(B/2) = 5^((A+B)/2)
sqrt(X^2) = X
sqrt(A)*sqrt(A) = A
X/Y*Y = X
1/X - 1/Y = (Y-X)/(X*Y)
X*0^abs(A) = 0
abs(X*Y) = abs(X)*abs(Y)
abs(S(A)) = S(abs(A))
abs(A) = A
min(A,B) + max(A,B) = A + B
max(S(A), S(A+1)) = S(A+1)
min(A,B,C) = min(A,B)
floor(A/2) + ceil(A/2) = A
floor(A/3) + floor((A+1)/3) + floor((A+2)/3) = A
floor(A/2 + B/2) = floor(A/2) + floor(B/2)
floor(A/100) = 0
floor(2^A/3) = (2^A - 1 - mod(A,2))/3
round(A/2) = ceil(A/2)
mod(A,c) = A - c*floor(A/c)
mod(A,B) = A
mod(S(A+12),c) = mod(S(A),c)
mod(S(A+6),2) = mod(S(A),2)
mod(2^(A+2),12) = mod(2^A,12)
mod(F(A+2),F(A+1)) = F(A)
mod(F(A*B),F(B)) = 0
S(A+8) = S(A) (mod 3)
A^3 = A (mod 6)
X*B = 0 (mod B)
gcd(F(A),F(B)) = F(gcd(A,B))
gcd(A,B) = gcd(A,B+c*A)
gcd(S(A),S(A+1)) = 1
gcd(F(A),L(A)) = 2 - mod(A^2,3)
gcd(S(A),S(A+c)) = 1
lcm(S(A),S(A+1)) = S(A)*S(A+1)
gcd(A,2) = 2 - mod(A,2)
round(phi^A/sqrt(5)) = F(A)
floor(phi^A) = L(A) - mod(A+1,2)
floor(F(A+2)/F(A)) = 2
F(A) = (phi^A - psi^A)/sqrt(5)
pell_lucas(A) = (1+sqrt(2))^A + (1-sqrt(2))^A
F(A+B) = F(A)*F(B+1) + F(A-1)*F(B)
F(A)^2 - F(A-B)*F(A+B) = (-1)^(A-B)*F(B)^2
F(2*A) = F(A)*L(A)
F(-A) = (-1)^(A+1)*F(A)
jacobsthal(A) = (2^A - (-1)^A)/3
perrin(A+5) = perrin(A+4) + perrin(A)
tribonacci(A+4) = 2*tribonacci(A+3) - tribonacci(A)
HF(A,B) = HF(A-1,B) + HF(A,B-1)
HL(A,B+1) = sum(HL(k,B), k=0..A)
HF(A+2,B) = HF(A+1,B) + HF(A,B) + binomial(A+B,B-1)
HF(A,B) = F(A+2*B) - sum(binomial(A+B-1,k)*F(B-k+1), k=0..B-1)
HF(A,B) = sum(binomial(A+B-1-k,B-1)*F(k), k=0..A)
HL(A,B) = HF(A-1,B) + HF(A+1,B) + binomial(A+B-1,B-1)
HF(-A,B) = 0
HF(c,B+1) = HF(c-1,B+1) + HF(c,B)
HF(A,2) = F(A+4) - A - 3
u(A) = p*u(A-1) + q*u(A-2) + f[A]
u(A+2) = p*u(A+1) + q*u(A) + f[A+2]
sum(u(k+2) - p*u(k+1) - q*u(k), k=0..A) = sum(f[k], k=2..A+2)
[[1,1],[1,0]]^A = [[F(A+1),F(A)],[F(A),F(A-1)]]
[[B,1],[0,B]]^A = [[B^A,A*B^(A-1)],[0,B^A]]
[[1,1],[1,1]]^A = 2^(A-1)*[[1,1],[1,1]]
[[0,1],[0,0]]^A = [[0,0],[0,0]]
[[A,1],[0,1]]*[[1,0],[B,1]] = [[1,0],[B,1]]*[[A,1],[0,1]]
det([[S(A),S(A+1)],[S(A+1),S(A+2)]]) = (-1)^A*(S(0)*S(2) - S(1)^2)
trace(matrix(f[i+j], i=1..A, j=1..A)) = sum(f[2*k], k=1..A)
identity(A) = matrix(if i = j then 1 else 0, i=1..B, j=1..A)
matrix(if j = i or j = i+1 then 1 else 0, i=1..B, j=1..B)^A = matrix(binomial(A,j-i), i=1..B, j=1..B)
(if A < B then X else Y) = (if B <= A then Y else X)
(if mod(A,2) = 0 or A > B then 1 else -1) = (-1)^A
S(A+1) >= S(A)
F(A) < 2^A
S(A) > A
X^2 >= 0
X != 0
X = Y
""".strip().split("\n")
SEQUENCES = ("F", "F", "L", "pell", "pell_lucas", "jacobsthal", "jacobsthal_lucas", "tribonacci", "perrin")
SUMMANDS = ("S(@)", "S(@)", "@", "@^2", "(-1)^@", "2^@", "@*S(@)", "1/@", "1/F(@)", "binomial(@,2)", "1", "HF(@,1)")
RARE_SUMMANDS = ("floor(@/2)", "abs(@-2)", "factorial(@)", "binomial(V,@)", "V^@", "S(V-@)", "0^@", "HF(@,V)", "1/V")
LATE = ("binomial(V,9)", "floor(V/11)", "max(0,V-7)", "0^abs(V-6)", "prod(V-j, j=0..5)", "sum(1, j=8..V)", "HF(V-8,9)")
CONDITIONS = ("V in Z", "V in Z", "V >= 1", "V >= 2", "V <= W", "V <= 3", "mod(V,2) = 0", "V != W", "F(V) > 1")


class Claims:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.names = self.pick((["n"], ["n"], ["n", "m"], ["n", "m"], ["n", "k"], ["n", "r"]))

    def chance(self, probability):
        return self.random.random() < probability

    def index(self):
        plain = ("V", "V", "V", "V", "V+c", "V-c", "V+1", "c")
        return self.fill(self.pick(plain if self.chance(0.85) else ("2*V", "V+W", "V-W", "c-V", "V*W", "floor(V/2)")))

    def summand(self):
        return self.fill(self.pick(SUMMANDS if self.chance(0.75) else RARE_SUMMANDS))

    def term(self):
        return self.summand().replace("@", f"({self.index()})")

    def fill(self, template, known=None):
        """Each placeholder gets one value throughout the template."""
        makers = {
            **dict.fromkeys("ABC", lambda: f"({self.index()})"),
            **dict.fromkeys("XY", lambda: f"({self.term()})"),
            **dict.fromkeys("VW", lambda: self.pick(self.names)),
            **dict.fromkeys("pq", lambda: f"({self.pick(('1', '1', '2', '-1', '0', '1/2', 'x'))})"),
            "S": lambda: self.pick(SEQUENCES),
            "c": lambda: str(self.random.randint(1, 4)),
        }
        values = known or {}

        def value(match):
            if match[0] not in values:
                values[match[0]] = makers[match[0]]()
            return values[match[0]]

        return re.sub(r"\b[ABCXYVWSpqc]\b", value, template)

    def text(self):
        law, summand = self.pick(LAWS), self.summand()
        if "u(" in law:
            surplus = ", u(2) = 5" * self.chance(0.2)
            law = f"def u(t) := p*u(t-1) + q*u(t-2) + f[t] with u(0) = 1, u(1) = c{surplus}\n{law}"
        *definition, law = self.fill(law).split("\n")
        sides = re.split(r" = (?![^()]*\bthen\b)", law)
        if len(sides) == 2 and not re.search(r"\[\[|matrix|\(mod", law):
            law = " = ".join(self.spoilt(*self.wrapped(*sides)))
        conditions = [self.fill(self.pick(CONDITIONS)) for _ in range(self.pick((0, 0, 1, 1, 2)))]
        text = "\n".join([*definition, law + (" for " + ", ".join(conditions) if conditions else "")])
        return re.sub(r"\bf\[([^]]*)\]", lambda match: "(" + summand.replace("@", f"({match[1]})") + ")", text)

    def wrapped(self, *sides):
        wrappers = ("@*X", "@ + X", "@/X", "@^2", "sum(@, V=0..W)", "sum(@, V=c..A)", "abs(@)", "floor(@/2)")
        wrapper = self.fill(self.pick(wrappers)) if self.chance(0.25) else "@"
        return [wrapper.replace("@", f"({side})") for side in sides]

    def spoilt(self, left, right):
        if self.chance(0.1):
            return left, f"{right} + {self.fill(self.pick(LATE))}"
        if self.chance(0.1) and (digits := list(re.finditer(r"\d", right))):
            digit = self.pick(digits)
            return left, right[: digit.start()] + str(int(digit[0]) + 1) + right[digit.end() :]
        return left, right


def is_false(statement):
    tester = Tester(statement)
    names = tester.domain.variables
    points = product(BOXES.get(len(names), range(-1, 4)), repeat=len(names))
    return any(tester.test(dict(zip(names, values, strict=True))) for values in points)


def outcome(seed):
    """What the prover says and what brute force does. The prover's own sampling would hide an unsound rule."""
    (claim,) = list(read_claims(Claims(seed).text()))[-1:]
    if claim.statement is None:
        return "unreadable", None
    try:
        with mock.patch.object(search._Search, "_test"):
            search.prove(claim.statement, WORK)
    except search.Unproved:
        return "not proved", is_false(claim.statement)
    return "proved", is_false(claim.statement)


def _outcomes(seed):
    yield outcome(seed)


def main(count, first=0):
    tally = Counter()
    for done in run_tasks(_outcomes, range(first, first + count), available_cores(), SECONDS):
        verdict, failed = done.answer or ("out of time" if done.timed_out else done.problem, None)
        tally[verdict + {None: "", True: ", false in the box", False: ", true in the box"}[failed]] += 1
        if done.answer in (None, ("proved", True)):
            print(done.item, verdict, Claims(done.item).text(), flush=True)
    for kind, number in sorted(tally.items()):
        print(f"{number:7,} {kind}")
    return bool(tally["proved, false in the box"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
