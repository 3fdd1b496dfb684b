"""Turn one run's random draws into pairs of complexes, each with the p at which it joins.

Everything has a *time*: the least p at which it works. It is a uniform draw in a layer that
varies, and 0 or NEVER in the others. A *step* is the first point of the grid not below a time.
A link of k entries gives k − 1 *events*, a tree that connects at each p just what the link does.

The long loops watch ``stop[0]``, through which another thread can end them.
"""

from typing import NamedTuple, Self

import numpy as np

from chynet.runtime import Array, kernel
from chynet.structure.wiring import unite

VARIES = -1.0
FEW = 24  # up to this many entries, drawing all pairs is quicker than drawing the early ones
_SHORT = 4  # entries of a link
_CELLS = 4096
NEVER = 1 + 1 / _CELLS


class Clock(NamedTuple):
    """A grid of p, with a table that finds a time's step almost without searching."""

    points: Array  # rising, with infinity appended: the step of what never happens
    first: Array  # by cell of an even division of [0, NEVER]: the step of its lower end

    @classmethod
    def of(cls, p: Array) -> Self:
        first = np.searchsorted(p, np.arange(_CELLS + 2) / _CELLS).astype(np.uint16)
        return cls(np.append(p, np.inf), first)


class Events(NamedTuple):
    """Pairs of complexes, and the step at which each is joined."""

    pairs: Array  # int32, two columns
    steps: Array  # uint16


@kernel
def _uniform(key: np.uint64, counter: int) -> float:
    """Return a run's draw of that number, in (0, 1], by the SplitMix64 generator."""
    bits = key + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 1) * 2.0**-53


@kernel
def _time(draw: float, chance: float) -> float:
    if chance == VARIES:
        return draw
    return 0.0 if draw <= chance else NEVER


@kernel
def _step(points: Array, first: Array, time: float) -> int:
    step = np.uint32(first[np.uint32(time * _CELLS)])
    while points[step] < time:
        step = np.uint32(step + 1)
    return int(step)


@kernel
def draw_times(key: np.uint64, layer: Array, chance: Array, times: Array) -> None:
    """Fill in the time from which each complex is kept."""
    for index in range(len(layer)):
        own = chance[np.uint32(layer[index])]
        times[index] = 0 if own == 1 else _time(_uniform(key, index), own)


@kernel
def wait_for_members(order: Array, offsets: Array, members: Array, times: Array) -> None:
    """Delay each complex until all its members work."""
    for index in order:
        for position in range(offsets[index], offsets[index + 1]):
            times[index] = max(times[index], times[members[position]])


@kernel
def count_by_step(times: Array, clock: Clock) -> Array:
    """Count the times that fall to each step."""
    points, first = clock
    counts = np.zeros(len(points), np.int64)
    for time in times:
        counts[_step(points, first, time)] += 1
    return counts


@kernel
def link_events(
    owner: Array,
    offsets: Array,
    entries: Array,
    times: Array,
    entries_fail: bool,
    clock: Clock,
    events: Events,
    stop: Array,
) -> int:
    """Join each link's earliest entry to the others; return the number of events."""
    points, first = clock
    pairs, steps = events
    count = 0
    for link in range(len(owner)):
        start, end = offsets[link], offsets[link + 1]
        if stop[0]:
            break
        opening = times[np.uint32(owner[link])]
        step = _step(points, first, opening)
        if not entries_fail and end - start <= _SHORT and start + _SHORT <= len(entries):
            # A fixed number of pairs, of which the next link overwrites the surplus, is quicker
            # than a loop whose end the processor cannot foresee.
            for extra in range(_SHORT - 1):
                place = np.uint64(count + extra)
                pairs[place, 0] = entries[np.uint64(start)]
                pairs[place, 1] = entries[np.uint64(start + extra + 1)]
                steps[place] = step
            count += max(end - start - 1, 0)
            continue
        if end - start < 2:
            continue
        anchor = entries[start]
        for position in range(start + 1, end):
            entry = entries[position]
            pairs[count, 0], pairs[count, 1] = anchor, entry
            if entries_fail:
                # Joining each entry to the earliest before it needs no second pass.
                early, late = times[np.uint32(anchor)], times[np.uint32(entry)]
                step = _step(points, first, max(opening, early, late))
                anchor = entry if late < early else anchor
            steps[count] = step
            count += 1
    return count


@kernel
def bond_events(
    key: np.uint64,
    chance: Array,
    offsets: Array,
    entries: Array,
    times: Array,
    clock: Clock,
    events: Events,
    stop: Array,
) -> int:
    """List each link's minimum spanning tree over its pairs' times; ``chance`` is by link."""
    points, first = clock
    pairs, steps = events
    widest = 0
    for link in range(len(chance)):
        widest = max(widest, offsets[link + 1] - offsets[link])
    group, scratch, when = np.empty(widest, np.int32), np.empty(widest, np.int32), np.empty(widest)
    count, counter = 0, len(times)
    for link in range(len(chance)):
        size, latest = 0, 0.0
        for position in range(offsets[link], offsets[link + 1]):
            if times[entries[position]] <= 1:
                group[size] = entries[position]
                latest = max(latest, times[group[size]])
                size += 1
        if stop[0]:
            break
        if size < 2:
            continue
        if chance[link] == 1:
            found = _whole_tree(group, size, times, pairs, count, when)
        elif size > FEW and latest == 0:
            found, counter = _early_pairs(
                key, counter, chance[link], group, size, scratch, pairs, count, when
            )
        else:
            found, counter = _all_pairs(
                key, counter, chance[link], group, size, times, scratch, pairs, count, when, stop
            )
        for event in range(found):
            steps[count + event] = _step(points, first, when[event])
        count += found
    return count


@kernel
def _whole_tree(group: Array, size: int, times: Array, pairs: Array, at: int, when: Array) -> int:
    """Write the tree of a group that keeps all its pairs, and return its number of events."""
    anchor = group[0]
    for event in range(size - 1):
        entry = group[event + 1]
        pairs[at + event, 0], pairs[at + event, 1] = anchor, entry
        when[event] = max(times[anchor], times[entry])
        anchor = entry if times[entry] < times[anchor] else anchor
    return size - 1


@kernel
def _all_pairs(
    key: np.uint64,
    counter: int,
    chance: float,
    group: Array,
    size: int,
    times: Array,
    nearest: Array,
    pairs: Array,
    at: int,
    when: Array,
    stop: Array,
) -> tuple[int, int]:
    """Grow the tree by Prim's method, drawing each pair as its first end is reached.

    The entries still outside stand first in ``group``; return the events and the next counter.
    """
    for place in range(size):
        when[place] = np.inf
    for outside in range(size - 1, 0, -1):
        if stop[0]:
            return 0, counter
        newest, best = group[outside], 0
        for place in range(outside):
            time = _time(_uniform(key, counter + place), chance)
            time = max(time, times[newest], times[group[place]])
            nearest[place] = newest if time < when[place] else nearest[place]
            when[place] = min(time, when[place])
            best = place if when[place] < when[best] else best
        counter += outside
        last = outside - 1
        pairs[at + last, 0], pairs[at + last, 1] = nearest[best], group[best]
        group[best], group[last] = group[last], group[best]
        when[best], when[last] = when[last], when[best]
        nearest[best] = nearest[last]
    return size - 1, counter


@kernel
def _early_pairs(
    key: np.uint64,
    counter: int,
    chance: float,
    group: Array,
    size: int,
    forest: Array,
    pairs: Array,
    at: int,
    when: Array,
) -> tuple[int, int]:
    """Draw pairs in order of time until the group is connected: about (k/2) ln k of them.

    Each pair is hit at rate 1, so its first hit t makes 1 − exp(−t) its uniform time. Later hits
    of the same pair join nothing.
    """
    for place in range(size):
        forest[place] = -1
    elapsed, found = 0.0, 0
    while found < size - 1:
        elapsed -= np.log(_uniform(key, counter)) / (size * (size - 1) / 2)
        one = int((1 - _uniform(key, counter + 1)) * size)
        other = int((1 - _uniform(key, counter + 2)) * (size - 1))
        other += other >= one
        counter += 3
        if unite(forest, one, other):
            pairs[at + found, 0], pairs[at + found, 1] = group[one], group[other]
            when[found] = _time(-np.expm1(-elapsed), chance)
            found += 1
    return found, counter


@kernel
def sort_events(events: Events, count: int, step_count: int, ordered: Array) -> Array:
    """Copy the pairs in order of step, and return where each step's pairs begin."""
    pairs, steps = events
    starts = np.zeros(step_count + 2, np.int64)
    for event in range(count):
        starts[steps[event] + 2] += 1
    for step in range(step_count):
        starts[step + 2] += starts[step + 1]
    for event in range(count):
        place = np.uint64(starts[steps[event] + 1])
        starts[steps[event] + 1] += 1
        ordered[place, 0], ordered[place, 1] = pairs[event, 0], pairs[event, 1]
    return starts[:-1]
