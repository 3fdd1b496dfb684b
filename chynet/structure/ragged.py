"""Rows of unequal length, held as one flat array with offsets."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from chynet.runtime import Array, interruptible, kernel


class Ragged(NamedTuple):
    """Row ``i`` is ``values[offsets[i]:offsets[i + 1]]``."""

    offsets: Array  # int64
    values: Array  # int32

    @classmethod
    def from_sizes(cls, sizes: Array, values: Array) -> Self:
        offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
        np.cumsum(sizes, out=offsets[1:])
        return cls(offsets, np.ascontiguousarray(values, dtype=np.int32))

    @classmethod
    def even(cls, values: Array, length: int) -> Self:
        """Cut values into rows of one length."""
        return cls(np.arange(0, len(values) + 1, length, dtype=np.int64), _int32(values))

    @classmethod
    def from_lists(cls, rows: Sequence[Sequence[int]]) -> Self:
        sizes = np.fromiter(map(len, rows), np.int64, len(rows))
        return cls.from_sizes(sizes, np.fromiter(chain.from_iterable(rows), np.int32))

    @classmethod
    def from_pairs(cls, rows: Array, values: Array, height: int) -> Self:
        """Group values by row, keeping their order within each."""
        return cls(*interruptible(_group, _int32(rows), _int32(values), height))

    @classmethod
    def stack(cls, blocks: Iterable["Ragged"]) -> Self:
        sizes, values = zip(*((block.sizes, block.values) for block in blocks), strict=True)
        return cls.from_sizes(np.concatenate(sizes), np.concatenate(values))

    @property
    def height(self) -> int:
        return len(self.offsets) - 1

    @property
    def sizes(self) -> Array:
        return np.diff(self.offsets)

    def row(self, index: int) -> Array:
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def row_of_values(self) -> Array:
        """Return the row that each value stands in."""
        return np.repeat(np.arange(self.height, dtype=np.int32), self.sizes)

    def with_values(self, values: Array) -> "Ragged":
        return Ragged(self.offsets, _int32(values))

    def sum(self, by_value: Array) -> Array:
        """Add up, row by row, an array that has one entry for each value."""
        totals = np.zeros(self.height, dtype=np.result_type(by_value.dtype, np.int64))
        filled = np.flatnonzero(self.offsets[1:] > self.offsets[:-1])
        totals[filled] = np.add.reduceat(by_value, self.offsets[filled], dtype=totals.dtype)
        return totals

    def positions(self, rows: Array) -> Array:
        """Return where the values of the given rows stand in the flat array."""
        starts = self.offsets[rows]
        sizes = self.offsets[rows + 1] - starts
        positions = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        positions += np.arange(len(positions))
        return positions

    def take(self, rows: Array) -> "Ragged":
        return Ragged(*_take(self.offsets, self.values, _int32(rows)))

    def where(self, keep: Array) -> "Ragged":
        """Keep every row, and of the values those that the mask marks."""
        return Ragged(_kept_before(self.offsets, np.ascontiguousarray(keep)), self.values[keep])

    def beside(self, other: "Ragged") -> "Ragged":
        """Continue each row with the same row of another."""
        rows = np.concatenate([self.row_of_values(), other.row_of_values()])
        return Ragged.from_pairs(rows, np.concatenate([self.values, other.values]), self.height)

    def transpose(self, width: int) -> "Ragged":
        """Return for each value below ``width`` the rows that hold it, in rising order."""
        return Ragged.from_pairs(self.values, self.row_of_values(), width)

    def sorted(self) -> "Ragged":
        values = self.values.copy()
        interruptible(_sort_rows, self.offsets, values)
        return Ragged(self.offsets, values)

    def first_in_row(self, width: int) -> Array:
        """Mark the values that do not repeat an earlier one of their row."""
        return _first_in_row(self.offsets, self.values, width)

    def equal_rows(self, tags: Array) -> tuple[Array, Array]:
        """Number the distinct (tag, row) pairs in order of appearance.

        Return each row's number, and the first row that has each number.
        """
        tags = np.ascontiguousarray(tags, dtype=np.int64)
        return interruptible(_equal_rows, self.offsets, self.values, tags)


def _int32(array: Array) -> Array:
    return np.ascontiguousarray(array, dtype=np.int32)


@kernel
def _group(rows: Array, values: Array, height: int) -> tuple[Array, Array]:
    offsets = np.zeros(height + 2, np.int64)
    for row in rows:
        offsets[row + 2] += 1
    for row in range(height):
        offsets[row + 2] += offsets[row + 1]
    grouped = np.empty(len(values), np.int32)
    for position in range(len(values)):
        grouped[offsets[rows[position] + 1]] = values[position]
        offsets[rows[position] + 1] += 1
    return offsets[:-1], grouped


@kernel
def _take(offsets: Array, values: Array, rows: Array) -> tuple[Array, Array]:
    starts = np.zeros(len(rows) + 1, np.int64)
    for index, row in enumerate(rows):
        starts[index + 1] = starts[index] + offsets[row + 1] - offsets[row]
    taken = np.empty(starts[-1], np.int32)
    for index, row in enumerate(rows):
        for step in range(offsets[row + 1] - offsets[row]):
            taken[starts[index] + step] = values[offsets[row] + step]
    return starts, taken


@kernel
def _kept_before(offsets: Array, keep: Array) -> Array:
    kept = np.zeros(len(offsets), np.int64)
    for row in range(len(offsets) - 1):
        kept[row + 1] = kept[row]
        for position in range(offsets[row], offsets[row + 1]):
            kept[row + 1] += keep[position]
    return kept


@kernel
def _sort_rows(offsets: Array, values: Array) -> None:
    """Shell-sort each row: most are a few values long, where that is insertion sort."""
    for row in range(len(offsets) - 1):
        start, stop = offsets[row], offsets[row + 1]
        gap = 1
        while gap < (stop - start) // 9:
            gap = 3 * gap + 1
        while gap > 0:
            for position in range(start + gap, stop):
                value, hole = values[position], position
                while hole - gap >= start and values[hole - gap] > value:
                    values[hole] = values[hole - gap]
                    hole -= gap
                values[hole] = value
            gap //= 3


@kernel
def _first_in_row(offsets: Array, values: Array, width: int) -> Array:
    last_row = np.full(width, -1, np.int32)
    first = np.empty(len(values), np.bool_)
    for row in range(len(offsets) - 1):
        for position in range(offsets[row], offsets[row + 1]):
            first[position] = last_row[values[position]] != row
            last_row[values[position]] = row
    return first


@kernel
def _equal_rows(offsets: Array, values: Array, tags: Array) -> tuple[Array, Array]:
    height = len(offsets) - 1
    slots = 2
    while slots < 2 * height:
        slots *= 2
    table = np.full(slots, -1, np.int32)
    number = np.empty(height, np.int32)
    first = np.empty(height, np.int32)
    distinct = 0
    for row in range(height):
        start, size = offsets[row], offsets[row + 1] - offsets[row]
        digest = (tags[row] + 1) * 0x2545F4914F6CDD1D
        for step in range(size):
            digest = (digest ^ (digest >> 29) ^ values[start + step]) * 0x2545F4914F6CDD1D
        slot = (digest ^ (digest >> 32)) & (slots - 1)
        while table[slot] >= 0:
            other = table[slot]
            same = tags[other] == tags[row] and offsets[other + 1] - offsets[other] == size
            step = 0
            while same and step < size:
                same = values[offsets[other] + step] == values[start + step]
                step += 1
            if same:
                break
            slot = (slot + 1) & (slots - 1)
        if table[slot] < 0:
            table[slot], first[distinct], number[row] = row, row, distinct
            distinct += 1
        else:
            number[row] = number[table[slot]]
    return number, first[:distinct].copy()
