"""Exchange members between complexes, keeping every degree and cardinality."""

import numpy as np

from chynet.runtime import Array, kernel
from chynet.structure.ragged import Ragged


class Switcher:
    """Switches the members of ``rows`` in place, among inclusions between the same two layers."""

    def __init__(self, rows: Ragged, layer: Array) -> None:
        self.rows, self.owner = rows, rows.row_of_values()
        places = np.arange(len(rows.values), dtype=np.int32)
        pairs = layer[self.owner].astype(np.int64) * (int(layer.max()) + 1) + layer[rows.values]
        distinct, self.kind = np.unique(pairs, return_inverse=True)
        self.by_kind = Ragged.from_pairs(self.kind, places, len(distinct))
        by_member = Ragged.from_pairs(rows.values, places, len(layer))
        self.parents = by_member.with_values(self.owner[by_member.values])
        self.slot = np.empty_like(places)  # by inclusion: where its owner stands in `parents`
        self.slot[by_member.values] = places

    def switch(self, places: Array, rng: np.random.Generator) -> None:
        """Offer each of these inclusions an exchange with a random one of its kind."""
        kind, offsets = self.kind[places], self.by_kind.offsets
        partners = self.by_kind.values[rng.integers(offsets[kind], offsets[kind + 1])]
        _switch(*self.rows, *self.parents, self.owner, self.slot, places, partners)


@kernel
def _switch(
    offsets: Array,
    members: Array,
    parent_offsets: Array,
    parents: Array,
    owner: Array,
    slot: Array,
    places: Array,
    partners: Array,
) -> None:
    def holds(parent: int, member: int) -> bool:
        # Search the shorter list, so that hubs and huge hyperedges stay cheap.
        start, stop = offsets[parent], offsets[parent + 1]
        if stop - start > 16 and parent_offsets[member + 1] - parent_offsets[member] < stop - start:
            for position in range(parent_offsets[member], parent_offsets[member + 1]):
                if parents[position] == parent:
                    return True
        else:
            for position in range(start, stop):
                if members[position] == member:
                    return True
        return parent == member

    for index in range(len(places)):
        one, other = places[index], partners[index]
        if not (holds(owner[one], members[other]) or holds(owner[other], members[one])):
            members[one], members[other] = members[other], members[one]
            slot[one], slot[other] = slot[other], slot[one]
            parents[slot[one]], parents[slot[other]] = owner[one], owner[other]
