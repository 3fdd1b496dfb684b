"""The distinct interiors of a system, as links between slots."""

from typing import NamedTuple

import numpy as np

from chynet.errors import TheoryError
from chynet.estimation.classes import classify
from chynet.estimation.system import System
from chynet.runtime import Array, kernel
from chynet.structure.ragged import Ragged

_MOST_PAIRS = 100_000_000  # unless the links are so small that there are few for each entry


class Links(NamedTuple):
    """An interior has a slot for each member, and a last one for the complex itself."""

    example: Array  # by interior: one such complex
    number: Array  # by interior: how many there are
    slots: Ragged  # by interior: the port of each member, then -1
    ports: Ragged  # by slot: its port, or those that lead to the complex's parents
    free: Array  # by slot: it can be absent while the complex works
    offsets: Array  # by interior: where its links start
    links: Ragged  # by link: two or more slots
    layer: Array  # by link: the layer whose probability it has
    copies: Array  # by link


def describe(system: System, complexes: Array) -> Links:
    """Describe the interiors of some complexes, taking a solid one as a single link."""
    reduced, rule = system.reduced, system.rule
    owner, links, layer, copies = _gathered(system, complexes)
    members = reduced.members.take(complexes)
    links = links.with_values(_local(*members, complexes, owner, *links, reduced.size))
    merged = reduced.origin[complexes] < 0
    if not rule.bonds:  # only the links of a merged complex fail by themselves
        layer = np.where(merged[owner], layer, len(system.population))

    # Two interiors are alike if their ports and links, written out in one row, are.
    ends = Ragged.even(np.full(len(complexes), -1), 1)
    slots = system.member_ports.take(complexes).beside(ends)
    parents = system.parent_ports.take(complexes).sorted()
    headers = Ragged.even(-1 - classify(layer, copies), 1)
    written = headers.beside(links)
    written = Ragged.from_pairs(np.repeat(owner, written.sizes), written.values, len(complexes))
    sort, first = slots.beside(parents).beside(written).equal_rows(system.sort[complexes])

    slots, parents = slots.take(first), parents.take(first)
    chosen = np.flatnonzero(first[sort[owner]] == owner)
    owner, links = sort[owner[chosen]], links.take(chosen)
    layer, copies = layer[chosen], copies[chosen]
    links = links.with_values(links.values + np.repeat(slots.offsets[owner], links.sizes))
    itself = slots.offsets[1:] - 1
    if rule.bonds:
        links, source, copies = _pairs(links, layer, copies)
        owner, layer = owner[source], layer[source]
    is_member = slots.values >= 0
    ports = Ragged.from_pairs(
        np.concatenate([np.flatnonzero(is_member), np.repeat(itself, parents.sizes)]),
        np.concatenate([slots.values[is_member], parents.values]),
        len(is_member),
    )
    return Links(
        complexes[first],
        np.bincount(sort).astype(float),
        slots,
        ports,
        is_member & np.repeat(merged[first] | (not rule.needs_all), slots.sizes),
        np.searchsorted(owner, np.arange(len(first) + 1)),
        links,
        layer,
        copies,
    )


def _gathered(system: System, complexes: Array) -> tuple[Array, Ragged, Array, Array]:
    """Return the owner (as a place in ``complexes``), entries, layer and copies of the links."""
    reduced = system.reduced
    solid = complexes[system.solid[complexes]]
    included = system.parent_ports.sizes[solid] > 0
    links = reduced.members.take(solid).beside(Ragged.from_sizes(included, solid[included]))
    owner, layer, copies = solid, reduced.layer[solid], reduced.copies[solid]
    if reduced.interiors is not None:
        links = Ragged.stack([links, reduced.interiors.links])
        owner = np.concatenate([owner, reduced.interiors.owner])
        layer = np.concatenate([layer, reduced.link_layer])
        copies = np.concatenate([copies, reduced.link_copies])
    place = np.full(reduced.size, -1, np.int32)
    place[complexes] = np.arange(len(complexes))
    chosen = np.flatnonzero((place[owner] >= 0) & (links.sizes > 1))
    chosen = chosen[np.argsort(owner[chosen], kind="stable")]
    return place[owner[chosen]], links.take(chosen), layer[chosen], copies[chosen]


@kernel
def _local(
    member_offsets: Array,
    members: Array,
    complexes: Array,
    owner: Array,
    offsets: Array,
    values: Array,
    size: int,
) -> Array:
    """Replace the entries of links by their places among the members of their owner."""
    place, local = np.zeros(size, np.int32), np.empty(len(values), np.int32)
    for link, index in enumerate(owner):
        if link == 0 or index != owner[link - 1]:
            start, stop = member_offsets[index], member_offsets[index + 1]
            for position in range(start, stop):
                place[members[position]] = position - start
            place[complexes[index]] = stop - start
        for position in range(offsets[link], offsets[link + 1]):
            local[position] = place[values[position]]
    return local


def _pairs(links: Ragged, layer: Array, copies: Array) -> tuple[Ragged, Array, Array]:
    """Split links into distinct pairs; return them, a link that each is from, and their copies."""
    counts = links.sizes * (links.sizes - 1) // 2
    if counts.sum() > max(_MOST_PAIRS, 4 * len(links.values)):
        raise TheoryError(
            f"The interiors hold {counts.sum():,} pairs, and the theory of bond can sample "
            f"{_MOST_PAIRS:,}. A solid complex of any size needs no sampling."
        )
    source = np.repeat(np.arange(links.height, dtype=np.int32), counts)
    pairs = Ragged.even(_all_pairs(*links.sorted(), len(source)), 2)
    number, first = pairs.equal_rows(layer[source])
    return pairs.take(first), source[first], np.bincount(number, copies[source], len(first))


@kernel
def _all_pairs(offsets: Array, values: Array, count: int) -> Array:
    pairs = np.empty(2 * count, np.int32)
    filled = 0
    for link in range(len(offsets) - 1):
        for second in range(offsets[link], offsets[link + 1]):
            for first in range(offsets[link], second):
                pairs[filled], pairs[filled + 1] = values[first], values[second]
                filled += 2
    return pairs
