"""The marble hunter's benchmarks."""

from benchmarks.apps.marbles import collecting, room_order, sighting

BENCHMARKS = (collecting.marbles, collecting.few_moves, sighting.sighting, room_order.room_order)
