"""Incidence matrices: a row for each node, and a column for each hyperedge."""

import io
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from chynet.errors import InputError, warn
from chynet.io.cells import Cells
from chynet.io.content import check_size
from chynet.io.headers import means_nodes
from chynet.io.ignored import WEIGHT, warn_of_ignored
from chynet.io.options import Options, flag
from chynet.io.spelling import is_number
from chynet.structure.building import assemble
from chynet.structure.chygraph import Chygraph
from chynet.structure.parts import Parts, label_index
from chynet.structure.ragged import Ragged

_BYTES_EACH = 64  # about what a row, a column or an entry takes while it is read


def from_matrix(
    matrix: Any,
    *,
    nodes: Iterable[Hashable] | None = None,
    edges: Iterable[Hashable] | None = None,
) -> Chygraph:
    """Convert an incidence matrix, with a row for each node and a column for each hyperedge.

    Parameters
    ----------
    matrix
        A SciPy sparse matrix, a NumPy array or a DataFrame. Every entry but 0 is an inclusion,
        and one other than 1 is kept as its weight.
    nodes, edges
        The labels of the rows and of the columns. By default a DataFrame's own, else 0, 1, ….

    Examples
    --------
    >>> from_matrix([[1, 0], [1, 1], [0, 1]], nodes=["a", "b", "c"]).members(1)
    ['b', 'c']
    """
    if isinstance(matrix, pd.DataFrame):
        nodes = matrix.index.tolist() if nodes is None else nodes
        edges = matrix.columns.tolist() if edges is None else edges
    return Chygraph._from_parts(warn_of_ignored(_parts(matrix, nodes, edges)))


def _parts(
    matrix: Any, nodes: Iterable[Hashable] | None = None, edges: Iterable[Hashable] | None = None
) -> Parts:
    from scipy import sparse

    try:
        entries = matrix if sparse.issparse(matrix) else np.asarray(matrix)
        if entries.dtype.kind == "O" or entries.dtype == np.float16:
            entries = entries.astype(float)
        if entries.ndim != 2 or entries.dtype.kind not in "biuf":
            raise ValueError(f"found {entries.ndim} dimension(s) of {entries.dtype}")
        columns = sparse.csc_array(entries, copy=True)
        columns.check_format()
    except (TypeError, ValueError) as error:
        raise InputError(f"An incidence matrix is a rectangle of real numbers: {error}.") from None
    columns.sum_duplicates()
    columns.eliminate_zeros()
    members = Ragged.from_sizes(np.diff(columns.indptr), columns.indices)
    if len(faults := np.flatnonzero(~np.isfinite(columns.data))):
        place = members.values[faults[0]], members.row_of_values()[faults[0]]
        raise InputError(
            f"Entry ({place[0]}, {place[1]}) is {columns.data[faults[0]]}. Make it 0 or 1."
        )
    if columns.shape[0] == columns.shape[1] > 2 and not (columns != columns.T).nnz:
        warn(
            "The matrix is symmetric, but was read as nodes by hyperedges. If it is an adjacency "
            "matrix, make a NetworkX graph of it instead."
        )
    labels = [
        label_index(range(count) if given is None else given)
        for given, count in zip((nodes, edges), columns.shape, strict=True)
    ]
    if (counts := tuple(map(len, labels))) != columns.shape:
        raise InputError(f"A matrix of shape {columns.shape} cannot have {counts} labels.")
    weighted = np.flatnonzero(columns.data != 1)
    weights = zip(weighted.tolist(), columns.data[weighted].tolist(), strict=True)
    described = {place: {WEIGHT: weight} for place, weight in weights}
    return assemble(labels[0], labels[1], members, inclusion_attributes=described)


def read_matrix_market(text: bytearray, options: Options) -> Parts:
    from scipy.io import mminfo, mmread

    options.allow("a matrix", "encoding")
    text += b"\n"
    try:
        check_size(_BYTES_EACH * sum(mminfo(io.BytesIO(text))[:3]), options)
        return _parts(mmread(io.BytesIO(text), spmatrix=False))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"This is not a sound Matrix Market file: {error}") from None


def read_numpy(content: bytearray, options: Options) -> Parts:
    """Read what ``numpy.save`` or ``scipy.sparse.save_npz`` wrote. Nothing is unpickled."""
    from scipy.sparse import load_npz

    options.allow("a matrix")
    file = io.BytesIO(content)
    try:
        matrix = load_npz(file) if content.startswith(b"PK") else np.load(file, allow_pickle=False)
    except Exception as error:  # NumPy passes on whatever its parsers raise
        raise InputError(f"This is not a sound NumPy or SciPy matrix: {error}") from None
    check_size(_BYTES_EACH * sum(matrix.shape), options)
    if options.input_format is None and _lists_members(matrix):
        raise InputError(
            "This array has few zeros, so it seems to list members. Save it as text, one hyperedge "
            f"a line; or, for a matrix of weights, give {flag('input_format', 'matrix')}."
        )
    return _parts(matrix)


def _lists_members(matrix: Any) -> bool:
    if not isinstance(matrix, np.ndarray) or matrix.dtype.kind not in "iu":
        return False
    return bool(np.count_nonzero(matrix) > 0.8 * matrix.size and matrix.max() > 2)


def from_cells(cells: Cells) -> Parts:
    """Read a grid of numbers. Words or an empty corner mark a first row and column of labels."""
    sizes, values = cells.rows.sizes, cells.rows.values
    value = np.array(list(map(entry, cells.words)))
    worded = np.isnan(value)
    if len(sizes) > 1 and (sizes[1:] == sizes[0] + 1).all() and worded[cells.rows.row(0)].all():
        sizes, values = np.full(len(sizes), sizes[1]), np.append(0, values)  # R writes no corner
    if len(uneven := np.flatnonzero(sizes != sizes[0])):
        raise InputError(
            f"Line {cells.lines[uneven[0]]:,} has {sizes[uneven[0]]} cells and the first has "
            f"{sizes[0]}. The rows of a matrix must be equally long."
        )
    grid = values.reshape(len(sizes), -1)
    grid = grid[:, grid.any(axis=0)]
    corner = grid[0, 0] == 0 and grid[0, 1:].all() and grid[1:, 0].all()
    left = int(corner or worded[grid[1:, 0]].any())
    top = int(corner or worded[grid[0, left:]].any() or (left and _are_labels(value[grid[0, 1:]])))
    named = means_nodes(cells.words[grid[0, 0]]) or _are_labels(value[grid[1:, 0]])
    if top and not left and named and grid.shape[1] > 1:
        warn(f"Took the column {cells.words[grid[0, 0]]!r} for the nodes' labels.")
        left = 1
    entries = value[grid[top:, left:]]
    if len(faults := np.argwhere(np.isnan(entries))):
        row, column = faults[0] + (top, left)
        raise InputError(
            f"Line {cells.lines[row]:,} holds {cells.words[grid[row, column]]!r}, not a number."
        )
    nodes = cells.words[grid[top:, 0]] if left else None
    return _parts(entries, nodes, cells.words[grid[0, left:]] if top else None)


def entry(word: str) -> float:
    """Return the value of a cell in a matrix, or NaN for a word."""
    if is_number(word):
        return float(word)
    return {"": 0.0, "false": 0.0, "true": 1.0}.get(word.lower(), np.nan)


def _are_labels(numbers: Any) -> bool:
    whole = (numbers == np.round(numbers)).all()
    return bool(whole) and 2 < len(numbers) == len(np.unique(numbers))
