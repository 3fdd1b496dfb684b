"""Number the distinct words of a text, with no Python object for each occurrence."""

import numpy as np

from chynet.runtime import Array, kernel

_MIX = 0x2545F4914F6CDD1D
_STEP = 2**20


class Vocabulary:
    """A hash table of byte strings, numbered in order of appearance. Word 0 is the empty one."""

    def __init__(self, text: Array) -> None:
        self._text = text
        self._table = np.zeros((16, 2), np.int64)  # by slot: a key, or 0 if free, and a number
        self._spans = np.zeros((16, 2), np.int64)  # by word: its start and stop in the text
        self._count = 1

    def number(self, spans: Array) -> Array:
        """Return the number of the word in each (start, stop) span."""
        keys, numbers = _keys(self._text, spans), np.empty(len(spans), np.int32)
        done = 0
        while done < len(spans):
            if self._count >= len(self._table) // 2:
                self._grow()
            done, self._count = _look_up(
                self._text, spans, keys, numbers, done, self._table, self._spans, self._count
            )
        return numbers

    def words(self) -> Array:
        """Return the words, as strings in an array of objects."""
        words = np.empty(self._count, object)
        text = memoryview(self._text)  # type: ignore[arg-type]
        for first in range(0, self._count, _STEP):
            starts, stops = self._spans[first : min(first + _STEP, self._count)].T.tolist()
            words[first : first + _STEP] = [
                str(text[start:stop], "utf-8") for start, stop in zip(starts, stops, strict=True)
            ]
        return words

    def _grow(self) -> None:
        table = np.zeros((2 * len(self._table), 2), np.int64)
        _move(self._table, table)
        spans = np.empty((len(table) // 2, 2), np.int64)
        spans[: self._count] = self._spans[: self._count]
        self._table, self._spans = table, spans


@kernel
def _keys(text: Array, spans: Array) -> Array:
    """Pack each word of up to 7 bytes into a positive key, and hash the others to negative ones.

    A positive key is the word itself, so that looking it up touches the table alone.
    """
    keys = np.empty(len(spans), np.int64)
    for index in range(len(spans)):
        start, stop = spans[index, 0], spans[index, 1]
        key = stop - start
        if key < 8:
            for position in range(start, stop):
                key = key << 8 | text[position]
        else:
            for position in range(start, stop):
                key = (key ^ (key >> 29) ^ text[position]) * _MIX
            key |= -(2**63)
        keys[index] = key
    return keys


@kernel
def _home(key: int, slots: int) -> int:
    mixed = (key ^ (key >> 32)) * _MIX
    return (mixed ^ (mixed >> 32)) & (slots - 1)


@kernel
def _look_up(
    text: Array,
    spans: Array,
    keys: Array,
    numbers: Array,
    done: int,
    table: Array,
    known: Array,
    count: int,
) -> tuple[int, int]:
    """Fill in numbers from ``done`` on, until the end or until the table is half full."""
    slots = len(table)
    while done < len(keys) and count < slots // 2:
        key = keys[done]
        slot = _home(key, slots)
        while key != 0 and table[slot, 0] != 0:
            same = table[slot, 0] == key
            if same and key < 0:
                start, other = spans[done, 0], known[table[slot, 1], 0]
                length = spans[done, 1] - start
                same = known[table[slot, 1], 1] - other == length
                while same and length > 0:
                    length -= 1
                    same = text[start + length] == text[other + length]
            if same:
                break
            slot = (slot + 1) & (slots - 1)
        if key != 0 and table[slot, 0] == 0:
            table[slot, 0], table[slot, 1] = key, count
            known[count, 0], known[count, 1] = spans[done, 0], spans[done, 1]
            count += 1
        numbers[done] = table[slot, 1] if key != 0 else 0
        done += 1
    return done, count


@kernel
def _move(old: Array, new: Array) -> None:
    for index in range(len(old)):
        if old[index, 0] != 0:
            slot = _home(old[index, 0], len(new))
            while new[slot, 0] != 0:
                slot = (slot + 1) & (len(new) - 1)
            new[slot, 0], new[slot, 1] = old[index, 0], old[index, 1]
