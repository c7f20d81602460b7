"""A planner: few turns and all of them square, so that people can tell where the robot will go."""

import heapq
import math

import trundle

_WAYS = (1, 0), (0, 1), (-1, 0), (0, -1)


@trundle.planner
class RightAngles(trundle.Planner):
    """Dijkstra's search on a square lattice, where a turn costs as much as some distance."""

    spacing: trundle.Length = 0.1
    turn_cost: trundle.Length = 0.5

    def plan(self, start, goal):
        def point_at(node):
            return start[0] + node[0] * self.spacing, start[1] + node[1] * self.spacing

        queue, done = [(0.0, (0, 0), (0, 0), ())], set()
        while queue:
            cost, node, heading, corners = heapq.heappop(queue)
            if math.dist(point_at(node), goal) <= self.spacing:
                return [*corners, point_at(node), goal]
            if (node, heading) in done:
                continue
            done.add((node, heading))
            for way in _WAYS:
                onward = node[0] + way[0], node[1] + way[1]
                if self.costmap.is_passable(point_at(onward)):
                    turn = (point_at(node),) if way != heading else ()
                    step = self._cost_at(point_at(onward)) + self.turn_cost * len(turn)
                    heapq.heappush(queue, (cost + step, onward, way, corners + turn))
        return None

    def _cost_at(self, point):
        """A step costs its length, and three times that where there is little room."""
        body = self.costmap.body
        is_tight = self.costmap.clearance_at(point) < body.radius + body.comfortable_gap
        return self.spacing * (3 if is_tight else 1)
