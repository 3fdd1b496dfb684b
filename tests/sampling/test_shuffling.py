from collections import Counter

import numpy as np
import pytest
import xgi
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import chynet
from chynet import Chygraph, shuffle

pytestmark = pytest.mark.filterwarnings("error")
NAMES = [*"abcde", *"VWXYZ"]


def contents(chygraph):
    labels = (label for layer in chygraph.layers[1:] for label in chygraph.labels(layer))
    return tuple(frozenset(chygraph.members(label)) for label in labels)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.lists(st.sampled_from(NAMES), unique=True), min_size=5, max_size=5))
def test_degrees_cardinalities_and_interiors_stay(rows):
    members = {n: [m for m in row if m != n] for n, row in zip("VWXYZ", rows, strict=True)}
    interiors = {"V": [members["V"][:2], ["V", *members["V"][2:]]]}
    layers = {"V": "upper", "W": "upper"}
    original = Chygraph(members, layers=layers, interiors=interiors, attributes={"W": {"age": 3}})
    before, null = contents(original), shuffle(original, seed=1)
    assert null.degrees().equals(original.degrees())
    assert null.cardinalities().equals(original.cardinalities())
    assert null.attributes().equals(original.attributes())
    assert null.interior("V") == [null.members("V")[:2], ["V", *null.members("V")[2:]]]
    for name in members:
        assert len({name, *null.members(name)}) == len(members[name]) + 1
    assert contents(original) == before


def test_every_arrangement_is_as_likely():
    original = Chygraph([[1, 2], [1, 3], [2, 4]])
    counts = Counter(contents(shuffle(original, seed=seed)) for seed in range(900))
    assert len(counts) == 15
    assert stats.chisquare(list(counts.values())).pvalue > 1e-4


def test_hubs_and_huge_hyperedges():
    rng = np.random.default_rng(1)
    rows = [[0, *(1 + rng.choice(199, size, replace=False))] for size in [150] * 3 + [2] * 300]
    original = Chygraph(rows)
    null = shuffle(original, seed=1)
    assert [len(members) for members in contents(null)] == [len(row) for row in rows]
    assert null.degrees().equals(original.degrees())
    assert len(set(contents(null)) & set(contents(original))) < 15


def test_any_source_and_seed():
    generated = xgi.fast_random_hypergraph(30, [0.1, 0.01], seed=1)
    null = shuffle(generated)
    assert null == shuffle(generated, seed=null.metadata["shuffle_seed"])
    assert null.degrees().equals(chynet.from_xgi(generated).degrees())
    assert shuffle(Chygraph(), seed=1).num_inclusions == 0
