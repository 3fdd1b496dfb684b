"""Merging: gather hyperedges that form short loops into groups of bounded size."""

import os

import numpy as np

from chynet.runtime import Array, kernel
from chynet.structure.containment import holds
from chynet.structure.ragged import Ragged
from chynet.structure.wiring import find

MOST_NODES = 128
_MOST_ROUNDS = 48
_LONGEST_ROW = 512  # a longer hyperedge takes no part, not even to absorb those within it
_SCANS = 16  # for each inclusion and round; this decides which nodes count as hubs
_FREE_SCANS = 2_000_000


def default_cap(nodes: int) -> int:
    """Return the most nodes that a group may hold, given those of the largest component.

    A group as large as the giant would hide it inside one finite complex.
    """
    return min(
        MOST_NODES,
        max(2, round(float(os.environ.get("CA", 1)) * nodes ** float(os.environ.get("CB", 0.5)))),
    )


def merge(rows: Ragged, mass: Array, cap: int, *, absorb: bool = True) -> Array:
    """Number the groups of some sorted rows, in order of appearance.

    Node ``i`` counts ``mass[i]`` times against the cap. With ``absorb``, a row that exceeds the
    cap by itself still takes in the rows that it contains.
    """
    group = np.arange(rows.height, dtype=np.int32)
    active = np.ones(rows.height, bool)
    triangles = False
    for _ in range(_MOST_ROUNDS):
        weight = rows.sum(mass[rows.values])
        able = (rows.sizes <= _LONGEST_ROW) & (absorb | (weight <= cap))
        parents = (rows if able.all() else rows.where(np.repeat(able, rows.sizes))).transpose(
            len(mass)
        )
        search = _triangles if triangles else _overlaps
        hub = hub_degree(parents.sizes)
        score, partners = search(*rows, *parents, mass, weight, active & able, hub, cap)
        proposed = np.flatnonzero(score > 0)
        if not len(proposed):
            if triangles or os.environ.get("TRI") == "0":
                break
            triangles, active = True, np.ones(rows.height, bool)
            continue
        order = proposed[np.argsort(-score[proposed], kind="stable")]
        number = _accept(*rows, mass, weight, order, partners, cap)
        group, rows = number[group], united(rows, number, len(mass))
        active = np.bincount(number[proposed], minlength=rows.height) > 0
        triangles = False
    return group


def united(rows: Ragged, group: Array, width: int) -> Ragged:
    """Return the sorted union of each group's rows."""
    height = int(group.max(initial=-1)) + 1
    pooled = Ragged.from_pairs(np.repeat(group, rows.sizes), rows.values, height)
    return pooled.where(pooled.first_in_row(width)).sorted()


def hub_degree(degrees: Array) -> int:
    """Return the highest degree up to which all pairs of a node's hyperedges can be listed."""
    nodes = np.bincount(degrees, minlength=1)
    work = np.cumsum(nodes * np.arange(len(nodes), dtype=float) ** 2)
    return int(np.searchsorted(work, _SCANS * degrees.sum() + _FREE_SCANS, side="right")) - 1


@kernel
def _overlaps(
    offsets: Array,
    values: Array,
    parent_offsets: Array,
    parents: Array,
    mass: Array,
    weight: Array,
    active: Array,
    hub: int,
    cap: int,
) -> tuple[Array, Array]:
    """Propose for each active row the most similar one that shares two nodes, not both hubs."""
    height = len(weight)
    score, partners = np.zeros(height), np.zeros((height, 2), np.int32)
    shared, shared_mass = np.zeros(height, np.int32), np.zeros(height, np.int64)
    met, hubs = np.empty(height, np.int32), np.empty(_LONGEST_ROW, np.int32)
    for row in np.flatnonzero(active):
        met_count = hub_count = 0
        for node in values[offsets[row] : offsets[row + 1]]:
            if parent_offsets[node + 1] - parent_offsets[node] > hub:
                hubs[hub_count] = node
                hub_count += 1
                continue
            for other in parents[parent_offsets[node] : parent_offsets[node + 1]]:
                if shared[other] == 0:
                    met[met_count] = other
                    met_count += 1
                shared[other] += 1
                shared_mass[other] += mass[node]
        for other in met[:met_count]:
            count, common = shared[other], shared_mass[other]
            shared[other] = shared_mass[other] = 0
            for node in hubs[:hub_count]:
                if holds(offsets, values, other, node):
                    count += 1
                    common += mass[node]
            union = weight[row] + weight[other] - common
            if other == row or count < 2 or union > max(cap, weight[row], weight[other]):
                continue
            distinct = offsets[row + 1] - offsets[row] + offsets[other + 1] - offsets[other] - count
            if count / distinct > score[row]:
                score[row] = count / distinct
                partners[row, 0] = partners[row, 1] = other
    return score, partners


@kernel
def _triangles(
    offsets: Array,
    values: Array,
    parent_offsets: Array,
    parents: Array,
    mass: Array,
    weight: Array,
    active: Array,
    hub: int,
    cap: int,
) -> tuple[Array, Array]:
    """Propose for each active row the lightest two that close a loop of three with it."""
    score, partners = np.zeros(len(weight)), np.zeros((len(weight), 2), np.int32)
    seen_from = np.full(len(mass), -1, np.int32)
    seen_via, seen_in = np.empty(len(mass), np.int32), np.empty(len(mass), np.int32)
    for row in np.flatnonzero(active):
        budget = 256
        for node in values[offsets[row] : offsets[row + 1]]:
            seen_from[node], seen_via[node] = row, -1
        for node in values[offsets[row] : offsets[row + 1]]:
            if parent_offsets[node + 1] - parent_offsets[node] > min(hub, 32):
                continue
            for other in parents[parent_offsets[node] : parent_offsets[node + 1]]:
                pair = weight[row] + weight[other] - mass[node]
                if other == row or pair > cap or budget < 0:
                    continue
                budget -= 1
                for far in values[offsets[other] : offsets[other + 1]]:
                    if seen_from[far] != row:
                        seen_from[far], seen_via[far], seen_in[far] = row, node, other
                    elif seen_via[far] >= 0 and seen_via[far] != node and seen_in[far] != other:
                        union = pair + weight[seen_in[far]] - mass[far] - mass[seen_via[far]]
                        if union <= cap and 1 / union > score[row]:
                            score[row] = 1 / union
                            partners[row, 0], partners[row, 1] = other, seen_in[far]
    return score, partners


@kernel
def _accept(
    offsets: Array,
    values: Array,
    mass: Array,
    weight: Array,
    order: Array,
    partners: Array,
    cap: int,
) -> Array:
    """Carry out proposals in order, and number the groups that result.

    A row grows once a round at most, so that the next round can choose afresh; it may take in
    any number of rows that add no node.
    """
    height = len(weight)
    parent = np.full(height, -1, np.int32)
    grown, used = np.zeros(height, np.bool_), np.zeros(height, np.bool_)
    counted = np.full(len(mass), -1, np.int32)
    for row in order:
        trio = (np.int32(row), partners[row, 0], partners[row, 1])
        union, largest = 0, trio[0]
        for part in trio:
            if weight[part] > weight[largest]:
                largest = part
            for node in values[offsets[part] : offsets[part + 1]]:
                if counted[node] != row:
                    counted[node] = row
                    union += mass[node]
        grows = union > weight[largest]
        free = union <= cap or not grows
        for part in trio:
            free &= not (grown[part] or parent[part] >= 0) or (part == largest and not grows)
        if not free:
            continue
        root = find(parent, largest)
        for part in trio:
            if part != root and part != largest:
                parent[part] = root
        grown[root] |= grows
    number = np.full(height, -1, np.int32)
    count = 0
    for row in range(height):
        root = find(parent, row)
        if number[root] < 0:
            number[root] = count
            count += 1
        number[row] = number[root]
    return number
