"""Searching for a dock by its beams: one that has been moved, and one that was never known."""

import numpy as np
from py_trees.common import Status

from trundle.behaviours.docking import NEVER_DOCKED, GoToDock
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action
from trundle.control.following.docking import axis_crossings, search_line
from trundle.control.following.planned_path import PlannedPath
from trundle.control.planning.planner import planner_for
from trundle.core.grid import thinned
from trundle.core.kernels import Array
from trundle.core.units import Share
from trundle.perception.dock import OUTAGE_PATIENCE
from trundle.perception.dock_finding import Guess, guess_berth
from trundle.perception.mapping.costmap import Costmap

# Metres from where it has listened to the next place: at first, and then for what walls hid.
_EARSHOTS = 0.7, 0.35
_MOST_GUESSES = 12


@action
class SearchForDock(GoToDock):
    """Drive to and fro before the dock's wall until its beams show where it has been moved to."""

    needs = ("lidar", "dock_beams")

    def step(self) -> Status:
        return self.succeed("found") if self.robot.dock.on_axis else super().step()

    def planning(self) -> Planning:
        berth = self.robot.dock.berth
        assert berth
        return lambda costmap: planner_for(costmap).route_through(search_line(berth), within=0.5)

    def on_arrival(self) -> Status:
        return self.fail("the dock's beams cannot be heard near where it used to be")


@action
class FindDock(Navigate):
    """If the dock's place is not known, drive about until its beams are heard, and cross them to
    learn where it is. With less charge than `reserve` it stands and listens, for 4 h at most."""

    reserve: Share = 0.1

    needs = ("lidar", "dock_beams")
    reads = ("dock",)

    def start(self) -> None:
        self._began, self._guesses = self.robot.time, list[Guess]()

    def step(self) -> Status:
        robot, dock = self.robot, self.robot.dock
        if dock.berth:
            return self.succeed("its place is known")
        if robot.battery >= self.reserve or dock.hearings:
            return super().step()
        if robot.time - self._began > OUTAGE_PATIENCE:
            return self.fail(f"{NEVER_DOCKED}, and has too little charge to search")
        self.trip.path = None
        return self.stand("too little charge to search")

    def planning(self) -> Planning:
        dock, path = self.robot.dock, self.robot.map.tracks.path
        self._had_heard = bool(dock.hearings)
        if not dock.hearings:
            driven = np.vstack([path[path[:, 0] >= self._began, 1:3], self.robot.pose.point])
            return lambda costmap: _route_to_unheard_floor(costmap, driven)
        hearings, silences = np.array(dock.hearings), np.array(dock.silences).reshape(-1, 3)
        guesses = self._guesses

        def plan_crossing(costmap: Costmap) -> Array | None:
            if (guess := guess_berth(costmap, hearings, silences)) is None:
                return None
            guesses.append(guess)
            if guess.is_sure or len(guesses) > _MOST_GUESSES:
                return None
            return planner_for(costmap).route_through(axis_crossings(guess.berth), within=0.5)

        return plan_crossing

    def is_outdated(self, path: PlannedPath) -> bool:
        return bool(self.robot.dock.hearings) and not self._had_heard

    def on_arrival(self) -> Status:
        return self.replan()

    def without_route(self) -> Status:
        if self._guesses and self._guesses[-1].is_sure:
            self.robot.dock.place_at(self._guesses[-1].berth)
            return self.succeed("found")
        heard = (
            "cannot get in front of the beams that it hears" if self._had_heard else "hears none"
        )
        return self.fail(f"{NEVER_DOCKED}; it has searched, and {heard}")


def _route_to_unheard_floor(costmap: Costmap, driven: Array) -> Array | None:
    planner, places = planner_for(costmap), driven[thinned(driven, 0.1, len(driven))]
    routes = (planner.route_to_nearest(~costmap.near(places, earshot)) for earshot in _EARSHOTS)
    return next((route for route in routes if route is not None), None)
