"""The Hypergraph Interchange Format, and the older JSON layout of XGI."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from numbers import Real
from operator import attrgetter
from typing import IO, Any, Literal

import msgspec
import numpy as np
import pandas as pd

from chynet.errors import InputError, warn
from chynet.io.ignored import DIRECTION, WEIGHT, directions, is_directed
from chynet.io.inclusions import grouped
from chynet.io.json_text import Numbering, Sections, decode, pieces
from chynet.io.losses import as_hypergraph, as_text
from chynet.io.spelling import listed
from chynet.io.values import Encoder
from chynet.structure.building import assemble
from chynet.structure.parts import Parts, label_index
from chynet.structure.ragged import Ragged

_FIELDS = ("network-type", "metadata", "nodes", "edges", "incidences")
_OLD_FIELDS = ("hypergraph-data", "node-data", "edge-data", "edge-dict", "type")
_Label = int | float | str  # to JSON Schema, 2.0 is an integer


# The default None stands for a field that is absent; the schema allows no null.
class _Record(msgspec.Struct, forbid_unknown_fields=True, gc=False, kw_only=True):
    weight: int | float = None  # type: ignore[assignment]
    attrs: dict[str, Any] = None  # type: ignore[assignment]


class _Node(_Record):
    node: _Label


class _Edge(_Record):
    edge: _Label


class _Incidence(_Record):
    edge: _Label
    node: _Label
    direction: Literal["head", "tail"] = None  # type: ignore[assignment]


def read_hif(sections: Sections) -> Parts:
    for name in sections:
        if name not in _FIELDS:
            raise InputError(f"HIF has no field `{name}`; it has {', '.join(_FIELDS)}.")
    if "incidences" not in sections:
        raise InputError("The field `incidences`, which HIF requires, is missing.")
    if "network-type" in sections:
        decode(sections["network-type"], Literal["undirected", "directed", "asc"], "network-type")
    metadata = decode(sections.get("metadata", b"{}"), dict[str, Any], "metadata")
    nodes, edges = Numbering(), Numbering()
    of_nodes = _declared(pieces(sections, "nodes", list[_Node]), "node", nodes)
    of_edges = _declared(pieces(sections, "edges", list[_Edge]), "edge", edges)
    node_numbers, edge_numbers, described, done = [], [], {}, 0
    for records in pieces(sections, "incidences", list[_Incidence]):
        node_numbers.append(nodes([record.node for record in records]))
        edge_numbers.append(edges([record.edge for record in records]))
        for row, record in enumerate(records, done):
            if record.attrs or record.direction or record.weight is not None:
                described[row] = _attributes(record)
        done += len(records)
    node_labels, edge_labels = _labels(nodes, "node"), _labels(edges, "edge")
    members, of_inclusions = grouped(
        np.concatenate(edge_numbers), np.concatenate(node_numbers), len(edge_labels), described
    )
    return assemble(
        node_labels,
        edge_labels,
        members,
        attributes=of_nodes | {len(node_labels) + edge: a for edge, a in of_edges.items()},
        inclusion_attributes=of_inclusions,
        metadata=metadata,
    )


def _declared(lists: Iterable[list[Any]], field: str, numbering: Numbering) -> dict[int, Any]:
    described: dict[int, Any] = {}
    for records in lists:
        numbers = numbering(map(attrgetter(field), records)).tolist()
        for number, record in zip(numbers, records, strict=True):
            if record.attrs or record.weight is not None:
                described[number] = described.get(number, {}) | _attributes(record)
    return described


def _attributes(record: _Record) -> dict[str, Any]:
    attributes = record.attrs or {}
    if record.weight is not None:
        attributes.setdefault(WEIGHT, record.weight)
    if isinstance(record, _Incidence) and record.direction:
        attributes[DIRECTION] = record.direction
    return attributes


def _labels(numbering: Numbering, field: str) -> pd.Index:
    labels = list(numbering.numbers)
    numbering.numbers.clear()
    kinds = set(map(type, labels))
    if float in kinds:
        for label in labels:
            if isinstance(label, float) and not (label.is_integer() and abs(label) <= 2**53):
                raise InputError(
                    f"The field `{field}` must be a string or an integer, not {label}."
                )
        return label_index(int(label) if isinstance(label, float) else label for label in labels)
    # One type needs none of the care, and little of the time, that label_index takes.
    if kinds == {int} and (numbers := np.array(labels)).dtype == np.int64:
        return pd.Index(numbers)
    return pd.Index(np.array(labels, object), dtype=object, copy=False)


def read_edge_dict(sections: Sections) -> Parts:
    """Read XGI's older layout. Its labels are keys of JSON objects, and so all are text."""
    if "edge-dict" not in sections:
        raise InputError("The field `edge-dict` is missing.")
    if strange := [name for name in sections if name not in _OLD_FIELDS]:
        warn(f"Ignored the field(s) {listed(strange)}.")
    nodes, edges = Numbering(), Numbering()
    attributes = {}
    for piece in pieces(sections, "node-data", dict[str, dict[str, Any]]):
        attributes |= {
            n: a for n, a in zip(nodes(piece).tolist(), piece.values(), strict=True) if a
        }
    blocks = []
    for piece in pieces(sections, "edge-dict", dict[str, list[str | int]]):
        edges(piece)
        sizes = np.fromiter(map(len, piece.values()), np.int64)
        blocks.append(
            Ragged.from_sizes(sizes, nodes(map(str, chain.from_iterable(piece.values()))))
        )
    filled = sum(block.height for block in blocks)
    if len(edges.numbers) < filled:
        raise InputError("`edge-dict` has the same key twice.")
    for piece in pieces(sections, "edge-data", dict[str, dict[str, Any]]):
        numbers = (edges(piece) + len(nodes.numbers)).tolist()
        attributes |= {n: a for n, a in zip(numbers, piece.values(), strict=True) if a}
    blocks.append(Ragged.from_lists([[]] * (len(edges.numbers) - filled)))
    return assemble(
        _labels(nodes, "node"),
        _labels(edges, "edge"),
        Ragged.stack(blocks),
        attributes=attributes,
        metadata=decode(sections.get("hypergraph-data", b"{}"), dict[str, Any], "hypergraph-data"),
    )


def has_hif_labels(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" or set(map(type, labels)) <= {int, str}


def write_hif(parts: Parts, file: IO[bytes]) -> None:
    parts = as_hypergraph(parts, "HIF")
    nodes, edges = parts.node_labels.tolist(), parts.complex_labels.tolist()
    if not (has_hif_labels(parts.node_labels) and has_hif_labels(parts.complex_labels)):
        nodes, edges = (as_text(labels, keep=(int, str)) for labels in (nodes, edges))
        warn("HIF's labels are strings or integers; the others were written as text.")
    encode = Encoder(tags=False)
    head = {"network-type": "directed" if is_directed(parts) else "undirected"}
    file.write(msgspec.json.encode(head | {"metadata": encode(parts.metadata)})[:-1])
    for field, labels, first in (("node", nodes, 0), ("edge", edges, parts.nodes)):
        records = (
            {field: label, **_fields(parts.attributes.get(index), encode)}
            for index, label in enumerate(labels, first)
        )
        _write_list(file, f"{field}s", records)
    _write_list(file, "incidences", _incidences(parts, nodes, edges, encode))
    file.write(b"}\n")
    encode.warn_of_changes()


def _incidences(parts: Parts, nodes: list[Any], edges: list[Any], encode: Encoder) -> Iterator[Any]:
    owners = parts.members.row_of_values() - parts.nodes
    for place, (edge, node) in enumerate(zip(owners.data, parts.members.values.data, strict=True)):
        record = {"edge": edges[edge], "node": nodes[node]}
        attributes = parts.inclusion_attributes.get(place)
        if attributes and (sides := directions(attributes)):
            others = _fields({k: v for k, v in attributes.items() if k != DIRECTION}, encode)
            yield from ({**record, DIRECTION: side, **others} for side in sides)
        else:
            yield record | _fields(attributes, encode) if attributes else record


def _fields(attributes: Mapping[str, Any] | None, encode: Encoder) -> dict[str, Any]:
    if not attributes:
        return {}
    encoded = encode(attributes)
    weight = encoded.get(WEIGHT)
    # The standard has a field for the weight, but XGI reads the attributes alone.
    if isinstance(weight, Real) and not isinstance(weight, bool):
        return {WEIGHT: weight, "attrs": encoded}
    return {"attrs": encoded}


def _write_list(file: IO[bytes], name: str, records: Iterator[Any]) -> None:
    file.write(f',\n"{name}":['.encode())
    lead = b"\n"
    while batch := list(islice(records, 2**14)):
        file.write(lead + b",\n".join(map(msgspec.json.encode, batch)))
        lead = b",\n"
    file.write(b"\n]")
