"""Decode JSON a piece at a time, so that memory stays low and Ctrl-C is answered."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import msgspec
import numpy as np
import pandas as pd

from chynet.errors import InputError, warn
from chynet.io.decoding import line_of
from chynet.io.options import Options, flag
from chynet.io.vocabulary import Vocabulary, as_index
from chynet.runtime import Array, kernel

Sections: TypeAlias = Mapping[str, msgspec.Raw]

_ENCODER = msgspec.json.Encoder()
_NEWLINE, _QUOTE, _BACKSLASH, _COMMA, _OPEN_LIST, _CLOSE_LIST, _OPEN, _CLOSE = b'\n"\\,[]{}'
_PIECE = 2**18
_NOT_FINITE = re.compile(rb'("(?:[^"\\]++|\\.)*+")|NaN|-?Infinity')


class Numbering:
    """Numbers for strings and integers, in order of appearance. Each is known by its JSON."""

    def __init__(self) -> None:
        self._vocabulary = Vocabulary()

    def __len__(self) -> int:
        return len(self._vocabulary) - 1

    def __call__(self, labels: Iterable[str | int]) -> Array:
        text = np.frombuffer(bytearray(_ENCODER.encode_lines(labels)), np.uint8)
        stops = np.flatnonzero(text == _NEWLINE)
        spans = np.column_stack([np.append(0, stops + 1)[:-1], stops])
        return self._vocabulary.number(text, spans) - 1

    def finish(self) -> pd.Index:
        """Return the labels."""
        blocks = []
        for run in self._vocabulary.finish():
            labels = msgspec.json.decode(b"[%b]" % run.lstrip(b"\0").replace(b"\0", b","))
            short_integers = b'"' not in run and max(map(abs, labels), default=2**63) < 2**63
            blocks.append(np.array(labels, np.int64 if short_integers else object))
        return as_index(np.concatenate(blocks))


def parse(text: bytearray, options: Options) -> dict[str, msgspec.Raw] | msgspec.Raw:
    """Check the syntax and the depth. Return an object's fields, undecoded, or else the whole."""
    data, position = np.frombuffer(text, np.uint8), 0
    depth = np.zeros(2, np.int64)
    while position < len(text):
        position = _advance(data, position, position + _PIECE, False, depth)[0]
        if depth[1] > options.max_depth:
            raise InputError(
                f"The JSON is nested more than {options.max_depth} levels deep. "
                f"If it is sound, allow more with {flag('max_depth')}."
            )
    is_object = re.match(rb"\s*\{", text) is not None
    try:
        return msgspec.json.decode(text, type=dict[str, msgspec.Raw] if is_object else msgspec.Raw)
    except msgspec.DecodeError as error:
        found = re.search(r"(?:: )?([^:]*) \(byte (\d+)\)", str(error))
        if found is None:
            raise InputError(
                "The JSON is cut short, as after a broken download. Copy or download it again."
            ) from None
        cause, position = found[1], int(found[2])
    if re.search(rb"NaN|Infinity", text[max(position - 1, 0) : position + 9]):
        mended = _NOT_FINITE.sub(lambda match: match[1] or b"null", text)
        if mended != text:
            warn("Read NaN and Infinity, which Python writes but JSON does not allow, as null.")
            return parse(bytearray(mended), options)
    near = text[max(position - 20, 0) : position + 20].decode(errors="ignore")
    raise InputError(f"Line {line_of(text, position):,} is not JSON: {cause}, near {near!r}.")


def decode(raw: Any, kind: Any, path: str, skipped: int = 0) -> Any:
    """Decode the value at a path, naming any field at fault. ``skipped`` items came before it."""
    try:
        return msgspec.json.decode(raw, type=kind)
    except msgspec.DecodeError as error:
        cause, _, place = str(error).partition(" - at `$")
        place = re.sub(r"^\[(\d+)\]", lambda index: f"[{int(index[1]) + skipped}]", place)
        raise InputError(f"{cause}, at `{path}{place.rstrip('`')}`.") from None


def pieces(
    sections: Sections, name: str, *kinds: Any, mend: Callable[[Any], None] | None = None
) -> Iterator[Any]:
    """Decode a long list or object, if there is one by that name, as a series of short ones.

    Each piece is of the first kind that fits, if need be after ``mend`` has changed it.
    """
    if name not in sections:
        return
    data = np.frombuffer(sections[name], np.uint8)
    if data[0] not in (_OPEN_LIST, _OPEN):
        yield decode(sections[name], kinds[-1], name)
        return
    opening, inside, closing = data[:1].tobytes(), data[1:-1], data[-1:].tobytes()
    start = skipped = 0
    while start <= len(inside):
        stop, commas = _advance(inside, start, start + _PIECE, True, np.zeros(2, np.int64))
        text = b"".join([opening, inside[start:stop].data, closing])
        for kind in kinds:
            with suppress(InputError):
                piece = decode(text, kind, name)
                break
        else:
            if mend is not None:
                mend(loose := decode(text, Any, name, skipped))
                text = _ENCODER.encode(loose)
            piece = decode(text, kinds[-1], name, skipped)
        if commas and len(piece) <= commas:
            raise InputError(f"`{name}` has the same key twice.")
        yield piece
        start, skipped = stop + 1, skipped + len(piece)


@kernel
def _advance(
    text: Array, position: int, goal: int, to_comma: bool, depth: Array
) -> tuple[int, int]:
    """Pass the goal, and then go on to an outermost comma if asked; count those passed.

    ``depth`` holds the present level of nesting and the deepest so far.
    """
    level, deepest, commas = depth[0], depth[1], 0
    while position < len(text) and (to_comma or position < goal):
        byte = text[position]
        if byte == _QUOTE:
            position += 1
            while position < len(text) and text[position] != _QUOTE:
                position += 2 if text[position] == _BACKSLASH else 1
        elif byte == _COMMA and level == 0:
            if position >= goal:
                break
            commas += 1
        elif byte > _COMMA:
            level += (
                (byte == _OPEN) + (byte == _OPEN_LIST) - (byte == _CLOSE) - (byte == _CLOSE_LIST)
            )
            deepest = max(deepest, level)
        position += 1
    depth[0], depth[1] = level, deepest
    return position, commas
