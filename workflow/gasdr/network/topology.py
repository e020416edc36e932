"""A network's shape as the solver walks it: trees from the supplies, and the loops that remain."""

import heapq
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from gasdr.network.graph import Network

# Pairs of neighbours joined in one elimination. A full street grid at the limit on loops needs an
# eighth of it, so only pipes that cross each other at random come near.
MAX_ELIMINATION_WORK = 100_000_000


class TooManyCrossingLoops(ValueError):
    """Solving for the loops' flows would take more than `MAX_ELIMINATION_WORK`."""


class Forest(NamedTuple):
    """Nodes renumbered with the supplies first and each node after the one that feeds it.

    Link k below the number of nodes feeds node k; a supply's is a placeholder. Each further link,
    a chord, closes a loop.
    """

    order: np.ndarray  # the network's node at each number; short if some have no supply
    pipe: np.ndarray  # the network's pipe at each link; −1 for a placeholder
    ends: np.ndarray  # [2, link]: from and to


class Mesh(NamedTuple):
    """The links on a loop as a forest of their own, and the order in which to eliminate its nodes.

    A loop's flows depend only on differences of pressure within it, so the node through which a
    group of loops is fed can stand as the first supply. All supplies share the last rank.
    """

    links: np.ndarray  # the whole forest's link at each link
    ends: np.ndarray
    ranks: np.ndarray  # [2, link]: the turn at which each end is eliminated
    starts: np.ndarray  # later[starts[r] : starts[r + 1]] are the neighbours of rank r at its turn
    later: np.ndarray
    earlier: np.ndarray  # [2, place]: the places in `later` sorted by neighbour, and their ranks
    slots: np.ndarray  # each link's place in `later`, or one past its end between supplies


def spanning_forest(network: Network) -> Forest:
    """The minimum spanning forest by resistance, so the pipes that carry least are chords."""
    size, supplies = network.size, network.supplies
    squared = network.diameter_m * network.diameter_m
    by_resistance = np.argsort(network.length_m / (squared * squared), kind="stable")
    # One more node joins the supplies. Weights are ranks, so the tree is unique and names pipes.
    pipe = np.concatenate([np.full(len(supplies), -1), by_resistance])
    joining = [np.full(len(supplies), size), supplies]
    pairs = np.hstack([joining, [network.pipe_from[by_resistance], network.pipe_to[by_resistance]]])
    low, high = np.sort(pairs, axis=0)
    _, best = np.unique(low * (size + 1) + high, return_index=True)  # of pipes side by side
    graph = csr_matrix((best + 1.0, (low[best], high[best])), shape=(size + 1, size + 1))
    tree = minimum_spanning_tree(graph).tocoo()
    order, parent = breadth_first_order(tree, size, directed=False)
    order, in_tree = order[1:], tree.data.astype(int) - 1
    fed_by = np.full(size + 1, -1)
    fed_by[np.where(parent[tree.row] == tree.col, tree.row, tree.col)] = pipe[in_tree]
    chords = np.delete(np.arange(len(pipe)), in_tree)
    number = np.zeros(size + 1, np.uint32)
    number[order] = np.arange(len(order))
    ends = number[np.hstack([[parent[order], order], pairs[:, chords]])]
    return Forest(
        order.astype(int), np.concatenate([fed_by[order], pipe[chords]]), np.ascontiguousarray(ends)
    )


def mesh_of(forest: Forest) -> Mesh:
    """Find the loops, and the symbolic Cholesky factorisation of the equations of their nodes."""
    size, roots = len(forest.order), int((forest.pipe < 0).sum())
    links = np.array([*range(roots), *_on_loops(forest, roots), *range(size, len(forest.pipe))])
    nodes = links[links < size]
    number = np.zeros(size, np.uint32)
    number[nodes] = np.arange(len(nodes))
    ends = np.ascontiguousarray(number[forest.ends[:, links]])
    ground = len(nodes)
    tails, heads = np.where(ends < roots, ground, ends).tolist()
    turns = _minimum_degree_order(tails, heads, range(roots, ground))
    rank = np.full(ground + 1, len(turns), np.uint32)
    rank[list(turns)] = np.arange(len(turns))
    counts = np.array([len(neighbours) for neighbours in turns.values()], int)
    owner, width = np.repeat(np.arange(len(turns)), counts), len(turns) + 1
    keys = np.sort(owner * width + rank[list(chain.from_iterable(turns.values()))])
    later = (keys % width).astype(np.uint32)
    places = np.argsort(later, kind="stable")
    ranks = np.ascontiguousarray(rank[ends])
    low, high = np.sort(ranks, axis=0).astype(int)
    return Mesh(
        links,
        ends,
        ranks,
        starts=np.cumsum([0, *counts]).astype(np.uint64),
        later=later,
        earlier=np.array([places, owner[places]], np.uint32),
        slots=np.searchsorted(keys, low * width + high).astype(np.uint32),
    )


def _on_loops(forest: Forest, roots: int) -> list[int]:
    """The tree links between the two ends of some chord."""
    parent = forest.ends[0].tolist()
    found: set[int] = set()

    def top(node: int) -> int:
        start = node
        while node in found:
            node = parent[node]
        if start != node:
            parent[start] = node  # a short cut for the next chord
        return node

    for one, other in forest.ends[:, len(forest.order) :].T.tolist():
        while (one := top(one)) != (other := top(other)) and max(one, other) >= roots:
            found.add(max(one, other))
    return sorted(found)


def _minimum_degree_order(tails: list[int], heads: list[int], nodes: range) -> dict[int, set[int]]:
    """Minimum-degree ordering: the nodes in turn, each with its neighbours when its turn comes."""
    around: dict[int, set[int]] = {node: set() for node in nodes}
    for node, neighbour in zip(tails + heads, heads + tails, strict=True):
        if node in around:
            around[node].add(neighbour)
    waiting = sorted((len(neighbours), node) for node, neighbours in around.items())
    turns, work = {}, 0
    while waiting:
        degree, node = heapq.heappop(waiting)
        if node not in around or degree != len(around[node]):
            continue
        turns[node] = neighbours = around.pop(node)
        if (work := work + degree * degree) > MAX_ELIMINATION_WORK:
            raise TooManyCrossingLoops
        for other in neighbours:
            if other in around:
                around[other] |= neighbours
                around[other] -= {node, other}
                heapq.heappush(waiting, (len(around[other]), other))
    return turns
