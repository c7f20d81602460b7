"""Missions run in the simulator."""
