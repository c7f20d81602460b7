"""The learned order of rooms against the exact optimum and simpler rules, on random buildings."""

import json
import time
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, NamedTuple

import numpy as np
import scipy
import typer

from benchmarks.common import conclude, print_table
from benchmarks.runs import command
from trundle.apps.marbles.room_search import ALPHA, EPISODES, EPSILON, GAMMA, earnings, learn_walk
from trundle.core.kernels import Array
from trundle.learning.q_learning import QTable
from trundle.perception.rooms.room_graph import RoomGraph, Walk

TOLERANCE, MOST_SECONDS, MOST_MEGABYTES = 0.05, 60, 200

_SIZES = (8, 12, 17)
_LAYOUTS = ("tree", "loops", "corridors")


class Task(NamedTuple):
    graph: RoomGraph
    distances: Array
    richness: Sequence[float]
    start: int
    moves: int

    def strewn(self, rng: np.random.Generator) -> Array:
        return rng.poisson(self.richness, (EPISODES, len(self.graph)))


def random_task(rooms: int, seed: int) -> Task:
    """Rooms at random places, joined as a tree, with loops as well, or to three corridors."""
    rng, layout = np.random.default_rng([rooms, seed]), _LAYOUTS[seed % len(_LAYOUTS)]
    places = rng.random((rooms, 2)) * rooms**0.5
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    if layout == "corridors":
        doors = np.zeros((rooms, rooms), bool)
        doors[np.arange(rooms), distances[:, :3].argmin(axis=1)] = doors[1, [0, 2]] = True
    else:
        doors = scipy.sparse.csgraph.minimum_spanning_tree(distances).toarray() > 0
    share = {"tree": 0.0, "loops": 0.35, "corridors": 0.1}[layout]
    doors |= (distances < 1.4) & (rng.random(doors.shape) < share)
    doors = (doors | doors.T) & (distances > 0)
    graph = RoomGraph([np.flatnonzero(row).tolist() for row in doors])
    start, moves = int(rng.integers(rooms)), int(rng.integers(rooms // 3, rooms + 4))
    return Task(graph, distances, rng.exponential(1.0, rooms).tolist(), start, moves)


def optimum(task: Task) -> float:
    """Exactly: the richest of all the sets of rooms that so many moves can enter."""
    seen = newest = {(task.start, 1 << task.start)}
    for _ in range(task.moves):
        onward = {(to, had | 1 << to) for at, had in newest for to in task.graph.neighbours[at]}
        newest = onward - seen
        seen = seen | newest
    sets = np.array([had ^ 1 << task.start for _, had in seen])
    return float(((sets[:, None] >> np.arange(len(task.graph)) & 1) @ task.richness).max())


def learned(task: Task) -> Walk:
    rng = np.random.default_rng(0)
    walk: Walk = learn_walk(task.graph, task.start, task.moves, task.strewn(rng), rng)
    return walk


def nearest_first(task: Task) -> Walk:
    """To the new room that is fewest moves away; of several, the closest."""
    return _greedily(task, lambda way: (len(way), task.distances[way[0], way[-1]]))


def richest_first(task: Task) -> Walk:
    """To the new room that pays most for each move, knowing how rich all are."""
    return _greedily(task, lambda way: (-task.richness[way[-1]] / (len(way) - 1),))


def plain(task: Task) -> Walk:
    """Q-learning from zeros, on each episode's own pay, with the constants left as they start."""
    rng, neighbours = np.random.default_rng(0), task.graph.neighbours
    table = QTable[tuple[int, int]](max(map(len, neighbours)), ALPHA, GAMMA)
    doors = [range(len(rooms)) for rooms in neighbours]
    for episode, strewn in enumerate(task.strewn(rng).tolist(), start=1):
        state, walk = (task.start, 1 << task.start), [task.start]
        for move in range(1, task.moves + 1):
            door = table.epsilon_greedy(state, doors[state[0]], EPSILON * (episode < EPISODES), rng)
            room = neighbours[state[0]][door]
            pay, then = 0 if room in walk else strewn[room], (room, state[1] | 1 << room)
            table.learn(state, door, pay, then if move < task.moves else None, doors[room])
            state, walk = then, [*walk, room]
    return walk


def _greedily(task: Task, cost: Callable[[Walk], tuple[float, ...]]) -> Walk:
    walk = [task.start]
    while ways := [
        way
        for room, way in task.graph.ways_from(walk[-1]).items()
        if room not in walk and len(walk) + len(way) - 2 <= task.moves
    ]:
        walk += min(ways, key=cost)[1:]
    return walk


def share_of_optimum(method: Callable[[Task], Walk], task: Task) -> float:
    walk = method(task)
    assert len(walk) <= task.moves + 1
    return float(earnings(walk, task.richness)) / optimum(task)


def _offices() -> str:
    """A world of 17 rooms in 48 by 20 m: a corridor, and eight a side with doors between them."""
    walls = [[[0, 0], [48, 0], [48, 20], [0, 20], [0, 0]], [[0, 8], [48, 8]], [[0, 11], [48, 11]]]
    doors = [[x + 2, y] for x in range(0, 48, 6) for y in (8, 11)]
    for x, (low, high) in product(range(6, 48, 6), ((0, 8), (11, 20))):
        walls.append([[x, low], [x, high]])
        doors.append([x, low + 4])
    world = {"world": "offices", "walls": walls, "start": {"at": [1, 9.5], "facing": 0}}
    return json.dumps(world | {"doors": [{"at": at, "width": 1.2} for at in doors]})


def _cost_of_17_rooms() -> tuple[float, float]:
    """Of the whole command, from every start. A limit that is hardly one makes the most work."""
    with TemporaryDirectory() as folder:
        (world := Path(folder, "offices.yaml")).write_text(_offices())
        began = time.perf_counter()
        flags = f"--world={world}", "--moves=20", f"--out={folder}"
        said, megabytes = command("train", "collect-marbles", *flags)
    if "17 rooms" not in said:
        raise RuntimeError(f"17 rooms were not learned:\n{said}")
    return time.perf_counter() - began, megabytes


def room_order(
    graphs: Annotated[int, typer.Option(min=1, help="Of each size.")] = 50,
    first_seed: Annotated[int, typer.Option(help="Seeds under 2000 were tuned on.")] = 2000,
) -> None:
    """The share of the optimum that each method earns within a limit on moves."""
    seconds, megabytes = _cost_of_17_rooms()
    rows, worst, is_ahead = [], 1.0, True
    for rooms in _SIZES:
        tasks = [random_task(rooms, first_seed + n) for n in range(graphs)]
        ours, nearest, *others = (
            np.array([share_of_optimum(method, task) for task in tasks])
            for method in (learned, nearest_first, richest_first, plain)
        )
        worst, is_ahead = min(worst, ours.min()), is_ahead and ours.mean() > nearest.mean()
        cells = [f"{shares.mean():.1%}, {shares.min():.1%}" for shares in (ours, nearest, *others)]
        lead = (ours - nearest).round(9)
        rows.append(
            {"rooms": f"{rooms}"}
            | dict(zip(("learned", "nearest-first", "richest-first", "plain"), cells, strict=True))
            | {"won, tied, lost": f"{(lead > 0).sum()}, {(lead == 0).sum()}, {(lead < 0).sum()}"}
        )
    print("Mean and worst share of the optimum; the last column is learned against nearest-first.")
    print_table(rows)
    print(f"\ntrundle train on 17 rooms: {seconds:.0f} s, {megabytes:.0f} MB")
    conclude(
        {
            f"every learned order is within {TOLERANCE:.0%} of the optimum": worst >= 1 - TOLERANCE,
            "it earns more than nearest-first at every size": is_ahead,
            f"17 rooms take under {MOST_SECONDS} s": seconds < MOST_SECONDS,
            f"and under {MOST_MEGABYTES} MB": megabytes < MOST_MEGABYTES,
        }
    )
