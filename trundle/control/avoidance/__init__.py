"""Steering round what a plan did not know of: by a DQN, or by fuzzy rules."""
