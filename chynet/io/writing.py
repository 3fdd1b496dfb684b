"""Write a chygraph in the format that a file's name asks for."""

import os
import re
import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from chynet.errors import InputError, unknown, warn
from chynet.io.atomic import as_path, replacing
from chynet.io.content import COMPRESSIONS, plain_name
from chynet.io.formulas import spreadsheet_text
from chynet.io.frames import parts_of, to_frame, warn_of_table
from chynet.io.hif import has_hif_labels, write_hif
from chynet.io.losses import as_text, has_layers, plain, warn_of_lost
from chynet.io.native import write_native
from chynet.io.options import flag
from chynet.io.parquet import write_parquet
from chynet.io.spelling import BLANKS, canonical
from chynet.io.workbook import write_workbook
from chynet.structure.chygraph import Chygraph
from chynet.structure.parts import Parts, label_index

_ENDINGS = {
    ".chynet.json": "chynet",
    ".chynet": "chynet",
    ".hif.json": "hif",
    ".hif": "hif",
    ".csv": "csv",
    ".tsv": "tsv",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
    ".txt": "hyperedges",
}
_NEEDS_QUOTES = re.compile(r'[\s,;|"]|^[#%`\[({<*]|:$')
_UNREAD = re.compile("[\0\ufeff]")
_LINE_END = re.compile("\r\n|[\r\x85\u2028\u2029]")
_RESPELLED = "the types of labels or the blanks around them (they read back as trimmed text)"
_STEP = 2**16


def write(
    chygraph: Chygraph, target: str | os.PathLike[str], *, output_format: str | None = None
) -> None:
    """Store a chygraph. The file appears whole or not at all.

    A format refuses nesting or interiors that it cannot hold, and warns of any other loss.

    Parameters
    ----------
    chygraph
        What to store.
    target
        A path, or ``"-"`` for standard output. ``.hif`` or ``.hif.json`` is HIF; ``.chynet.json``
        is chynet's own format, which holds everything; a bare ``.json`` is HIF if that can hold
        the structure, and chynet's own otherwise. ``.csv``, ``.tsv``, ``.xlsx`` and ``.parquet``
        are tables of inclusions, and ``.txt`` has one hyperedge a line. Add ``.gz``, ``.bz2`` or
        ``.xz`` to compress.
    output_format
        ``"hif"``, ``"chynet"``, ``"csv"``, ``"tsv"``, ``"xlsx"``, ``"parquet"`` or
        ``"hyperedges"``, whatever the name.

    Examples
    --------
    >>> import tempfile, chynet
    >>> teams = Chygraph({"red": ["ana", "bo"], "blue": ["bo", 7]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(teams, f"{folder}/teams.json.gz")
    ...     chynet.read(f"{folder}/teams.json.gz") == teams
    True
    """
    parts = parts_of(chygraph)
    path = as_path(target)
    if output_format is not None and output_format not in _WRITERS:
        raise unknown("output format", output_format, _WRITERS)
    writer = _WRITERS[output_format or _format_of(path, parts)]
    try:
        if target == "-":
            sys.stdout.flush()
            writer(parts, sys.stdout.buffer)
            return
        _, opener = COMPRESSIONS.get(path.suffix.lower(), (b"", lambda file, _: file))
        with replacing(path) as draft, draft.open("wb") as file, opener(file, "wb") as stream:
            writer(parts, stream)
    except UnicodeEncodeError as error:
        around = error.object[max(error.start - 20, 0) : error.start + 20]
        raise InputError(f"Cannot write {target}: {around!r} is not Unicode text.") from None
    except RecursionError:
        raise InputError(f"Cannot write {target}: an attribute is nested too deeply.") from None


def _format_of(path: Path, parts: Parts) -> str:
    name = plain_name(path)
    for ending, output_format in _ENDINGS.items():
        if name.endswith(ending):
            return output_format
    if not name.endswith(".json") and name != "-":
        raise InputError(
            f"Cannot tell a format from the name {path.name!r}. End it in .json, "
            f"{', '.join(_ENDINGS)}, or give {flag('output_format')}."
        )
    labelled = has_hif_labels(parts.node_labels) and has_hif_labels(parts.complex_labels)
    if parts.is_hypergraph and labelled and not has_layers(parts):
        return "hif"
    warn(
        "Wrote chynet's own JSON, as HIF cannot hold layers, nesting, interiors, or labels other "
        "than strings and integers."
    )
    return "chynet"


def _as_read(text: str) -> str:
    return canonical(_LINE_END.sub("\n", _UNREAD.sub("", text)))


def _texts(labels: list[Any]) -> tuple[list[str], bool]:
    """Return labels as text, and whether any would read back as something else."""
    texts = as_text(labels, key=_as_read)
    altered = (t != t.strip(BLANKS) or _UNREAD.search(t) or _LINE_END.search(t) for t in texts)
    return texts, texts != labels or any(altered)


def _text_table(parts: Parts, target: str) -> pd.DataFrame:
    parts = plain(parts, target, nesting=True)
    labels = parts.labels()
    spaces = [labels] if parts.is_nested else [labels[: parts.nodes], labels[parts.nodes :]]
    converted = [_texts(space) for space in spaces]
    _texts(list(parts.layer_names))
    table = to_frame(parts, [text for texts, _ in converted for text in texts])
    warn_of_table(parts, target, (_RESPELLED, any(changed for _, changed in converted)))
    return table


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _write_delimited(separator: str, parts: Parts, file: IO[bytes]) -> None:
    table = _text_table(parts, "A table in text")
    columns = []
    for name in table:
        numbers, values = pd.factorize(table[name])
        cells = [
            str(x) if isinstance(x, int | float) else _quoted(spreadsheet_text(str(x)))
            for x in values.tolist()
        ]
        columns.append(np.array([*cells, ""], object)[numbers])
    file.write(f"{separator.join(table.columns)}\n".encode())
    for start in range(0, len(table), _STEP):
        rows = zip(*(column[start : start + _STEP] for column in columns), strict=True)
        file.write("".join(f"{separator.join(row)}\n" for row in rows).encode())


def _write_workbook(parts: Parts, file: IO[bytes]) -> None:
    write_workbook(_text_table(parts, "A workbook"), file)


def _write_parquet(parts: Parts, file: IO[bytes]) -> None:
    parts = plain(parts, "Parquet", nesting=True)
    labels = parts.labels()
    spaces = [labels] if parts.is_nested else [labels[: parts.nodes], labels[parts.nodes :]]
    # A column has one type.
    typed = [s if label_index(s).dtype.kind == "i" else as_text(s) for s in spaces]
    table = to_frame(parts, [label for space in typed for label in space])
    warn_of_table(parts, "Parquet", ("the types of mixed labels (all are text)", typed != spaces))
    write_parquet(table, file)


def _write_hyperedges(parts: Parts, file: IO[bytes]) -> None:
    target = "A list of hyperedges"
    parts = plain(parts, target)
    texts, respelled = _texts(parts.node_labels.tolist())
    offsets = parts.members.offsets[parts.nodes :]
    warn_of_lost(
        target,
        [
            ("isolated nodes", not parts.degrees()[: parts.nodes].all()),
            ("empty hyperedges", not np.diff(offsets).all()),
            ("layers", has_layers(parts)),
            (
                "hyperedges' labels",
                not parts.complex_labels.equals(pd.RangeIndex(len(offsets) - 1)),
            ),
            ("attributes", parts.attributes or parts.inclusion_attributes or parts.metadata),
            (_RESPELLED, respelled),
        ],
    )
    cells = np.array(list(map(_quoted, texts)), object)
    for first in range(0, len(offsets) - 1, _STEP):
        bounds = offsets[first : first + _STEP + 1]
        words = cells[parts.members.values[bounds[0] : bounds[-1]]].tolist()
        spans = pairwise((bounds - bounds[0]).tolist())
        file.write("".join(f"{' '.join(words[a:b])}\n" for a, b in spans if b > a).encode())


_WRITERS: dict[str, Callable[[Parts, IO[bytes]], None]] = {
    "hif": write_hif,
    "chynet": write_native,
    "csv": partial(_write_delimited, ","),
    "tsv": partial(_write_delimited, "\t"),
    "xlsx": _write_workbook,
    "parquet": _write_parquet,
    "hyperedges": _write_hyperedges,
}
