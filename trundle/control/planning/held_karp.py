"""The shortest way through a few places, exactly (Held and Karp, 1962)."""

import numpy as np

from trundle.core.kernels import Array


def shortest_order(between: Array, from_start: Array, to_finish: Array) -> list[int]:
    """Takes finite distances. Time and memory double with each place."""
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
