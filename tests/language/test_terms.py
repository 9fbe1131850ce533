"""Equal nodes are one object, however they are made."""

import copy
import pickle
import weakref
from dataclasses import replace

from hfcheck.language.parser import parse_statement
from hfcheck.language.terms import Add, Mul, Num, Relation, Statement, Var


def test_every_way_to_make_a_node_gives_the_same_object():
    made = Statement(Relation((Var("n"), Num(1)), ("=",)))
    assert made is parse_statement("n = 1")
    assert made is Statement(integers=frozenset(), relation=made.relation)
    assert made is replace(replace(made, integers=frozenset("n")), integers=frozenset())
    assert made is pickle.loads(pickle.dumps(made))
    assert made is copy.deepcopy(made)


def test_nodes_that_differ_stay_apart():
    parts = (Var("n"), Num(1))
    assert Add(parts) != Mul(parts)
    assert Add(parts) != Add(parts[::-1])
    assert Num(1) != Num(2**61)  # these two integers have the same hash


def test_a_node_that_nothing_uses_is_freed_with_its_parts():
    node = Add((Var("unused"), Num(1)))
    part = weakref.ref(node.terms[0])
    del node
    assert part() is None
