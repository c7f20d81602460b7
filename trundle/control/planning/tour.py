"""Short tours of places, and of strokes that may be driven either way.

The heuristic is nearest neighbour, then 2-opt (Croes, 1958) and Or-opt (Or, 1976) moves until none
helps. A few places are ordered exactly, by dynamic programming (Held and Karp, 1962).

Stroke k has ends 2k and 2k + 1. A tour lists the end by which each stroke is entered; it is left by
the other, `end ^ 1`. A place to visit is a stroke whose ends coincide.
"""

import numpy as np

from trundle.core.kernels import Array, kernel

_NO_WAY = 1e6  # metres: stands in for an infinite distance
_MOST_FOR_EXACT = 12  # places


def order_places(between: Array, from_start: Array, to_finish: Array) -> list[int]:
    """An order in which to visit places: the shortest for up to 12, and a short one for more."""
    if len(between) <= _MOST_FOR_EXACT:
        return shortest_order(*(np.minimum(d, _NO_WAY) for d in (between, from_start, to_finish)))
    ends = np.arange(len(between)).repeat(2)
    tour = order_strokes(between[np.ix_(ends, ends)], from_start[ends], to_finish[ends])
    return [end // 2 for end in tour]


def order_strokes(between: Array, from_start: Array, to_finish: Array | None = None) -> list[int]:
    """A short tour, as the end by which each stroke is entered.

    It takes the distances between ends, from the start to each end, and optionally from each end to
    where the tour must finish.
    """
    ends = len(between)
    # The start and the finish become one more stroke, which closes the tour into a ring.
    distances = np.zeros((ends + 2, ends + 2))
    distances[:ends, :ends] = between
    distances[ends + 1, :ends] = distances[:ends, ends + 1] = from_start
    distances[ends, :ends] = distances[:ends, ends] = 0.0 if to_finish is None else to_finish
    distances = np.minimum(distances, _NO_WAY)
    tour = _nearest_first(distances)
    while _reverse_stretches(tour, distances) | _move_stretches(tour, distances):
        pass
    return [int(end) for end in tour[1:-1]]


def drop_unrewarding(tour: list[int], between: Array, from_start: Array, worth: Array) -> list[int]:
    """The part of a tour that pays best, in the same order. `worth` is in metres of driving."""
    entries = np.array(tour)
    profits, previous = np.empty(len(tour)), np.empty(len(tour), int)
    for slot, end in enumerate(tour):
        # The last option is to come straight from the start.
        options = np.append(profits[:slot] - between[entries[:slot] ^ 1, end], -from_start[end])
        best = int(options.argmax())
        profits[slot], previous[slot] = options[best] + worth[end // 2], best if best < slot else -1
    kept, slot = [], int(profits.argmax()) if profits.max() > 0 else -1
    while slot >= 0:
        kept.append(tour[slot])
        slot = int(previous[slot])
    return kept[::-1]


@kernel
def _nearest_first(distances: Array) -> Array:
    ends = len(distances) - 2
    tour, used = np.full(ends // 2 + 2, ends), np.zeros(ends, np.bool_)
    for slot in range(1, len(tour) - 1):
        best = -1
        for end in range(ends):
            gaps = distances[tour[slot - 1] ^ 1]
            if not used[end] and (best < 0 or gaps[end] < gaps[best]):
                best = end
        tour[slot], used[best], used[best ^ 1] = best, True, True
    return tour


@kernel
def _reverse(tour: Array, first: int, last: int) -> None:
    while first <= last:
        tour[first], tour[last] = tour[last] ^ 1, tour[first] ^ 1
        first, last = first + 1, last - 1


@kernel
def _reverse_stretches(tour: Array, d: Array) -> bool:
    improved = False
    for first in range(1, len(tour) - 1):
        for last in range(first, len(tour) - 1):
            before, head, tail, after = (
                tour[first - 1] ^ 1,
                tour[first],
                tour[last] ^ 1,
                tour[last + 1],
            )
            if d[before, tail] + d[head, after] < d[before, head] + d[tail, after] - 1e-6:
                _reverse(tour, first, last)
                improved = True
    return improved


@kernel
def _move_stretches(tour: Array, d: Array) -> bool:
    improved = False
    for first in range(1, len(tour) - 1):
        for last in range(first, min(first + 8, len(tour) - 1)):
            before, head, tail, after = (
                tour[first - 1] ^ 1,
                tour[first],
                tour[last] ^ 1,
                tour[last + 1],
            )
            saved = d[before, head] + d[tail, after] - d[before, after]
            for slot in range(len(tour) - 1):
                if first - 1 <= slot <= last:
                    continue
                left, right = tour[slot] ^ 1, tour[slot + 1]
                forward, backward = d[left, head] + d[tail, right], d[left, tail] + d[head, right]
                if min(forward, backward) - d[left, right] < saved - 1e-6:
                    if forward <= backward:
                        _reverse(tour, first, last)
                    # Two reversals carry the stretch past its neighbours, and turn it round.
                    if slot > last:
                        _reverse(tour, last + 1, slot)
                        _reverse(tour, first, slot)
                    else:
                        _reverse(tour, slot + 1, first - 1)
                        _reverse(tour, slot + 1, last)
                    improved = True
                    break
    return improved


def shortest_order(between: Array, from_start: Array, to_finish: Array) -> list[int]:
    """The exact shortest order of places, whose distances must be finite.

    Time and memory double with each place.
    """
    count = len(between)
    bits = 1 << np.arange(count)
    holds = (np.arange(1 << count)[:, None] & bits) > 0
    sizes = holds.sum(axis=1)
    # least[visited, last]: the shortest way through a set of places that ends at one of them.
    least = np.full(holds.shape, np.inf)
    least[bits, np.arange(count)] = from_start
    for size in range(2, count + 1):
        visited, last = np.nonzero(holds & (sizes == size)[:, None])
        least[visited, last] = (least[visited ^ bits[last]] + between.T[last]).min(axis=1)
    order, left, onward = [], len(least) - 1, to_finish
    while left:
        order.append(place := int(np.argmin(least[left] + onward)))
        left, onward = left ^ (1 << place), between[:, place]
    return order[::-1]
