"""Beliefs to motion: planning, coverage, following, docking, and the guard."""
