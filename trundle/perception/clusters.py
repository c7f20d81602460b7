"""DBSCAN (Ester, Kriegel, Sander and Xu, 1996). scikit-learn's takes seconds to import on a Pi."""

import numpy as np
import scipy

from trundle.core.kernels import Array

NOISE = -1


def dbscan(points: Array, radius: float, least_points: int = 1) -> Array:
    """Each point's cluster number, from 0, or NOISE.

    A cluster grows through the points that have `least_points` within `radius`, themselves
    included.
    """
    count = len(points)
    pairs = scipy.spatial.KDTree(points).query_pairs(radius, output_type="ndarray")
    is_core = np.bincount(pairs.ravel(), minlength=count) + 1 >= least_points
    groups = linked_groups(count, pairs[is_core[pairs].all(axis=1)])
    labels = np.full(count, NOISE)
    labels[is_core] = np.unique(groups[is_core], return_inverse=True)[1]
    for core, border in (pairs.T, pairs.T[::-1]):
        joins = is_core[core] & ~is_core[border]
        labels[border[joins]] = labels[core[joins]]
    return labels


def linked_groups(count: int, pairs: Array) -> Array:
    """A group's number for each of `count` things, shared by those that `pairs` link."""
    links = scipy.sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), (count, count))
    groups: Array = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    return groups


def members(labels: Array) -> list[Array]:
    """The indices of each cluster's points. Noise is left out."""
    order = np.argsort(labels, kind="stable")
    firsts = np.searchsorted(labels[order], np.unique(labels[labels != NOISE]))
    return np.split(order, firsts)[1:]
