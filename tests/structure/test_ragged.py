import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from chynet.structure.ragged import Ragged

tables = st.lists(st.lists(st.integers(0, 5), max_size=40), max_size=12)
quickly = settings(derandomize=True, deadline=None, max_examples=60)


def lists(ragged):
    return [ragged.row(index).tolist() for index in range(ragged.height)]


@quickly
@given(tables)
def test_operations_match_those_on_lists(rows):
    ragged = Ragged.from_lists(rows)
    backwards = np.arange(len(rows))[::-1]
    assert lists(ragged.sorted()) == [sorted(row) for row in rows]
    assert lists(ragged.take(backwards)) == rows[::-1]
    assert ragged.values[ragged.positions(backwards)].tolist() == [v for r in rows[::-1] for v in r]
    assert lists(ragged.beside(ragged.sorted())) == [row + sorted(row) for row in rows]
    assert lists(ragged.where(ragged.first_in_row(6))) == [list(dict.fromkeys(r)) for r in rows]
    assert ragged.sum(ragged.values).tolist() == [sum(row) for row in rows]
    assert lists(ragged.transpose(6)) == [
        [index for index, row in enumerate(rows) for value in row if value == wanted]
        for wanted in range(6)
    ]


@quickly
@given(st.lists(st.tuples(st.integers(0, 1), st.lists(st.integers(0, 2), max_size=2))))
def test_equal_rows_are_numbered_in_order_of_appearance(tagged):
    number, first = Ragged.from_lists([row for _, row in tagged]).equal_rows([t for t, _ in tagged])
    assert first[number].tolist() == [tagged.index(one) for one in tagged]
    assert first.tolist() == sorted(set(first[number]))
