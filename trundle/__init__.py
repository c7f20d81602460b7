"""Trundle."""
