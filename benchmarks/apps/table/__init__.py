"""The table robot's benchmarks."""

from benchmarks.apps.table import mapping

BENCHMARKS = (mapping.tables, mapping.fences)
